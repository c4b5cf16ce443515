#include "core/mesh/box.hpp"

#include <algorithm>
#include <cmath>

namespace lapwood {
namespace {

Vector graded_axis(double length, Index cells, double grading) {
  Vector vertices(cells + 1);
  for (Index i = 0; i <= cells; ++i) {
    const double s = static_cast<double>(2 * i - cells) / static_cast<double>(cells);
    const double stretched = grading == 0 ? s : std::tanh(grading * s) / std::tanh(grading);
    vertices[i] = length * (1 + stretched) / 2;
  }
  return vertices;
}

void add_vertices(Mesh& mesh) {
  const Vector flat{0};
  const Vector& third = mesh.dimension() == 3 ? mesh.axes[2] : flat;
  mesh.vertices.reserve(mesh.axes[0].size() * mesh.axes[1].size() * third.size());
  for (const double c : third)
    for (const double b : mesh.axes[1])
      for (const double a : mesh.axes[0]) mesh.vertices.push_back({a, b, c});
}

void add_cells_and_facets(Mesh& mesh) {
  const std::array cells{mesh.cells_along(0), mesh.cells_along(1), mesh.cells_along(2)};
  const Index count = cells[0] * cells[1] * cells[2];
  mesh.connectivity.reserve(count * mesh.vertices_per_cell());
  for (Index cell = 0; cell < count; ++cell) {
    const std::array at{cell % cells[0], cell / cells[0] % cells[1], cell / cells[0] / cells[1]};
    for (int corner = 0; corner < mesh.vertices_per_cell(); ++corner) {
      const Index row = at[1] + (corner >> 1 & 1) + (cells[1] + 1) * (at[2] + (corner >> 2));
      mesh.connectivity.push_back(static_cast<int>(at[0] + (corner & 1) + (cells[0] + 1) * row));
    }
    for (int side = 0; side < 2 * mesh.dimension(); ++side)
      if (at[side / 2] == (side % 2 == 0 ? 0 : cells[side / 2] - 1))
        mesh.walls[side].facets.push_back({cell, side});
  }
}

}  // namespace

double Box::node_count(int degree) const {
  double count = 1;
  for (int axis = 0; axis < dimension; ++axis) count *= static_cast<double>(cells[axis]) * degree + 1;
  return count;
}

std::vector<std::string> box_wall_names(int dimension) {
  if (dimension == 2) return {"left", "right", "bottom", "top"};
  return {"left", "right", "front", "back", "bottom", "top"};
}

Mesh make_box_mesh(const Box& box) {
  Mesh mesh;
  mesh.shape = box.dimension == 2 ? CellShape::quadrilateral : CellShape::hexahedron;
  for (int axis = 0; axis < box.dimension; ++axis)
    mesh.axes.push_back(graded_axis(box.size[axis], box.cells[axis], box.grading[axis]));
  for (const auto& name : box_wall_names(box.dimension)) mesh.walls.push_back({name, {}});
  add_vertices(mesh);
  add_cells_and_facets(mesh);
  return mesh;
}

std::optional<CellPoint> locate(const Mesh& box, const Point& point) {
  CellPoint found;
  for (int axis = box.dimension() - 1; axis >= 0; --axis) {
    const Vector& vertices = box.axes[axis];
    const double slack = 1e-12 * vertices.back();
    if (point[axis] < -slack || point[axis] > vertices.back() + slack) return std::nullopt;
    const auto upper = std::upper_bound(vertices.begin() + 1, vertices.end() - 1, point[axis]);
    found.cell = found.cell * box.cells_along(axis) + (upper - vertices.begin() - 1);
    found.reference[axis] = (point[axis] - upper[-1]) / (upper[0] - upper[-1]);
  }
  return found;
}

}  // namespace lapwood
