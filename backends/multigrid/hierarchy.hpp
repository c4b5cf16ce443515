#pragma once

#include "backends/sparse/matrix.hpp"

namespace lapwood::multigrid {

/// Gauss-Seidel sweeps with one matrix.
class Smoother {
 public:
  explicit Smoother(sparse::Matrix matrix);

  const sparse::Matrix& matrix() const { return matrix_; }

  /// From zero, and what that leaves of the right side.
  void forward(View b, MutableView x) const;
  void residual_of_forward(View x, MutableView residual) const;
  void backward(View b, MutableView x) const;

 private:
  sparse::Matrix matrix_;
  std::vector<int> diagonal_places_;
  Vector inverse_diagonal_;
};

/// One V-cycle of algebraic multigrid, as an approximate inverse of a matrix whose entries off the diagonal
/// are mostly negative.
class Hierarchy {
 public:
  explicit Hierarchy(sparse::Matrix matrix);

  void apply(View b, MutableView x) { cycle(0, b, x); }

 private:
  struct Level {
    Smoother smoother;
    sparse::Matrix interpolation{}, restriction{};
    Vector work{}, coarse_b{}, coarse_x{};
  };

  void cycle(std::size_t depth, View b, MutableView x);

  std::vector<Level> levels_;
};

}  // namespace lapwood::multigrid
