#include "core/fem/wall_nodes.hpp"

#include <algorithm>
#include <map>

#include "core/fem/mapping.hpp"

namespace lapwood {

WallNodes::WallNodes(const Space& space, const std::vector<Facet>& facets) : space_(&space) {
  std::map<Index, Point> found;
  Mapping mapping(space.mesh(), [&](CellShape shape) { return Element::of(shape, space.degree()).nodes(); });
  for (const auto& [cell, side] : facets) {
    mapping.move_to(cell);
    for (const int local : space.element(cell).nodes_on_side(side))
      found.try_emplace(space.cell_nodes(cell)[local], mapping.points()[local]);
  }
  if (space.ownership().is_shared()) {
    Vector marks(space.size());
    for (const auto& [node, position] : found) marks[node] = 1;
    space.sum_shared(marks);
    for (Index cell = 0; cell < space.mesh().cell_count; ++cell)
      for (int local = 0; local < space.element(cell).size(); ++local) {
        const int node = space.cell_nodes(cell)[local];
        if (marks[node] == 0 || found.contains(node)) continue;
        mapping.move_to(cell);
        found[node] = mapping.points()[local];
      }
    for (int axis = 0; axis < 3; ++axis) {
      for (const auto& [node, position] : found) marks[node] = position[axis];
      space.update_ghosts(marks);
      for (auto& [node, position] : found) position[axis] = marks[node];
    }
  }
  for (const auto& [node, position] : found) {
    nodes_.push_back(node);
    positions_.push_back(position);
  }
}

std::size_t WallNodes::place_of(Index node) const {
  return std::ranges::lower_bound(nodes_, node) - nodes_.begin();
}

void WallNodes::sum_shared(MutableView values) const {
  if (!space_->ownership().is_shared()) return;
  // Only these nodes' entries matter, so the others need not be cleared.
  thread_local Vector nodal;
  nodal.resize(space_->size());
  for (std::size_t place = 0; place < size(); ++place) nodal[nodes_[place]] = values[place];
  space_->sum_shared(nodal);
  for (std::size_t place = 0; place < size(); ++place) values[place] = nodal[nodes_[place]];
}

bool WallNodes::is_owned(std::size_t place) const {
  return !std::ranges::binary_search(space_->ownership().ghosts, nodes_[place]);
}

}  // namespace lapwood
