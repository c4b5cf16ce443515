#pragma once

#include "core/mesh/mesh.hpp"

namespace lapwood {

/// A rectangle or a brick with one corner at the origin.
struct Box {
  int dimension = 2;
  Point size{1, 1, 1};
  std::array<Index, 3> cells{1, 1, 1};

  /// b puts the vertices at (1 + tanh(b s)/tanh(b))/2 for uniform s in [-1, 1]; 0 is uniform.
  Point grading{0, 0, 0};
  std::array<bool, 3> periodic{};

  bool operator==(const Box&) const = default;
};

/// In the order of the cells' sides: left, right, (front, back,) bottom, top.
std::vector<std::string> box_side_names(int dimension);

/// This rank's piece, which is a box itself. Its walls are the sides that are not periodic.
Mesh make_box_mesh(const Box& box, CommunicatorPointer communicator = std::make_shared<const Communicator>());

}  // namespace lapwood
