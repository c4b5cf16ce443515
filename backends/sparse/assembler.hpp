#pragma once

#include "backends/sparse/stencil.hpp"
#include "core/algebra/linear_solver.hpp"

namespace lapwood::sparse {

/// Stores each operator as one sparse matrix. An update integrates only the terms that change.
class MatrixAssembler : public Assembler {
 public:
  std::unique_ptr<Operator> assemble(Form form) const override;

 private:
  mutable Stencils stencils_;
};

/// Returns the matrix of an operator that a MatrixAssembler made.
const Matrix& matrix_of(const Operator& assembled);
bool has_entries(const Operator& matrix);

/// Approximates B M^-1 B^T, the pressure Schur complement of a Darcy operator with its sign reversed, by the
/// pressure Laplacian. That is tied to zero along open walls, and made regular if there are none.
Matrix schur_approximation(const Operator& saddle_point, const LinearSolver& solver);

/// Makes a Laplacian regular whose null space is the constants. For a right side that sums to zero this
/// changes the solution by a constant alone.
void remove_null_space(Matrix& laplacian, const Communicator& communicator);

}  // namespace lapwood::sparse
