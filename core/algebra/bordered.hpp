#pragma once

#include "core/algebra/backend.hpp"

namespace lapwood {

/// A form with lumped unknowns has the matrix [A C; R D]. A backend knows nodes alone, and holds A. The
/// borders C, R and D are those entries of the form that lie in a lumped row or column.
class BorderedOperator : public Operator {
 public:
  BorderedOperator(Form form, const Assembler& assembler);
  const Operator& nodal() const { return *nodal_; }

 private:
  void reassemble() override;
  void apply_on_own_cells(View x, MutableView y) const override;

  const Assembler* assembler_;
  std::unique_ptr<Operator> nodal_;
  std::vector<MatrixEntry> borders_;
};

/// This solver preconditions a BorderedOperator by block elimination, with a backend's solver for A and the
/// Schur complement D - R A^-1 C. If the system has a null space, the first lumped unknown must be part of
/// it.
class BorderedSolver : public LinearSolver {
 public:
  BorderedSolver(const LinearSystem& system, const Backend& backend);

  /// Takes R and D from a newer form. They may change abruptly, and cost next to nothing.
  void update_rows(const Form& form);

  void precondition(View residual, MutableView correction) override;
  std::optional<int> iteration_limit() const override { return nodal_->iteration_limit(); }
  void strengthen() override { nodal_->strengthen(); }

 private:
  void set_up() override;

  bool is_singular_;
  std::unique_ptr<LinearSolver> nodal_;

  /// The responses are the columns of A^-1 C. One is empty where C has a zero column.
  std::vector<Vector> responses_;

  std::vector<MatrixEntry> rows_;

  /// These are LAPACK's factors of the Schur complement.
  Vector factors_;
  std::vector<int> pivots_;
};

}  // namespace lapwood
