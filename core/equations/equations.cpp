#include "core/equations/equations.hpp"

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

Vector TimeDerivative::rate_at(View temperature) const {
  return combination(weight, temperature, -1, history.value());
}

System::System(const Problem& problem, const Method& method, const Backend& backend)
    : discretization_(problem, method),
      backend_(&backend),
      rayleigh_(problem.rayleigh()),
      volume_(layout().dot(discretization_.spaces().nodal_volumes, Vector(layout().size(), 1.0))),
      flow_data_(discretization_.flow().data(0)),
      heat_load_(discretization_.scalar(0).load(0)),
      flow_right_side_(flow_data_.load.size()),
      darcy_(backend.assembler().assemble(discretization_.flow().form())),
      buoyancy_(backend.assembler().assemble(discretization_.flow().buoyancy_form())),
      mass_(backend.assembler().assemble(discretization_.scalar(0).form(Role::storage))),
      darcy_solver_(backend.make_solver(discretization_.flow().linear_system())),
      heat_solver_(backend.make_solver(discretization_.scalar(0).linear_system())) {
  darcy_solver_->prepare(*darcy_);
}

Gmres<double>& System::krylov_workspace(Index size, bool is_bordered, const std::vector<Index>& ghosts) {
  if (std::exchange(is_workspace_bordered_, is_bordered) != is_bordered || !krylov_workspace_)
    krylov_workspace_.emplace(size, ghosts, layout().communicator());
  return *krylov_workspace_;
}

void System::require_anchor() const {
  if (!problem().scalars[0].has_level())
    throw SolveError(
        "the steady heat system is singular: no wall fixes the temperature, so any constant can be added to "
        "it\n  remedy: give one wall a 'temperature' or a 'heat_transfer', or use solve.kind: transient");
}

State System::conduction_state() {
  State state{.temperature = Vector(layout().size())};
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
  const Start& start = problem().scalars[0].start;
  State state;
  if (start.stored)
    state.temperature = discretization_.stored_start(problem().scalars[0]);
  else if (start.formula || !problem().scalars[0].has_level())
    state.temperature = project(start.formula.value_or(0));
  else
    state = conduction_state();
  if (start.noise > 0) add_scaled(state.temperature, start.noise, layout().noise(start.seed));
  move_to_time(state, 0);
  return state;
}

void System::move_to_time(State& state, double time) const {
  state.time = time;
  discretization_.scalar(0).impose_walls(time, state.temperature);
}

void System::refresh_data(double time) {
  if (time == data_time_) return;
  data_time_ = time;
  if (any_depends_on_time(problem().flow_data())) flow_data_ = discretization_.flow().data(time);
  if (any_depends_on_time(problem().scalars[0].data())) heat_load_ = discretization_.scalar(0).load(time);
}

void System::solve_darcy(View load, MutableView flow, const Tolerance& tolerance) {
  solve_and_record(*darcy_solver_, load, flow, tolerance, darcy_work_);
}

Flow System::flow_of(View temperature, double time, const Flow& start) {
  refresh_data(time);
  Vector& load = flow_right_side_;
  buoyancy_->apply(temperature, load);
  scale(load, rayleigh_);
  add_scaled(load, 1, flow_data_.load);
  Vector flow = start.unknowns ? *start.unknowns : Vector(load.size());
  darcy_solver_->zero_fixed(flow);
  for (const auto& [index, value] : flow_data_.given) flow[index] += value;
  // Round-off in the pressure shows in the divergence 1/h^2 times larger, so fine meshes cannot ask for as
  // much.
  const double nodes_a_side = std::pow(layout().whole_size(), 1.0 / problem().dimension());
  const double tolerance = std::max(1e-10, 5e-15 * nodes_a_side * nodes_a_side);
  solve_darcy(load, flow, {tolerance, tolerance * darcy_->form().test.norm(load), 1e-2});
  return discretization_.flow().make_flow(std::move(flow),
                                          combination(rayleigh_, temperature, 0, temperature), time);
}

Vector System::flow_change(View temperature_change, double tolerance) {
  buoyancy_->apply(temperature_change, flow_right_side_);
  scale(flow_right_side_, rayleigh_);
  Vector flow(flow_right_side_.size());
  solve_darcy(flow_right_side_, flow, {tolerance});
  return flow;
}

const Operator& System::heat_operator(const State& state, double mass_weight) {
  Form form = discretization_.scalar(0).form(mass_weight, state.flow.velocity);
  if (!heat_)
    heat_ = backend_->assembler().assemble(std::move(form));
  else if (heat_->update(std::move(form)))
    is_heat_solver_prepared_ = false;
  return *heat_;
}

LinearSolver& System::heat_solver(const State& state, double mass_weight) {
  if (mass_weight == 0) require_anchor();
  const Operator& heat = heat_operator(state, mass_weight);
  if (std::exchange(is_heat_solver_prepared_, true)) return *heat_solver_;
  if (heat_solver_->is_up_to_date()) factorised_for_ = prepared_for_;
  heat_solver_->prepare(heat);
  if (!heat_solver_->staleness().empty())
    prepared_for_ = State{.flow = state.flow, .rate_weight = mass_weight};
  return *heat_solver_;
}

void System::serialize(Archive& archive, const std::string& name, State& state) const {
  archive.number(name + ".time", state.time);
  archive.field(name + ".temperature", layout(), state.temperature);
  discretization_.flow().serialize(archive, name + ".flow", state.flow);
  if (!state.flow.unknowns) throw std::out_of_range(name);
  archive.number(name + ".rate_weight", state.rate_weight);
  if (state.rate_weight != 0) archive.field(name + ".rate", layout(), state.rate);
}

void System::serialize(Archive& archive) {
  Vector staleness = prepared_for_ ? heat_solver_->staleness() : Vector();
  archive.numbers("solver.wear", staleness);
  if (staleness.empty()) return;
  State source = (heat_solver_->is_up_to_date() ? prepared_for_ : factorised_for_).value_or(State{});
  discretization_.flow().serialize(archive, "solver.flow", source.flow);
  archive.number("solver.mass_weight", source.rate_weight);
  if (archive.is_restoring()) heat_solver(source, source.rate_weight).set_staleness(staleness);
}

std::array<const Operator*, 2> System::transport_operators(const State& state, std::optional<View> rate) {
  auto forms = discretization_.flow().transport_forms(
      discretization_.scalar(0).responses(state.flow.velocity, {state.temperature, rate, state.time}));
  for (const int part : {0, 1}) {
    if (transport_[part])
      transport_[part]->update(std::move(forms[part]));
    else if (!forms[part].terms.empty())
      transport_[part] = backend_->assembler().assemble(std::move(forms[part]));
  }
  return {transport_[0].get(), transport_[1].get()};
}

Vector System::storage(const State& state, View rate) const {
  Vector stored = *mass_ * rate;
  if (const auto streamline = discretization_.scalar(0).stabilisation(state.flow.velocity))
    add_scaled(stored, 1, streamline->weighted_residual({.rate = rate}));
  return stored;
}

Vector System::heat_right_side(const State& state, const TimeDerivative& derivative) {
  refresh_data(state.time);
  Vector right_side = derivative.history ? storage(state, *derivative.history) : Vector(heat_load_.size());
  add_scaled(right_side, 1, heat_load_);
  const auto streamline = discretization_.scalar(0).stabilisation(state.flow.velocity);
  if (streamline != nullptr && !problem().scalars[0].source.is_zero())
    add_scaled(right_side, -1, streamline->weighted_residual({.source_time = state.time}));
  return right_side;
}

void System::solve_heat(State& state, const TimeDerivative& derivative) {
  const Vector right_side = heat_right_side(state, derivative);
  // Errors of the solve must neither seed an unstable mode nor blur the test for a steady state.
  const Tolerance tolerance{1e-10, 1e-9 * layout().norm(right_side), 1e-2};
  solve_and_record(heat_solver(state, derivative.weight), right_side, state.temperature, tolerance,
                   heat_work_);
}

Vector System::heat_residual(const State& state, const TimeDerivative& derivative) {
  Vector residual = heat_operator(state, derivative.weight) * state.temperature;
  add_scaled(residual, -1, heat_right_side(state, derivative));
  return residual;
}

Vector System::heat_entering(const State& state) {
  TimeDerivative derivative{state.rate_weight};
  std::optional<View> rate;
  if (state.rate_weight != 0)
    derivative.history = combination(state.rate_weight, state.temperature, -1, *(rate = state.rate));
  Vector entering = heat_residual(state, derivative);
  if (const auto streamline = discretization_.scalar(0).stabilisation(state.flow.velocity))
    add_scaled(entering, -1, streamline->weighted_residual({state.temperature, rate, state.time}));
  return entering;
}

double System::mean_product(View a, View b) const {
  Vector weighted(a.size());
  const Vector& weights = discretization_.spaces().nodal_weights;
  std::transform(weights.begin(), weights.end(), a.begin(), weighted.begin(), std::multiplies{});
  return layout().dot(weighted, b) / volume_;
}

double System::temperature_scale(View temperature) const {
  const auto [lowest, highest] = layout().extremes(temperature);
  // A nearly uniform field is known only relative to its size, and one that is all zero has no size.
  const double size = std::max({highest - lowest, 1e-3 * highest, -1e-3 * lowest});
  return size > 0 ? size : 1;
}

}  // namespace lapwood
