#include "core/drivers/system.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/support/stopwatch.hpp"

namespace lapwood {
namespace {

void solve_and_record(LinearSolver& solver, View b, MutableView x, const Tolerance& tolerance,
                      SolverWork& work) {
  const Stopwatch watch;
  const int iterations = solver.solve(b, x, tolerance).iterations;
  work.add(iterations, watch.seconds());
}

}  // namespace

System::System(const Problem& problem, const Method& method, const Backend& backend)
    : discretization_(problem, method),
      backend_(&backend),
      rayleigh_(problem.rayleigh),
      volume_(layout().dot(discretization_.heat().nodal_volumes(), Vector(layout().size(), 1.0))),
      flow_data_(discretization_.flow().data(0)),
      heat_load_(discretization_.heat().load(0)),
      flow_right_side_(flow_data_.load.size()),
      darcy_(backend.assembler().assemble(discretization_.flow().darcy_form())),
      buoyancy_(backend.assembler().assemble(discretization_.flow().buoyancy_form(layout()))),
      mass_(backend.assembler().assemble(discretization_.heat().mass_form())),
      darcy_solver_(backend.make_solver(discretization_.flow().linear_system())),
      heat_solver_(backend.make_solver(discretization_.heat().linear_system())) {
  darcy_solver_->prepare(*darcy_);
}

Gmres<double>& System::krylov_workspace(Index size) {
  if (!krylov_workspace_ || krylov_workspace_->size() != size)
    krylov_workspace_.emplace(Ownership{size}, layout().communicator(), affordable_restart(size));
  return *krylov_workspace_;
}

void System::require_fixed_temperature() const {
  if (!problem().has_fixed_temperature())
    throw SolveError(
        "the steady heat system is singular: no wall fixes the temperature, so any constant can be added to "
        "it\n  remedy: give one wall a 'temperature', or use solve.kind: transient");
}

State System::conduction_state() {
  State state{.temperature = Vector(layout().size()), .flow = share(Vector(flow_right_side_.size()))};
  move_to_time(state, 0);
  solve_heat(state);
  return state;
}

Vector System::project(const Expression& temperature) const {
  // A constant is its own projection.
  Vector nodal(layout().size(), temperature.is_constant() ? temperature.value() : 0.0);
  if (temperature.is_constant()) return nodal;
  Vector moments(layout().size());
  add_volume_load(*layout().space(0), discretization_.method().form_points(), temperature, 0, moments);
  layout().sum_shared(moments);
  const auto solver = backend_->make_solver({"projection"});
  solver->prepare(*mass_);
  solver->solve(moments, nodal, {.relative = 1e-14});
  return nodal;
}

State System::initial_state() {
  const Start& start = problem().start;
  State state{.flow = share(Vector(flow_right_side_.size()))};
  if (start.temperature || !problem().has_fixed_temperature())
    state.temperature = project(start.temperature.value_or(0));
  else
    state = conduction_state();
  if (start.noise > 0)
    for (Index node = 0; node < layout().size(); ++node)
      state.temperature[node] += start.noise * uniform_noise(node, start.seed);
  move_to_time(state, 0);
  return state;
}

void System::move_to_time(State& state, double time) const {
  state.time = time;
  discretization_.heat().impose_walls(time, state.temperature);
}

void System::refresh_data(double time) {
  if (time == data_time_) return;
  data_time_ = time;
  if (any_depends_on_time(problem().flow_data())) flow_data_ = discretization_.flow().data(time);
  if (any_depends_on_time(problem().heat_data())) heat_load_ = discretization_.heat().load(time);
}

void System::solve_darcy(View load, MutableView flow, const Tolerance& tolerance) {
  solve_and_record(*darcy_solver_, load, flow, tolerance, darcy_work_);
  discretization_.flow().normalise_pressure(flow);
}

SharedVector System::flow_of(View temperature, double time, const Vector& start) {
  refresh_data(time);
  Vector& load = flow_right_side_;
  buoyancy_->apply(temperature, load);
  scale(load, rayleigh_);
  add_scaled(load, 1, flow_data_.load);
  Vector flow = start;
  for (const auto& [index, value] : flow_data_.fixed_values) flow[index] = value;
  // Round-off in the pressure shows in the divergence 1/h^2 times larger, so fine meshes cannot ask for as
  // much.
  const double nodes_a_side = std::pow(layout().size(), 1.0 / problem().dimension());
  const double tolerance = std::max(1e-10, 5e-15 * nodes_a_side * nodes_a_side);
  solve_darcy(load, flow, {tolerance, tolerance * darcy_->form().test.norm(load), 1e-2});
  return share(std::move(flow));
}

Vector System::flow_change(View temperature_change, double tolerance) {
  buoyancy_->apply(temperature_change, flow_right_side_);
  scale(flow_right_side_, rayleigh_);
  Vector flow(flow_right_side_.size());
  solve_darcy(flow_right_side_, flow, {tolerance});
  return flow;
}

const Operator& System::heat_operator(const State& state, double mass_weight) {
  Form form = discretization_.heat().form(mass_weight, discretization_.flow().velocity(state.flow));
  mass_weight_ = mass_weight;
  if (!heat_)
    heat_ = backend_->assembler().assemble(std::move(form));
  else if (heat_->update(std::move(form)))
    is_heat_solver_prepared_ = false;
  return *heat_;
}

LinearSolver& System::heat_solver(const State& state, double mass_weight) {
  if (mass_weight == 0) require_fixed_temperature();
  const Operator& heat = heat_operator(state, mass_weight);
  if (!is_heat_solver_prepared_) heat_solver_->prepare(heat);
  is_heat_solver_prepared_ = true;
  return *heat_solver_;
}

const Operator& System::transport_operator(const State& state) {
  Form form = discretization_.flow().transport_form(layout(), share(state.temperature));
  if (transport_)
    transport_->update(std::move(form));
  else
    transport_ = backend_->assembler().assemble(std::move(form));
  return *transport_;
}

Vector System::heat_right_side(double time, const TimeDerivative& derivative) {
  refresh_data(time);
  if (derivative.history.empty()) return heat_load_;
  Vector right_side = *mass_ * derivative.history;
  add_scaled(right_side, 1, heat_load_);
  return right_side;
}

void System::solve_heat(State& state, const TimeDerivative& derivative) {
  const Vector right_side = heat_right_side(state.time, derivative);
  // Errors of the solve must neither seed an unstable mode nor blur the test for a steady state.
  const Tolerance tolerance{1e-10, 1e-9 * layout().norm(right_side), 1e-2};
  solve_and_record(heat_solver(state, derivative.weight), right_side, state.temperature, tolerance,
                   heat_work_);
}

Vector System::heat_residual(const State& state, const TimeDerivative& derivative) {
  Vector residual = heat_operator(state, derivative.weight) * state.temperature;
  add_scaled(residual, -1, heat_right_side(state.time, derivative));
  return residual;
}

Vector System::heat_entering(const State& state) {
  if (state.rate.empty()) return heat_residual(state);
  // Any weight gives the same residual; the last one saves assembling again.
  return heat_residual(state, {mass_weight_, combination(mass_weight_, state.temperature, -1, state.rate)});
}

double System::mean_product(View a, View b) const {
  Vector weighted(a.size());
  const Vector& volumes = discretization_.heat().nodal_volumes();
  std::transform(volumes.begin(), volumes.end(), a.begin(), weighted.begin(), std::multiplies{});
  return layout().dot(weighted, b) / volume_;
}

double System::temperature_scale(View temperature) const {
  const auto [lowest, highest] = std::minmax_element(temperature.begin(), temperature.end());
  const Communicator& communicator = layout().communicator();
  const double range = communicator.max(*highest) - communicator.min(*lowest);
  // A nearly uniform field is known only relative to its size, and one that is all zero has no size.
  const double size = std::max(range, 1e-3 * layout().max_abs(temperature));
  return size > 0 ? size : 1;
}

}  // namespace lapwood
