#pragma once

#include <optional>

#include "core/mesh/mesh.hpp"

namespace lapwood {

/// A rectangle or a brick with one corner at the origin.
struct Box {
  int dimension = 2;
  Point size{1, 1, 1};
  std::array<Index, 3> cells{1, 1, 1};

  /// b puts the vertices at (1 + tanh(b s)/tanh(b))/2 for uniform s in [-1, 1]; 0 is uniform.
  Point grading{0, 0, 0};

  bool operator==(const Box&) const = default;

  /// Nodes of the continuous space of this degree, as a real number so that absurd boxes cannot overflow.
  double node_count(int degree) const;
};

/// In the order of the cells' sides: left, right, (front, back,) bottom, top.
std::vector<std::string> box_wall_names(int dimension);

Mesh make_box_mesh(const Box& box);

/// A point as a cell and its reference coordinates there.
struct CellPoint {
  Index cell = 0;
  Point reference{};
};

/// Empty for a point outside the box.
std::optional<CellPoint> locate(const Mesh& box, const Point& point);

}  // namespace lapwood
