#pragma once

#include "core/algebra/backend.hpp"
#include "core/algebra/spare_vectors.hpp"
#include "core/discretization/discretization.hpp"

namespace lapwood {

/// The check level says how closely the result of a direct flow solver is checked.
enum class CheckLevel {
  full,
  routine,  ///< as by LinearSolver::solve_routinely
  rough,    ///< likewise, and only the change from the start is solved for, to a few digits
};

/// This error reports a flow that Newton's method did not reach from its start. A shorter step may cure it.
class FlowNotFound : public StateOutOfRange {
 public:
  using StateOutOfRange::StateOutOfRange;
};

/// This solver finds the flow as a function of its coupling variables w. A linear flow solves A x = B w +
/// load, and for any other flow A and B are the derivatives at a state.
class FlowSolver {
 public:
  FlowSolver(const Discretization& discretization, const Backend& backend);

  /// Returns the flow for the coupling variables. An iteration begins at `start`, if that has unknowns, and
  /// may end once it has reduced the start's error by the factor `reduction`. Throws StateOutOfRange.
  Flow solve(Vector coupling, double time, const Flow& start, double reduction = 0,
             CheckLevel check_level = CheckLevel::full);

  /// Gives a flow the coupling variables and the walls' values, and returns its residual. The flow must not
  /// be linear.
  Vector residual(Vector coupling, double time, Flow& flow);

  /// Gives the next solve a nodal velocity to begin with, if it has no start. A flow with inertia is far from
  /// rest.
  void suggest(Vector velocity) { guess_ = std::move(velocity); }
  bool has_guess() const { return guess_.has_value(); }

  /// An iterate pairs the velocity of a flow with coupling variables that need not be its own.
  struct Iterate {
    Flow flow{};
    SharedVector coupling{};
  };

  /// A tangent holds the forms of A and B at an iterate.
  struct Tangent {
    Iterate at;
    Form form;
    std::optional<Form> coupling_form{};
  };
  Tangent tangent_at(const Iterate& at) const;

  /// These return the solver, which holds A, and B. Each call sets the one shared object to its tangent.
  LinearSolver& linear_solver(const Tangent& tangent);
  const Operator& coupling(const Tangent& tangent);

  bool is_direct() const { return !nearby_ && solver_->is_direct(); }
  void zero_fixed(MutableView unknowns) const { solver_->zero_fixed(unknowns); }
  SpareVectors& spares() { return spares_; }
  SolverWork& work() { return work_; }

  /// Saves or restores the iterate for which the preconditioner was built.
  void serialize(Archive& archive);

 private:
  double tolerance() const;
  Bindings bindings_of(const Iterate& at) const;
  void build_preconditioner(const Iterate& at, const Form& form);
  void assemble_linear_flow();
  Flow solve_routinely(const SharedVector& coupling, double time, const Flow& start, bool is_rough);
  bool is_limited_by_round_off(const SolveReport& report, View unknowns);
  void correct_defect(Flow& solved);
  void solve_nonlinear(const Iterate& start, double time, Vector& unknowns, double reduction);
  Vector unknowns_of(const Flow& start);
  Tangent linearize(const Iterate& start, double time, Vector& unknowns);
  Flow solve_with_line_search(const Iterate& start, double time, Vector& unknowns, double reduction);
  double share_for_continuity(const Flow& flow) const;

  const Discretization* discretization_;
  const Assembler* assembler_;
  bool depends_on_parameters_;
  Vector load_, change_;

  /// Routine solves reuse these vectors for their flows.
  SpareVectors spares_;
  std::unique_ptr<Operator> matrix_, coupling_;
  std::unique_ptr<LinearSolver> solver_;

  /// For a nonlinear flow the backend's solver is only a preconditioner. It was built for this iterate, which
  /// is near the present one.
  Iterate built_for_;
  std::optional<Form> built_from_;
  std::optional<Vector> guess_;
  std::unique_ptr<Operator> tangent_matrix_;
  std::unique_ptr<NearbySolver> nearby_;

  /// This is set if the tangent has changed without a check that the preconditioner still fits it.
  bool is_unjudged_ = false;
  SolverWork work_;
};

}  // namespace lapwood
