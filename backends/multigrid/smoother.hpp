#pragma once

#include "backends/sparse/matrix.hpp"

namespace lapwood::multigrid {

/// Gauss-Seidel sweeps with one matrix. Stretches of its rows are swept side by side, each with the old
/// values of the others.
class Smoother {
 public:
  explicit Smoother(sparse::Matrix matrix);

  /// From zero, and what that leaves of the right side.
  void forward(View b, MutableView x) const;
  void residual_of_forward(View x, MutableView residual) const;
  void backward(View b, MutableView x) const;

 private:
  Index first_row(Index stretch) const { return matrix_.row_count() * stretch / stretches_; }
  void cut_into_stretches();

  /// The entries between two stretches have left the matrix for the list.
  sparse::Matrix matrix_;
  Index stretches_ = 1;
  std::vector<MatrixEntry> crossings_;
  std::vector<int> diagonal_places_;
  Vector inverse_diagonal_;

  /// What the crossings add to each row.
  mutable Vector crossed_;
};

}  // namespace lapwood::multigrid
