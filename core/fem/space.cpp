#include "core/fem/space.hpp"

#include <algorithm>
#include <utility>

#include "core/fem/mapping.hpp"

namespace lapwood {

std::vector<Point> positions_of(const std::vector<WallNode>& nodes) {
  std::vector<Point> positions;
  positions.reserve(nodes.size());
  for (const WallNode& node : nodes) positions.push_back(node.position);
  return positions;
}

Space::Space(std::shared_ptr<const Mesh> mesh, int degree)
    : mesh_(std::move(mesh)), element_(mesh_->shape, degree) {
  const Index row = nodes_along(0);
  const Index plane = row * nodes_along(1);
  ownership_.owned = plane * nodes_along(2);

  std::vector<Index> offsets;
  for (int node = 0; node < element_.size(); ++node) {
    const auto at = element_.lattice_position(node);
    offsets.push_back(at[0] + row * at[1] + plane * at[2]);
  }
  cell_nodes_.reserve(mesh_->cell_count() * element_.size());
  for (Index k = 0; k < mesh_->cells_along(2); ++k)
    for (Index j = 0; j < mesh_->cells_along(1); ++j)
      for (Index i = 0; i < mesh_->cells_along(0); ++i)
        for (const Index offset : offsets)
          cell_nodes_.push_back(static_cast<int>(degree * (i + row * j + plane * k) + offset));
}

std::vector<WallNode> Space::wall_nodes(const Wall& wall) const {
  std::vector<WallNode> nodes;
  Mapping mapping(*mesh_, sample_points(element_.nodes()));
  for (const Facet& facet : wall.facets) {
    mapping.move_to(facet.cell);
    for (const int local : element_.nodes_on_side(facet.side))
      nodes.push_back({cell_nodes(facet.cell)[local], mapping.points()[local]});
  }
  std::stable_sort(nodes.begin(), nodes.end(), [](const auto& a, const auto& b) { return a.node < b.node; });
  const auto same = [](const auto& a, const auto& b) { return a.node == b.node; };
  nodes.erase(std::unique(nodes.begin(), nodes.end(), same), nodes.end());
  return nodes;
}

}  // namespace lapwood
