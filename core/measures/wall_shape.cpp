#include "core/measures/wall_shape.hpp"

#include <numeric>

namespace lapwood {

double wall_displacement(const Discretization& discretization) {
  // A sharper bend is a corner of the domain.
  constexpr double largest_kink = 0.1;
  const Space& space = *discretization.spaces().scalar;
  const Mesh& mesh = space.mesh();
  if (mesh.geometry_degree == 1) return 0;
  Mapping at_nodes(mesh, [&](CellShape shape) { return Element::of(shape, space.degree()).nodes(); }),
      whole(mesh, 2);
  // At each node, sums over its facets: of the normal's components, of 1, and of the facet's size.
  std::vector sums(5, Vector(space.size()));
  for (const Wall& wall : mesh.walls)
    for (const Facet& facet : wall.outer_facets()) {
      at_nodes.move_to(facet);
      whole.move_to(facet);
      const double size =
          std::pow(std::reduce(whole.weights().begin(), whole.weights().end()), 1.0 / (mesh.dimension - 1));
      for (const int local : space.element(facet.cell).nodes_on_side(facet.side)) {
        const auto [x, y, z] = at_nodes.normal(local);
        const std::array parts{x, y, z, 1.0, size};
        for (std::size_t i = 0; i < parts.size(); ++i)
          sums[i][space.cell_nodes(facet.cell)[local]] += parts[i];
      }
    }
  for (Vector& sum : sums) space.sum_shared(sum);
  double largest = 0;
  for (Index node = 0; node < space.size(); ++node) {
    if (sums[3][node] < 2) continue;
    const double kink =
        2 * std::acos(std::min(1.0, length({sums[0][node], sums[1][node], sums[2][node]}) / sums[3][node]));
    // A parabola through three points of a circle misses it by size * kink/60 on average.
    if (kink < largest_kink) largest = std::max(largest, sums[4][node] / sums[3][node] * kink / 60);
  }
  return std::ldexp(mesh.communicator->max(largest), discretization.problem().domain.refinements);
}

}  // namespace lapwood
