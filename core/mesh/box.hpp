#pragma once

#include "core/mesh/mesh.hpp"

namespace lapwood {

/// A box is a rectangle or a brick whose sides lie along the axes.
struct Box {
  int dimension = 2;
  Point size{1, 1, 1};
  std::array<Index, 3> cells{1, 1, 1};

  /// A grading b puts the vertices at (1 + tanh(b s)/tanh(b))/2 for uniform s in [-1, 1]; 0 is uniform.
  Point grading{0, 0, 0};
  std::array<bool, 3> periodic{};
  /// Fitted vertices replace the grading along an axis that has them. They number one more than the cells.
  std::array<Vector, 3> fitted_vertices{};

  /// The origin is the lower corner.
  Point origin{};

  bool operator==(const Box&) const = default;
  bool is_fitted() const { return fitted_vertices != std::array<Vector, 3>{}; }
  double vertex(int axis, Index number) const;
  Vector vertices(int axis) const;
  double longest_cell(int axis) const;
  /// Puts vertices on these places, which run from side to side. The cells between them do not grow.
  void fit(int axis, const Vector& places);
  void set_vertices(int axis, Vector vertices);
  void halve(int axis);

  /// Divides all lengths by the unit.
  void measure_in(double unit);
  /// Returns the axis that is normal to a wall. The walls are the sides that are not periodic.
  int axis_of_wall(int wall) const;
};

/// Returns the names in the order of a cell's sides: left, right, (front, back,) bottom, top.
std::vector<std::string> box_side_names(int dimension);

/// Returns this rank's piece, which is a box itself. Its walls are the sides that are not periodic.
Mesh make_box_mesh(const Box& box, CommunicatorPointer communicator = std::make_shared<const Communicator>());

}  // namespace lapwood
