#include "core/equations/equations.hpp"

#include <cmath>
#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/equations/coarse_level.hpp"
#include "core/equations/held_flow.hpp"
#include "core/equations/hydrostatic.hpp"
#include "core/fem/interpolation.hpp"
#include "core/support/scope_exit.hpp"

namespace lapwood {

namespace {

Problem with_parameters(Problem problem, Parameter& rayleigh, const Parameter& buoyancy_share) {
  if (problem.scalars.empty()) return problem;
  if (problem.varied_rayleigh) {
    rayleigh = *problem.varied_rayleigh;
  } else if (Scalar& first = problem.scalars[0]; first.buoyancy.is_constant()) {
    rayleigh.set(first.sense * first.buoyancy.value());
    first.buoyancy = first.sense * Symbol(rayleigh);
  }
  for (Scalar& scalar : problem.scalars) scalar.buoyancy = Symbol(buoyancy_share) * scalar.buoyancy;
  problem.flow.share = Symbol(buoyancy_share) * problem.flow.share;
  return problem;
}

/// A declared field has no scale if its data are all zero. It may then stay zero but for the errors of the
/// other fields, and those are below the tolerance of the solves if its scale is at least this.
double least_scale_of(const Scalar& scalar) {
  return scalar.names.is_declared() && scalar.typical == 0 ? 1e-6 : 0;
}

}  // namespace

Equations::Equations(const Problem& problem, const Method& method, const Backend& backend,
                     const Discretization* earlier)
    : discretization_(std::make_shared<const Discretization>(
          with_hydrostatic_walls(with_parameters(problem, rayleigh, buoyancy_share), method, backend), method,
          earlier)),
      backend_(&backend),
      free_levels_(*discretization_),
      exchange_(*discretization_, backend),
      flow_(*discretization_, backend) {
  for (int block = 0; block < layout().blocks(); ++block)
    transport_.emplace_back(*discretization_, block, backend);
}

void Equations::move_to_time(State& state, double time) const {
  assert(std::ssize(state.scalars) >= layout().size());
  state.time = time;
  for (int block = 0; block < layout().blocks(); ++block)
    discretization_->scalar(block).impose_walls(time, layout().mutable_block(state.scalars, block));
}

Flow Equations::flow_of(View scalars, double time, const Flow& start, double reduction,
                        CheckLevel check_level) {
  if (!start.unknowns && !model().has_pointwise_drag() && !flow_.has_guess())
    return flow_from_creeping(scalars, time, reduction);
  Vector coupling = flow_.spares().take(layout().space(0)->size());
  discretization_->flow().gather_coupling(discretization_->buoyancy_weights(), scalars, coupling);
  return flow_.solve(std::move(coupling), time, start, reduction, check_level);
}

/// Newton's method does not reach a fast flow from rest, so the buoyancy and the inertia are raised in
/// stages.
Flow Equations::flow_from_creeping(View scalars, double time, double reduction) {
  // The stages need only lead to the next. Below `least_growth` the branch has a fold, and below
  // `least_share` no stage helps.
  constexpr double rough = 1e-2, least_growth = 1.05, least_share = 1e-9;
  const double whole = buoyancy_share.value();
  const ScopeExit restore([&] { buoyancy_share.set(whole); });
  Flow flow{.unknowns = share(Vector(discretization_->flow().layout().size()))};
  for (double reached = 0, aim = 1, growth = 8; reached < 1;) {
    buoyancy_share.set(aim * whole);
    try {
      flow = flow_of(scalars, time, flow, aim < 1 ? rough : reduction);
      reached = aim;
    } catch (const FlowNotFound&) {
      if (reached > 0) growth = std::sqrt(aim / reached);
      if (growth < least_growth || aim < least_share) throw;
    }
    aim = reached > 0 ? std::min(1.0, growth * reached) : aim / growth;
  }
  return flow;
}

Vector Equations::flow_residual(State& state) {
  if (!state.flow.unknowns && !flow_.has_guess()) solve_flow(state, reduction_of_warm_start);
  Vector coupling;
  discretization_->flow().gather_coupling(discretization_->buoyancy_weights(), state.scalars, coupling);
  return flow_.residual(std::move(coupling), state.time, state.flow);
}

Flow Equations::stored_flow_at_start(const State& state) const {
  Vector coupling, unknowns;
  discretization_->flow().gather_coupling(discretization_->buoyancy_weights(), state.scalars, coupling);
  if (const auto& given = problem().flow.start_pressure) {
    unknowns = sample(*given, node_positions(*layout().space(0)), 0, problem().dimension());
  } else {
    // What the walls feed into a closed domain has no steady flow, so it begins with the run.
    Problem quiet = problem();
    quiet.wells.clear();
    for (WallConditions& wall : quiet.walls)
      if (quiet.is_closed()) wall.flow = {};
    Method steady = discretization_->method();
    steady.is_steady = true;
    const Discretization without_wells(quiet, steady, discretization_.get());
    Vector own;
    without_wells.flow().gather_coupling(discretization_->buoyancy_weights(), state.scalars, own);
    unknowns = *FlowSolver(without_wells, *backend_).solve(std::move(own), 0, {}).unknowns;
  }
  unknowns.resize(discretization_->flow().layout().size());
  return discretization_->flow().make_flow(std::move(unknowns), share(std::move(coupling)), 0);
}

void Equations::start_flow(State& state) {
  // A step this short projects the start onto the velocities that the walls and continuity allow.
  constexpr double instant = 1e-10;
  if (model().stores_pressure()) {
    if (!state.flow.unknowns) state.flow = stored_flow_at_start(state);
    return;
  }
  const bool is_restart = std::ranges::any_of(
      problem().scalars, [](const Scalar& scalar) { return scalar.start.stored != nullptr; });
  const VectorExpression& start = problem().flow.start;
  const bool is_at_rest = std::ranges::all_of(start, &Expression::is_zero);
  if (!model().accelerates() || (is_restart && is_at_rest && !state.flow.unknowns)) return solve_flow(state);
  if (state.flow.unknowns) return;
  const FlowDiscretization& flow = discretization_->flow();
  Vector unknowns, history;
  for (int axis = 0; axis < model().dimension; ++axis)
    std::ranges::copy(start[axis].evaluate(node_positions(*layout().space(0))), std::back_inserter(unknowns));
  history = combination(1 / instant, unknowns, 0, unknowns);
  unknowns.resize(flow.layout().size());
  state.flow = flow.make_flow(std::move(unknowns), nullptr, state.time);
  state.flow.rate_weight = 1 / instant;
  state.flow.history = share(std::move(history));
  solve_flow(state);
  if (is_at_rest && problem().is_stirred_by_buoyancy_alone()) return;
  // The pressure of an impulsive start is unbounded, and means nothing.
  unknowns = *state.flow.unknowns;
  std::ranges::fill(flow.layout().mutable_block(unknowns, flow.pressure_block()), 0.0);
  state.flow = flow.make_flow(std::move(unknowns), state.flow.coupling, state.time);
}

bool Equations::has_plain_transport() const {
  return !model().has_coupled_scalars && (!discretization_->method().is_steady ||
                                          std::ranges::all_of(problem().scalars, &Scalar::is_fixed_at_rest));
}

void Equations::solve_transport(State& state, const TimeDerivative& derivative) {
  if (!has_plain_transport()) return solve_in_held_flow(*this, state, derivative);
  for (TransportSolver& each : transport_) each.solve(state, derivative);
}

void Equations::relax_transport(State& state, const TimeDerivative& derivative, int sweeps) {
  // Sweeps would lag the couplings, and a stiff one by far more than the error control sees.
  if (!has_plain_transport()) return solve_transport(state, derivative);
  for (TransportSolver& each : transport_) each.relax(state, derivative, sweeps);
}

Vector Equations::residual(const State& state, const TimeDerivative& derivative) {
  Vector all = layout().by_block([&](int block) { return transport_[block].residual(state, derivative); });
  if (derivative.weight == 0) free_levels_.amend_residual(state.scalars, all);
  zero_fixed(all);
  return all;
}

double Equations::round_off_level(const State& state, const TimeDerivative& derivative) {
  const Vector weights = row_weights(state.scalars);
  double level = 0;
  for (int block = 0; block < layout().blocks(); ++block)
    level +=
        (weights.empty() ? 1 : weights[block]) * transport_[block]
                                                     .linear_solver(state, derivative.weight)
                                                     .round_off_level(layout().block(state.scalars, block));
  return level;
}

Vector Equations::row_weights(View scalars) const {
  // Within this ratio, Newton's method has converged in all scalars when it has in the largest.
  constexpr double like_size = 100;
  if (std::ranges::none_of(problem().scalars, &ScalarNames::is_declared, &Scalar::names)) return {};
  Vector sizes;
  for (int block = 0; const Scalar& scalar : problem().scalars) {
    const double size =
        scalar.names.is_declared()
            ? std::max(layout().max_abs(layout().block(scalars, block)), std::abs(scalar.typical))
            : 1;
    sizes.push_back(size > 0 ? std::max(size, least_scale_of(scalar)) : 1);
    ++block;
  }
  if (std::ranges::max(sizes) < like_size * std::ranges::min(sizes)) return {};
  for (double& size : sizes) size = 1 / size;
  return sizes;
}

double Equations::size_of(View residual, View row_weights) const {
  if (row_weights.empty()) return layout().norm(residual);
  double sum = 0;
  for (int block = 0; block < layout().blocks(); ++block)
    sum += std::pow(
        row_weights[block] * discretization_->spaces().nodes.norm(layout().block(residual, block)), 2);
  return std::sqrt(sum);
}

Vector Equations::mass(View rate) const {
  return layout().by_block([&](int block) { return transport_[block].mass() * layout().block(rate, block); });
}

void Equations::zero_fixed(MutableView scalars) const {
  for (int block = 0; block < layout().blocks(); ++block)
    transport_[block].zero_fixed(layout().mutable_block(scalars, block));
}

bool Equations::has_free_unknowns() const {
  return std::ranges::any_of(transport_, &TransportSolver::has_free_unknowns);
}

Norm Equations::norm(std::optional<View> scalars) const {
  Vector scales(layout().blocks(), 1.0);
  for (int block = 0; scalars && block < layout().blocks(); ++block)
    scales[block] = std::max(scale_of(layout().extremes(layout().block(*scalars, block))),
                             least_scale_of(problem().scalars[block]));
  return {discretization_->shared_spaces(), std::move(scales)};
}

double Equations::speed_of(View velocity) const {
  // A fluid that moves more slowly than the scalars diffuse has no digits that matter.
  return std::max(layout().communicator().max(local_max_abs(velocity)), 1 / problem().domain.shortest_side());
}

Equations* Equations::coarse_level() {
  if (!coarse_level_) coarse_level_ = make_coarse_level(*this);
  return coarse_level_->get();
}

Gmres<double>& Equations::krylov_workspace(Index size, const std::vector<Index>& ghosts) {
  if (layout().communicator().any(!krylov_workspace_ || krylov_workspace_->size() != size))
    krylov_workspace_.emplace(size, ghosts, layout().communicator());
  return *krylov_workspace_;
}

void serialize_solvers(Archive& archive, Equations& equations) {
  equations.flow_solver().serialize(archive);
  for (int block = 0; block < equations.layout().blocks(); ++block)
    equations.transport(block).serialize(archive);
}

}  // namespace lapwood
