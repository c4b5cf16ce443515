#include "core/discretization/spaces.hpp"

#include "core/discretization/sampling.hpp"

namespace lapwood {

Spaces::Spaces(const Problem& problem, const Method& method, const Spaces* others)
    : wall_parts(others != nullptr ? others->wall_parts : WallParts()),
      mesh(others != nullptr ? others->mesh : make_mesh(problem, wall_parts)),
      scalar(std::make_shared<const Space>(mesh, method.degree)),
      nodes({scalar}),
      pressure(method.formulation == Formulation::pressure
                   ? scalar
                   : std::make_shared<const Space>(mesh, method.degree - 1)),
      nodal_volumes(lapwood::nodal_volumes(*scalar)),
      nodal_weights(mesh->is_box() && !mesh->extrusion.is_axisymmetric ? nodal_volumes
                                                                       : lapwood::nodal_weights(*scalar)),
      volume(nodes.dot(nodal_volumes, Vector(nodes.size(), 1.0))) {
  for (const Wall& wall : mesh->walls) wall_nodes.emplace_back(*scalar, wall.facets);
}

std::vector<std::optional<CellPoint>> Spaces::locate(const std::vector<Point>& points) const {
  // A point on a curved wall may lie outside its cell by this share of the cell.
  constexpr double allowed_miss = 0.05;
  if (!locator_) locator_.emplace(*mesh);
  std::vector<std::optional<CellPoint>> found;
  found.reserve(points.size());
  for (const Point& point : points) found.push_back(locator_->find(point, allowed_miss));
  const auto drop_all_but_highest = [&](const auto& merit) {
    Vector best;
    for (const auto& at : found) best.push_back(at ? merit(*at) : -1);
    mesh->communicator->max_each(best);
    for (std::size_t i = 0; i < found.size(); ++i)
      if (found[i] && merit(*found[i]) < best[i]) found[i].reset();
  };
  drop_all_but_highest([](const CellPoint& at) { return -at.miss; });
  drop_all_but_highest([&](const CellPoint& at) { return static_cast<double>(mesh->cell_id(at.cell)); });
  return found;
}

bool can_share_spaces(const Problem& a, const Problem& b) {
  return a.domain == b.domain &&
         std::ranges::equal(a.walls, b.walls, {}, &WallConditions::selection, &WallConditions::selection);
}

}  // namespace lapwood
