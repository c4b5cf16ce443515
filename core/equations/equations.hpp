#pragma once

#include <cmath>

#include "core/algebra/backend.hpp"
#include "core/algebra/gmres.hpp"
#include "core/discretization/discretization.hpp"

namespace lapwood {

struct State {
  double time = 0;
  Vector temperature{};

  /// The flow that the heat equation was solved with; in a lagged scheme, that of an earlier temperature.
  Flow flow{};

  /// dtheta/dt as the time scheme has it; empty in a steady state.
  Vector rate{};

  /// The derivative of that rate by the temperature; zero in a steady state.
  double rate_weight = 0;
};

/// A backward difference: dtheta/dt = weight theta - history. The default is a steady state.
struct TimeDerivative {
  double weight = 0;
  std::optional<Vector> history{};

  Vector rate_at(View temperature) const;
};

struct SolverWork {
  Index solves = 0;
  Index iterations = 0;
  double seconds = 0;

  void add(Index more_iterations, double more_seconds) {
    ++solves;
    iterations += more_iterations;
    seconds += more_seconds;
  }
};

/// The discrete equations on a backend, with the flow as a function of the temperature:
///   M dtheta/dt + F(theta) = 0,     F(theta) = A(u(theta)) theta - load.
/// Drivers are written against this class.
class System {
 public:
  System(const Problem& problem, const Method& method, const Backend& backend);

  const Discretization& discretization() const { return discretization_; }
  const Problem& problem() const { return discretization_.problem(); }
  const Layout& layout() const { return discretization_.scalar(0).layout(); }

  /// Changes the strength of buoyancy alone, which costs nothing.
  void set_rayleigh(double rayleigh) { rayleigh_ = rayleigh; }
  double rayleigh() const { return rayleigh_; }

  /// The steady temperature with the fluid at rest.
  State conduction_state();

  /// The problem's start, with the wall temperatures. The flow is not yet solved for.
  State initial_state();

  void move_to_time(State& state, double time) const;

  /// Sets the flow to that of the state's temperature, starting from the flow that it has.
  void solve_flow(State& state) { state.flow = flow_of(state.temperature, state.time, state.flow); }
  Flow flow_of(View temperature, double time, const Flow& start);

  /// Solves the heat equation with the state's flow, starting from its temperature.
  void solve_heat(State& state, const TimeDerivative& derivative = {});

  /// At a free node this is what solves bring to zero; at a fixed node, the heat that enters there.
  Vector heat_residual(const State& state, const TimeDerivative& derivative = {});

  /// The same with the state's own rate, and without any stabilisation.
  Vector heat_entering(const State& state);

  /// The change of the flow that a change of the temperature causes.
  Vector flow_change(View temperature_change, double tolerance = 1e-10);

  /// The linear parts of the Jacobian at a state; they hold until another state is given to the system.
  const Operator& heat_operator(const State& state, double mass_weight);
  LinearSolver& heat_solver(const State& state, double mass_weight);

  /// How the heat equation answers to a change of the flow's unknowns, and directly to one of Ra theta; the
  /// second may be null. `rate` is dtheta/dt, if there is one.
  std::array<const Operator*, 2> transport_operators(const State& state, std::optional<View> rate);

  /// What multiplies dtheta/dt in the equations: the mass, and a part of the stabilisation.
  Vector storage(const State& state, View rate) const;

  void serialize(Archive& archive, const std::string& name, State& state) const;

  /// The history of the solvers.
  void serialize(Archive& archive);
  const Operator& mass() const { return *mass_; }
  const Operator& darcy() const { return *darcy_; }
  const Operator& buoyancy() const { return *buoyancy_; }
  LinearSolver& darcy_solver() const { return *darcy_solver_; }

  /// Kept from solve to solve, since a Krylov basis is costly to allocate.
  Gmres<double>& krylov_workspace(Index size, bool is_bordered, const std::vector<Index>& ghosts);

  void zero_fixed(MutableView temperature) const { heat_solver_->zero_fixed(temperature); }

  /// There are none if the walls fix every node. It is known once a heat system has been solved.
  bool has_free_temperatures() const { return heat_solver_->has_free_unknowns(); }

  /// The mean of a b over the domain, by nodal quadrature.
  double mean_product(View a, View b) const;
  double rms(View temperature) const { return std::sqrt(mean_product(temperature, temperature)); }
  double volume() const { return volume_; }

  /// The size against which changes of this temperature are judged.
  double temperature_scale(View temperature) const;

  /// Throws SolveError if the steady equations cannot have one solution.
  void require_anchor() const;

  const SolverWork& darcy_work() const { return darcy_work_; }
  const SolverWork& heat_work() const { return heat_work_; }
  SolverWork& heat_work() { return heat_work_; }

 private:
  void refresh_data(double time);
  Vector heat_right_side(const State& state, const TimeDerivative& derivative);
  Vector project(const Expression& temperature) const;
  void solve_darcy(View load, MutableView flow, const Tolerance& tolerance);

  Discretization discretization_;
  const Backend* backend_;
  double rayleigh_;
  double volume_;

  double data_time_ = 0;
  FlowDiscretization::Data flow_data_;
  Vector heat_load_;
  Vector flow_right_side_;

  std::unique_ptr<Operator> darcy_, buoyancy_, mass_, heat_;
  std::array<std::unique_ptr<Operator>, 2> transport_;
  std::unique_ptr<LinearSolver> darcy_solver_, heat_solver_;
  bool is_heat_solver_prepared_ = false;

  /// What the heat solver was last prepared with, and what its preconditioner stems from.
  std::optional<State> prepared_for_, factorised_for_;
  std::optional<Gmres<double>> krylov_workspace_;
  bool is_workspace_bordered_ = false;
  SolverWork darcy_work_, heat_work_;
};

}  // namespace lapwood
