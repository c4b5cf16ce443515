#pragma once

#include "core/algebra/backend.hpp"
#include "core/equations/state.hpp"

namespace lapwood {

/// This class solves  (weight M + A) c = M history + load  for one scalar, given all fields in its
/// coefficients. It takes whole states, and reads and writes its own block of them.
class TransportSolver {
 public:
  struct Arguments;

  TransportSolver(const Discretization& discretization, int block, const Backend& backend);

  /// Solves for the scalar, starting from the state's values.
  void solve(State& state, const TimeDerivative& derivative);

  /// Does the same with the coefficients of other arguments.
  void solve(State& state, const TimeDerivative& derivative, const Arguments& arguments);

  /// Corrects the state's values by sweeps that solve with all but the convection, which is thus explicit.
  void relax(State& state, const TimeDerivative& derivative, int sweeps);

  /// Returns the residual. Solves bring it to zero at free nodes, and at a fixed node it is the inflow there.
  Vector residual(const State& state, const TimeDerivative& derivative);

  /// Returns the residual with the state's own rate. The stabilisation is left out, unless a budget must
  /// close.
  Vector wall_residual(const State& state);

  /// `mass` returns M at the typical state. `storage` returns a state's own M times a rate.
  const Operator& mass() const;
  Vector storage(const State& state, View rate);

  /// The matrix depends on these arguments alone. The scalars are null unless it needs them.
  struct Arguments {
    Flow flow{};
    SharedVector scalars{};
    double time = 0;
    double mass_weight = 0;
  };
  Arguments arguments_of(const State& state, double mass_weight);

  /// Returns the solver, set to the arguments. There is only one matrix and one solver, since they are
  /// costly, so call anew rather than keep the result.
  LinearSolver& linear_solver(const Arguments& arguments);
  LinearSolver& linear_solver(const State& state, double mass_weight) {
    return linear_solver(arguments_of(state, mass_weight));
  }

  /// Returns the one operator of each coupling, set to its form. It is null for a form without terms.
  Couplings<const Operator*> couplings(const Couplings<Form>& forms, bool holds_flow);

  void zero_fixed(MutableView nodal) const { solver_->zero_fixed(nodal); }
  bool has_free_unknowns() const;
  SolverWork& work() { return work_; }

  /// Saves or restores the age of the preconditioner, and the arguments of the matrix that it was built for.
  void serialize(Archive& archive);

 private:
  Bindings bindings_of(const Arguments& arguments) const {
    return discretization_->bindings_of(arguments.flow, arguments.time, arguments.scalars);
  }
  LinearSolver& prepared(const Operator& matrix, Arguments arguments);
  LinearSolver& implicit_solver(const Arguments& arguments);
  View own(View scalars) const { return discretization_->layout().block(scalars, block_); }
  const Operator& matrix(const Arguments& arguments);
  void set_storage(const Bindings& bindings, View rate, Vector& stored) const;
  /// Returns M history + load, which is valid until the next call.
  const Vector& right_side(const Arguments& arguments, const TimeDerivative& derivative);

  const Discretization* discretization_;
  int block_;
  const ScalarDiscretization* scalar_;
  SharedVector last_scalars_;
  Vector right_side_, excess_, correction_;
  /// The mass matrix is assembled on demand, since a steady solve may never need it.
  mutable std::unique_ptr<Operator> mass_;
  std::unique_ptr<Operator> matrix_;
  Couplings<std::unique_ptr<Operator>> couplings_, couplings_in_held_flow_;
  std::unique_ptr<LinearSolver> solver_;
  const Backend* backend_;
  /// This matrix lacks the convection. Once it exists, the solver works on it in place of `matrix_`.
  std::unique_ptr<Operator> implicit_matrix_;
  bool is_prepared_ = false;

  /// These arguments belong to the last preparation, and to the last earlier one that built a preconditioner.
  std::optional<Arguments> prepared_for_, built_for_;
  SolverWork work_;
};

}  // namespace lapwood
