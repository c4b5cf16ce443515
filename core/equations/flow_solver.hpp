#pragma once

#include "core/algebra/backend.hpp"
#include "core/discretization/discretization.hpp"

namespace lapwood {

/// The flow as a function of the buoyancy b:  A x = B b + load.
class FlowSolver {
 public:
  FlowSolver(const Discretization& discretization, const Backend& backend);

  /// An iterative solver begins at the start, if that has unknowns.
  Flow solve(Vector buoyancy, double time, const Flow& start);

  /// A^-1 B db, to this relative residual.
  Vector response(View buoyancy_change, double tolerance);

  /// A, which its solver holds, and B.
  LinearSolver& linear_solver() const { return *solver_; }
  const Operator& buoyancy() const { return *buoyancy_; }
  const SolverWork& work() const { return work_; }

 private:
  void solve_for_load(MutableView unknowns, const Tolerance& tolerance);

  const Discretization* discretization_;
  double data_time_ = 0;
  FlowDiscretization::Data data_;
  Vector load_;
  std::unique_ptr<Operator> matrix_, buoyancy_;
  std::unique_ptr<LinearSolver> solver_;
  SolverWork work_;
};

}  // namespace lapwood
