#include "backends/eigen/dissection.hpp"

namespace lapwood::eigen {
namespace {

/// Along an axis, place 2i is the plane of the vertices i, and place 2i + 1 the inside of the cells i.
struct Places {
  std::array<Index, 3> first{};
  std::array<Index, 3> last{};
};

void append_nodes(const Layout& layout, const sparse::Subset& unknowns, const Places& places,
                  std::vector<long>& order) {
  for (int block = 0; block < layout.blocks(); ++block) {
    const Space& space = *layout.space(block);
    const auto first = [&](int axis) {
      return places.first[axis] / 2 * space.degree() + places.first[axis] % 2;
    };
    const auto last = [&](int axis) {
      return (places.last[axis] + 1) / 2 * space.degree() - places.last[axis] % 2;
    };
    for (Index k = first(2); k <= last(2); ++k)
      for (Index j = first(1); j <= last(1); ++j)
        for (Index i = first(0); i <= last(0); ++i) {
          const Index node = i + space.nodes_along(0) * (j + space.nodes_along(1) * k);
          if (const int position = unknowns.position(layout.offset(block) + node); position >= 0)
            order.push_back(position);
        }
  }
}

void dissect(const Layout& layout, const sparse::Subset& unknowns, const Places& places,
             std::vector<long>& order) {
  int longest = 0;
  const auto length = [&](int axis) { return places.last[axis] - places.first[axis]; };
  for (int axis = 1; axis < 3; ++axis)
    if (length(axis) > length(longest)) longest = axis;
  const Index cut = (places.first[longest] + places.last[longest] + 2) / 4 * 2;
  if (cut <= places.first[longest] || cut >= places.last[longest])
    return append_nodes(layout, unknowns, places, order);
  Places below = places, above = places, between = places;
  below.last[longest] = cut - 1;
  above.first[longest] = cut + 1;
  between.first[longest] = between.last[longest] = cut;
  dissect(layout, unknowns, below, order);
  dissect(layout, unknowns, above, order);
  append_nodes(layout, unknowns, between, order);
}

}  // namespace

std::vector<long> dissection_order(const Layout& layout, const sparse::Subset& unknowns) {
  Places box;
  for (int axis = 0; axis < layout.mesh().dimension(); ++axis)
    box.last[axis] = 2 * layout.mesh().cells_along(axis);
  std::vector<long> order;
  dissect(layout, unknowns, box, order);
  return order;
}

}  // namespace lapwood::eigen
