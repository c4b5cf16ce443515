#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/mesh/communicator.hpp"
#include "core/support/types.hpp"

namespace lapwood {

enum class CellShape { quadrilateral, hexahedron };

inline int dimension_of(CellShape shape) { return shape == CellShape::quadrilateral ? 2 : 3; }

/// Side 2a of a cell is where its reference coordinate a is 0, and side 2a + 1 is where it is 1.
struct Facet {
  Index cell = 0;
  int side = 0;
};

struct Wall {
  std::string name;
  std::vector<Facet> facets;
};

/// The cells of this rank. A cell lists its vertices with the first reference axis running fastest.
struct Mesh {
  CellShape shape = CellShape::quadrilateral;
  std::vector<Point> vertices;
  std::vector<int> connectivity;
  std::vector<Wall> walls;

  /// For a box, the vertex coordinates along each axis; cells and vertices run fastest along the first.
  std::vector<Vector> axes;

  std::shared_ptr<const Communicator> communicator = std::make_shared<Communicator>();

  int dimension() const { return dimension_of(shape); }
  int vertices_per_cell() const { return 1 << dimension(); }
  Index cell_count() const { return std::ssize(connectivity) / vertices_per_cell(); }
  const Point& vertex(Index cell, int corner) const {
    return vertices[connectivity[cell * vertices_per_cell() + corner]];
  }

  /// Cells along an axis of a box; 1 along the axis that a 2D box lacks.
  Index cells_along(int axis) const { return axis < dimension() ? std::ssize(axes[axis]) - 1 : 1; }
};

}  // namespace lapwood
