#include "core/mesh/gmsh_split.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "core/support/disjoint_sets.hpp"

namespace lapwood {
namespace {

/// This class orders the nodes so that the corners of a face and those of its periodic image are in the same
/// order.
class NodeOrder {
 public:
  explicit NodeOrder(const std::vector<GmshFile::NodePair>& pairs) {
    std::vector<Index> tags;
    for (const GmshFile::NodePair& pair : pairs) tags.insert(tags.end(), {pair.image, pair.original});
    std::ranges::sort(tags);
    const auto index = [&](Index tag) { return std::ranges::lower_bound(tags, tag) - tags.begin(); };
    DisjointSets images(std::ssize(tags));
    for (const GmshFile::NodePair& pair : pairs) images.unite(index(pair.image), index(pair.original));
    for (const Index tag : tags) leaders_[tag] = tags[images.leader(index(tag))];
  }

  std::pair<Index, Index> rank_of(Index tag) const {
    const auto found = leaders_.find(tag);
    return {found != leaders_.end() ? found->second : tag, tag};
  }

 private:
  std::unordered_map<Index, Index> leaders_;
};

/// Returns the corners of the simplices of an element's pulling triangulation. Each face is a fan from its
/// lowest corner, and a cell is the cone from its lowest corner over the faces that lack that corner.
std::vector<std::vector<int>> simplices_of(const GmshType& type, std::span<const Index> nodes,
                                           const NodeOrder& order) {
  const auto rank = [&](int corner) { return order.rank_of(nodes[corner]); };
  int apex = 0;
  for (const std::vector<int>& face : type.faces)
    apex = std::ranges::min(apex, std::ranges::min(face, {}, rank), {}, rank);
  std::vector<std::vector<int>> simplices;
  for (std::vector<int> face : type.faces) {
    std::rotate(face.begin(), std::ranges::min_element(face, {}, rank), face.end());
    for (std::size_t next = 2; next < face.size(); ++next) {
      std::vector<int> corners{face[0], face[next - 1], face[next]};
      if (type.dimension == 3) corners.push_back(apex);
      // A node occurs twice if the face has the apex, or where a layer pinches out.
      std::set<Index> distinct;
      for (const int corner : corners) distinct.insert(nodes[corner]);
      if (distinct.size() == corners.size()) simplices.push_back(std::move(corners));
    }
  }
  return simplices;
}

/// Returns the place in an element of a node of the simplex that has these of its corners.
std::string place_in(const GmshType& type, const std::vector<int>& corners, std::string_view in_simplex) {
  std::string place(type.places[corners[0]]);
  for (std::size_t axis = 0; axis < place.size(); ++axis) {
    int twice_the_shift = 0;
    for (std::size_t edge = 1; edge < corners.size(); ++edge)
      twice_the_shift += (in_simplex[edge - 1] - '0') * (type.places[corners[edge]][axis] - place[axis]);
    place[axis] = static_cast<char>(place[axis] + twice_the_shift / 2);
  }
  return place;
}

const GmshType& simplex_type_for(const GmshType& type) {
  constexpr int triangle = 2, curved_triangle = 9, tetrahedron = 4, curved_tetrahedron = 11;
  std::set<int> corners;
  for (const std::vector<int>& face : type.faces) corners.insert(face.begin(), face.end());
  const bool is_curved = type.places.size() > corners.size();
  if (type.dimension == 2) return *find_gmsh_type(is_curved ? curved_triangle : triangle);
  return *find_gmsh_type(is_curved ? curved_tetrahedron : tetrahedron);
}

}  // namespace

bool needs_splitting(const GmshFile& file) {
  // A hexahedron is the only cell with six faces.
  const auto is_hexahedron = [](const GmshFile::Element& element) { return element.type->faces.size() == 6; };
  bool has_other_cells = false, has_cells_to_split = false;
  for (const GmshFile::Element& element : file.elements) {
    if (element.type->dimension < 3) continue;
    has_other_cells |= !is_hexahedron(element);
    has_cells_to_split |= !element.type->is_simplex;
  }
  return has_other_cells && has_cells_to_split;
}

GmshFile split_into_simplices(GmshFile file) {
  const NodeOrder order(file.periodic_pairs);
  const std::vector<Index> all_nodes = file.element_nodes;
  for (const GmshFile::Element& whole : std::exchange(file.elements, {})) {
    const GmshType& type = *whole.type;
    if (type.is_simplex) {
      file.elements.push_back(whole);
      continue;
    }
    const auto nodes = std::span(all_nodes).subspan(whole.first_node, type.places.size());
    const GmshType& simplex = simplex_type_for(type);
    for (const std::vector<int>& corners : simplices_of(type, nodes, order)) {
      GmshFile::Element& part = file.elements.emplace_back(whole);
      part.type = &simplex;
      part.first_node = std::ssize(file.element_nodes);
      for (const std::string_view in_simplex : simplex.places) {
        const auto place = std::ranges::find(type.places, place_in(type, corners, in_simplex));
        if (place == type.places.end())
          throw InputError({file.name, whole.line, 1},
                           fmt::format("element {} is of second order but has no nodes in the middle of its "
                                       "faces, so it cannot be split into simplices",
                                       whole.tag),
                           "set Mesh.SecondOrderIncomplete = 0 in Gmsh");
        file.element_nodes.push_back(nodes[place - type.places.begin()]);
      }
    }
  }
  return file;
}

}  // namespace lapwood
