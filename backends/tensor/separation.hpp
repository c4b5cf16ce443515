#pragma once

#include "backends/tensor/lines.hpp"

namespace lapwood::tensor {

/// A coefficient as a product of functions of one axis each, given at the Gauss points of that axis.
struct SeparatedCoefficient {
  /// All but the last have a mean of 1.
  std::vector<Vector> factors;

  /// If not, the product is only the nearest one.
  bool is_exact = true;
  bool is_layered = true;
};

/// The coefficient must be positive.
SeparatedCoefficient separate(const Coefficient& coefficient, const Mesh& mesh, int points_per_axis);

/// The sides of the box on which every node of a block is fixed.
struct FixedSides {
  std::array<Ends, 3> along{};

  /// If not, further nodes are fixed: a wall is of mixed type.
  bool is_exact = true;
};

FixedSides fixed_sides(const Layout& layout, int block, const std::vector<Index>& fixed);

/// The mean coefficient of heat transfer on the two sides across each axis, from a scalar form's wall
/// entries.
std::array<std::array<double, 2>, 3> side_transfer(const Form& form);

}  // namespace lapwood::tensor
