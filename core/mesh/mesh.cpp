#include "core/mesh/mesh.hpp"

namespace lapwood {
namespace {

LatticePoint corner_point(CellShape shape, int corner) {
  if (shape.is_simplex) return {corner == 1 ? 1 : 0, corner == 2 ? 1 : 0, corner == 3 ? 1 : 0};
  return {corner & 1, corner >> 1 & 1, corner >> 2};
}

}  // namespace

Index Mesh::cell_id(Index cell) const {
  if (!is_box()) return cell_ids[cell];
  Index id = 0;
  Index stride = 1;
  for (int axis = 0; axis < dimension; ++axis) {
    id += stride * (placement.first_cell[axis] + cell % cells_along(axis));
    cell /= cells_along(axis);
    stride *= placement.whole_cells[axis];
  }
  return id;
}

Index Mesh::vertex_id(Index vertex) const {
  if (!is_box()) return vertex_ids[vertex];
  Index id = 0;
  Index stride = 1;
  for (int axis = 0; axis < dimension; ++axis) {
    const Index count = placement.whole_cells[axis] + (placement.periodic[axis] ? 0 : 1);
    id += stride * ((placement.first_cell[axis] + vertex % (cells_along(axis) + 1)) % count);
    vertex /= cells_along(axis) + 1;
    stride *= count;
  }
  return id;
}

int Mesh::corner(Index cell, int which) const {
  LatticePoint at = corner_point(shape(cell), which);
  for (int& coordinate : at) coordinate *= geometry_degree;
  return cell_vertices(cell)[lattice_index(shape(cell), geometry_degree, at)];
}

std::vector<int> Mesh::corners(const Facet& facet) const {
  std::vector<int> found = side_corners(shape(facet.cell), facet.side);
  for (int& which : found) which = corner(facet.cell, which);
  return found;
}

Point Mesh::centre(Index cell, int side) const {
  Point sum{};
  int count = 0;
  for (int which = 0; which < shape(cell).corners(); ++which) {
    if (side >= 0 && !lies_on_side(shape(cell), 1, corner_point(shape(cell), which), side)) continue;
    move_by(sum, 1, vertices[corner(cell, which)]);
    ++count;
  }
  return scaled(sum, 1.0 / count);
}

std::vector<int> side_corners(CellShape shape, int side) {
  std::vector<int> corners;
  for (int corner = 0; corner < shape.corners(); ++corner)
    if (lies_on_side(shape, 1, corner_point(shape, corner), side)) corners.push_back(corner);
  return corners;
}

}  // namespace lapwood
