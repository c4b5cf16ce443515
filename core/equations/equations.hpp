#pragma once

#include "core/audit/data_audit.hpp"
#include "core/equations/exchange.hpp"
#include "core/equations/flow_solver.hpp"
#include "core/equations/free_levels.hpp"
#include "core/equations/norm.hpp"
#include "core/equations/transport_solver.hpp"

namespace lapwood {

/// These are the discrete equations of all scalars c on a backend, with the flow as a function of them:
///   M dc/dt + F(c) = 0,     F(c) = A(c, u(c)) c - load(c, u(c)).
/// Drivers are written against this class, its Linearization and its Norm.
class Equations {
 public:
  /// Reuses the spaces of an earlier discretization, or its mesh alone, as far as they fit.
  Equations(const Problem& problem, const Method& method, const Backend& backend,
            const Discretization* earlier = nullptr);

  const Discretization& discretization() const { return *discretization_; }
  const std::shared_ptr<const Discretization>& shared_discretization() const { return discretization_; }
  const Problem& problem() const { return discretization_->problem(); }
  const Layout& layout() const { return discretization_->layout(); }
  const Backend& backend() const { return *backend_; }

  const Model& model() const { return discretization_->model(); }

  /// The first scalar's Rayleigh number is this parameter, unless the problem makes it depend on another.
  Parameter rayleigh;

  /// This parameter multiplies the whole buoyancy and the inertia. A steady solve raises it to leave the
  /// conduction state.
  Parameter buoyancy_share{1};

  /// Sets the state's time, and the values of the Dirichlet walls at that time.
  void move_to_time(State& state, double time) const;

  /// Solves for the flow of the state's scalars, starting from its present flow. See FlowSolver::solve.
  void solve_flow(State& state, double reduction = 0) {
    state.flow = flow_of(state.scalars, state.time, state.flow, reduction);
  }
  Flow flow_of(View scalars, double time, const Flow& start, double reduction = 0,
               CheckLevel check_level = CheckLevel::full);

  /// Returns the residual of the state's flow, for Newton's method on the flow and the scalars together. A
  /// state without a flow gets one.
  Vector flow_residual(State& state);

  /// Gives a time run its first flow. A fluid that accelerates or is stored keeps the flow that it has, or
  /// else takes the problem's start.
  void start_flow(State& state);

  /// Returns whether each scalar's steady or implicit equation is linear, and can be solved alone in a given
  /// flow.
  bool has_plain_transport() const;

  /// Solves for the scalars in the state's flow.
  void solve_transport(State& state, const TimeDerivative& derivative = {});

  /// Corrects the scalars in the state's flow with explicit advection. See TransportSolver::relax.
  void relax_transport(State& state, const TimeDerivative& derivative, int sweeps);

  /// Returns the residual of all scalars, which is zero at the fixed nodes.
  Vector residual(const State& state, const TimeDerivative& derivative = {});
  /// Returns the size of the residual that rounding the scalars would cause, with the state's row weights.
  double round_off_level(const State& state, const TimeDerivative& derivative);
  /// Returns a weight for each scalar's rows, so that a scalar in a tiny unit counts in a residual. There are
  /// none if the scalars are of like size.
  Vector row_weights(View scalars) const;
  double size_of(View residual, View row_weights) const;

  Vector mass(View rate) const;
  void zero_fixed(MutableView scalars) const;
  bool has_free_unknowns() const;

  /// Returns the norm whose scales are those of the given scalars, or are all 1 without them.
  Norm norm(std::optional<View> scalars = {}) const;

  const FreeLevels& free_levels() const { return free_levels_; }
  ExchangeSolver& exchange_solver() { return exchange_; }
  /// Returns the size against which changes of a nodal velocity are measured.
  double speed_of(View velocity) const;

  FlowSolver& flow_solver() { return flow_; }
  TransportSolver& transport(int scalar) { return transport_[scalar]; }

  /// Returns the level from make_coarse_level, which shares all parameters. The first call makes it.
  Equations* coarse_level();

  /// Returns the audit of the data, which is made when it is first asked for. A coarse level needs none.
  const DataAudit& audit() { return audit_ ? *audit_ : audit_.emplace(audit_data(*discretization_)); }

  /// Returns a GMRES workspace. A Krylov basis is costly to allocate, so the last one is reused if it fits.
  Gmres<double>& krylov_workspace(Index size, const std::vector<Index>& ghosts);

 private:
  Flow stored_flow_at_start(const State& state) const;
  Flow flow_from_creeping(View scalars, double time, double reduction);

  std::shared_ptr<const Discretization> discretization_;
  const Backend* backend_;
  FreeLevels free_levels_;
  ExchangeSolver exchange_;
  FlowSolver flow_;
  std::vector<TransportSolver> transport_;
  std::optional<Gmres<double>> krylov_workspace_;
  std::optional<std::unique_ptr<Equations>> coarse_level_;
  std::optional<DataAudit> audit_;
};

/// Saves or restores the history of the solvers, which a resumed run needs to repeat the original.
void serialize_solvers(Archive& archive, Equations& equations);

}  // namespace lapwood
