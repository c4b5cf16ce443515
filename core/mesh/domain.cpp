#include "core/mesh/domain.hpp"

#include <algorithm>
#include <cmath>

namespace lapwood {

std::vector<Point> Domain::landmarks() const {
  std::vector<Point> points;
  for (const LatticePoint& at : lattice({dimension(), false}, 2)) {
    Point& point = points.emplace_back(lower());
    for (int axis = 0; axis < dimension(); ++axis) point[axis] += size()[axis] * at[axis] / 2;
  }
  return points;
}

Point Domain::size() const {
  if (is_box()) return box.size;
  Point size = scaled(file->upper, scale);
  move_by(size, -1, lower());
  return size;
}

double Domain::shortest_side() const {
  const Point sides = size();
  return *std::min_element(sides.begin(), sides.begin() + dimension());
}

std::vector<Group> Domain::walls() const {
  if (!is_box()) return file->walls;
  std::vector<Group> walls;
  const std::vector<std::string> names = box_side_names(dimension());
  for (std::size_t side = 0; side < names.size(); ++side)
    if (!box.periodic[side / 2]) walls.push_back({names[side]});
  return walls;
}

double Domain::cell_count() const {
  if (!is_box()) return std::ldexp(file->simplices + file->other_cells, dimension() * refinements);
  double count = 1;
  for (int axis = 0; axis < dimension(); ++axis) count *= static_cast<double>(box.cells[axis]);
  return count;
}

double Domain::node_count(int degree) const {
  if (is_box()) {
    double count = 1;
    for (int axis = 0; axis < dimension(); ++axis)
      count *= static_cast<double>(box.cells[axis]) * degree + (box.periodic[axis] ? 0 : 1);
    return count;
  }
  // The estimate adds a boundary term, which grows like an area, to the nodes of an endless mesh.
  const double inner = file->simplices / (dimension() == 2 ? 2 : 6) + file->other_cells;
  const double steps = std::ldexp(degree, refinements);
  return (inner * steps + std::max(0.0, file->vertices - inner)) * std::pow(steps, dimension() - 1);
}

double Domain::longest_edge() const {
  if (!is_box()) return std::ldexp(scale * file->longest_edge, -refinements);
  double longest = 0;
  for (int axis = 0; axis < dimension(); ++axis) longest = std::max(longest, box.longest_cell(axis));
  return longest;
}

Domain Domain::with_file(ImportedMesh mesh) const {
  return {.box = {dimension()},
          .file = std::make_shared<const ImportedMesh>(std::move(mesh)),
          .extrusion = extrusion,
          .is_plan_view = is_plan_view};
}

Domain Domain::refined(int times) const {
  Domain finer = *this;
  if (!is_box()) finer.refinements += times;
  for (int axis = 0; axis < dimension() && is_box(); ++axis)
    for (int time = 0; time < times; ++time) finer.box.halve(axis);
  return finer;
}

}  // namespace lapwood
