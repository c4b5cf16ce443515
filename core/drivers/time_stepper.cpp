// The scheme is BDF2 with variable steps (Hairer, Norsett and Wanner 1993, III.5). With w = dt_n/dt_(n-1),
//   dt_n dc/dt = (1 + 2 w)/(1 + w) c_(n+1) - (1 + w) c_n + w^2/(1 + w) c_(n-1).
// The first step, and each after a jump, is backward Euler. Steps are controlled by
//   dt_(n+1) = dt_n (allowed/error)^(1/(order + 1)).
// The semi-implicit scheme is the same formula in the flow of an extrapolation. So is imex, in which two
// sweeps from a linear extrapolation take the advection explicitly. That keeps the order, and the second
// sweep doubles the stable step.
#include "core/drivers/time_stepper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/algebra/vectors.hpp"
#include "core/audit/pulses.hpp"
#include "core/drivers/newton.hpp"
#include "core/drivers/picard.hpp"
#include "core/equations/scales.hpp"
#include "core/support/interrupt.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// BDF2 is zero-stable while steps grow by less than 1 + sqrt(2).
constexpr double most_step_growth = 2;

/// As is customary, the controller aims a little below the tolerance, and one bad estimate may not shrink the
/// step to nothing.
constexpr double step_safety = 0.85, least_step_growth = 0.2;

/// Of the error that a step may make, this share goes to Newton's method.
constexpr double share_of_newton = 0.1;

/// Times are sums of many steps. Within `same_step` of a step they count as its multiples, and no step is
/// left that is shorter than `sliver` of a full one.
constexpr double same_step = 1e-6, sliver = 1e-9;

}  // namespace

TimeStepper::TimeStepper(Equations& equations, const Stepping& stepping)
    : equations_(&equations), stepping_(stepping), predictor_(equations.layout()) {}

void TimeStepper::serialize(Archive& archive) {
  serialize_state(archive, equations_->discretization(), state_);
  archive.list("past", past_, [&](const std::string& name, Step& step) {
    archive.number(name + ".dt", step.dt);
    const Layout& layout = equations_->layout();
    Vector of_flow(step.before.begin() + std::min(layout.size(), std::ssize(step.before)), step.before.end());
    serialize_scalars(archive, name, equations_->discretization(), step.before);
    if (!has_evolving_flow()) return;
    archive.field(name + ".flow", flow().evolving_layout(), of_flow);
    step.before.insert(step.before.end(), of_flow.begin(), of_flow.end());
  });
  unknowns_of(state_, present_);
  predictor_.serialize(archive);
  if (is_explicit()) explicit_steps_.serialize(archive);
  if (!stepping_.dt) scales_.serialize(archive);
  if (share_of_plumes() > 0) archive.number("swept", swept_);
  archive.number("steps", steps_);
  archive.number("last_change", last_change_);
  archive.number("next_dt", next_dt_);
  archive.number("time_scale", time_scale_);
  serialize_solvers(archive, *equations_);
}

const Vector& TimeStepper::unknowns_of(const State& state, Vector& buffer) const {
  if (!has_evolving_flow()) return state.scalars;
  buffer = state.scalars;
  std::ranges::copy(flow().evolving_unknowns(state.flow), std::back_inserter(buffer));
  return buffer;
}

/// Returns the share of the domain that the plumes of the wells have swept. An error counts only once it is
/// seen, so until then this is the share that they will fill at that time.
double TimeStepper::share_of_plumes() const {
  const auto& needs = equations_->problem().mesh_needs;
  return needs ? std::min(std::max(swept_, needs->share_when_seen), needs->share_of_plumes) : 0;
}

double TimeStepper::scale_of_flow(View evolving) const {
  if (equations_->model().accelerates()) return equations_->speed_of(evolving);
  // The unit of pressure drives a flow as slow as diffusion, or is a millimetre of head in a flow alone.
  const double range = std::max(scale_of(flow().evolving_layout().extremes(evolving)), 1.0);
  if (share_of_plumes() == 0 || next_dt_ == 0) return range;
  // The pressure fills the domain. A well changes it on all scales of time down to that of its radius, and
  // what is over within this share of the run leaves no trace in a plume.
  constexpr double brief = 1e-3;
  const double span = equations_->problem().mesh_needs.value().end_time.value_or(0);
  return range * std::max(1.0, brief * span / next_dt_);
}

Norm TimeStepper::norm_of(View unknowns) const {
  const Layout& layout = equations_->layout();
  Norm of_scalars = equations_->norm(unknowns.first(layout.size())).at_least(scales_.least());
  if (!has_evolving_flow()) return of_scalars;
  Vector scales = of_scalars.scales();
  scales.resize(scales.size() + flow().evolving_layout().blocks(),
                scale_of_flow(unknowns.subspan(layout.size())));
  return {equations_->discretization().shared_spaces(), std::move(scales)};
}

void TimeStepper::swap_state(State& other) {
  std::swap(state_, other);
  unknowns_of(state_, present_);
}

void TimeStepper::start_from(State start) {
  if (has_evolving_flow()) equations_->start_flow(start);
  swap_state(start);
  if (stepping_.dt) return;
  Equations& equations = *equations_;
  equations.start_flow(state_);
  const Scales scales = scales_of(equations, state_);
  time_scale_ = 1 / (scales.diffusion_rate + scales.turnover_rate + scales.overturning_rate);
  next_dt_ = first_step();
}

TimeDerivative TimeStepper::backward_difference(double dt) {
  const bool is_euler = order() == 1 || past_.empty();
  const double ratio = is_euler ? 0 : dt / past_[0].dt;
  TimeDerivative derivative{(1 + 2 * ratio) / ((1 + ratio) * dt), spares_.take(std::ssize(present()))};
  set_combination(*derivative.history, (1 + ratio) / dt, present(), -ratio * ratio / ((1 + ratio) * dt),
                  is_euler ? present() : past_[0].before);
  if (has_evolving_flow() || flow().needs_rates_of_scalars()) {
    Vector& history = *derivative.history;
    Vector of_flow(history.begin() + equations_->layout().size(), history.end());
    history.resize(equations_->layout().size());
    if (flow().needs_rates_of_scalars()) of_flow.insert(of_flow.end(), history.begin(), history.end());
    derivative.history_of_flow = share(std::move(of_flow));
  }
  return derivative;
}

/// Returns the polynomial through the present and up to `degree` past values, at a time dt ahead.
Vector TimeStepper::extrapolate(double dt, int degree) {
  degree = std::min(degree, static_cast<int>(past_.size()));
  Vector times{0};
  for (int i = 0; i < degree; ++i) times.push_back(times.back() - past_[i].dt);
  const auto weight = [&](int which) { return lagrange_value(times, which, dt); };
  Vector predicted = spares_.take(std::ssize(present()));
  if (degree == 0) copy(present(), predicted);
  if (degree == 1) set_combination(predicted, weight(0), present(), weight(1), past_[0].before);
  if (degree == 2)
    set_combination(predicted, weight(0), present(), weight(1), past_[0].before, weight(2), past_[1].before);
  return predicted;
}

/// Returns the tolerance, or less where little happens in a step: a small disturbance that grows decides the
/// future, so it needs accuracy relative to itself. Errors of the solves set a floor.
double TimeStepper::allowed_error(const Norm& norm, View next) const {
  const double tolerance = stepping_.tolerance;
  if (share_of_plumes() > 0) return tolerance;
  const double relative = std::pow(tolerance, order() / (order() + 2.0)) * norm.distance(next, present());
  return std::min(tolerance, relative + 10 * solver_tolerance);
}

/// Returns the root mean square over the domain. Where wells inject, the means are over the volume of their
/// plumes. Transport contracts the mean of the absolute error, so that mean is what a young and narrow
/// front hands on. An error that is spread beyond the plumes has the smaller root mean square.
double TimeStepper::size_of_error(const Norm& norm, View error) const {
  const double share = share_of_plumes();
  if (share == 0) return norm.rms(error);
  Vector of_scalars(error.begin(), error.begin() + equations_->layout().size());
  of_scalars.resize(error.size());
  return std::hypot(std::min(norm.mean(of_scalars) / share, norm.rms(of_scalars) / std::sqrt(share)),
                    norm.distance(error, of_scalars));
}

void TimeStepper::step_in_extrapolated_flow(State& next, const TimeDerivative& derivative) {
  // The flow starts from that of the step before, and so with an error of first order.
  constexpr double reduction_of_flow = 1e-7;
  constexpr int sweeps = 2;
  // Near an onset buoyancy and diffusion all but cancel, and a linear extrapolation of the buoyancy would err
  // by far more than the error control can see. Fixed steps keep the linear one, which allows longer steps.
  State& ahead = stepping_.dt && is_explicit() ? next : predicted_;
  equations_->move_to_time(ahead, next.time);
  const View scalars = View(ahead.scalars).first(next.scalars.size());
  if (is_explicit()) {
    next.flow = equations_->flow_of(scalars, next.time, next.flow, reduction_of_flow,
                                    explicit_steps_.check_level_of_flow(next.time - state_.time));
    equations_->relax_transport(next, derivative, sweeps);
  } else {
    next.flow = equations_->flow_of(scalars, next.time, next.flow, reduction_of_flow, CheckLevel::routine);
    equations_->solve_transport(next, derivative);
  }
  // Routine solves do not check their results.
  if (!std::isfinite(equations_->layout().norm(next.scalars)))
    throw SolveError(fmt::format(
        "the {} is no longer finite at t = {}\n  remedy: look for data that grow without bound, or lower "
        "solve.dt",
        equations_->problem().scalar_fields(), describe_time(next.time, equations_->problem().case_units())));
}

std::optional<State> TimeStepper::attempt(double dt, double time, Vector guess) {
  TimeDerivative derivative = backward_difference(dt);
  State next{time, std::move(guess), derivative.applied_to(state_.flow)};
  if (has_evolving_flow()) {
    Vector unknowns = *next.flow.unknowns;
    std::copy(next.scalars.begin() + equations_->layout().size(), next.scalars.end(), unknowns.begin());
    next.flow.unknowns = share(std::move(unknowns));
    next.scalars.resize(equations_->layout().size());
  }
  equations_->move_to_time(next, time);
  if (stepping_.scheme == TimeScheme::lagged_euler) {
    next.flow = equations_->flow_of(state_.scalars, time, next.flow);
    equations_->solve_transport(next, derivative);
    for (int pass = 0; pass < stepping_.inner_iterations; ++pass)
      if (picard_pass(*equations_, next, derivative) <= solver_tolerance) break;
  } else if (extrapolates_flow()) {
    try {
      step_in_extrapolated_flow(next, derivative);
    } catch (const StateOutOfRange&) {
      fault_ = std::current_exception();
      return std::nullopt;
    }
  } else {
    NewtonSettings settings{.longest_step = std::numeric_limits<double>::max(),
                            .forcing = stepping_.forcing,
                            .least_scales = scales_.least()};
    if (Vector buffer; !stepping_.dt) {
      const Vector& unknowns = unknowns_of(next, buffer);
      settings.tolerance =
          std::max(share_of_newton * allowed_error(norm_of(unknowns), unknowns), settings.tolerance);
    }
    // The budgets of a site close to 1e-6 at this tolerance, however loose the steps are.
    constexpr double of_budgets = 1e-7;
    if (!equations_->model().is_solenoidal() && !equations_->discretization().method().is_steady)
      settings.tolerance = std::min(settings.tolerance, of_budgets);
    const NewtonResult result = solve_newton(*equations_, next, derivative, settings);
    fault_ = result.fault;
    if (!result.converged) return std::nullopt;
  }
  next.rate = std::move(*derivative.history);
  set_combination(next.rate, derivative.weight, next.scalars, -1, next.rate);
  next.rate_weight = derivative.weight;
  return next;
}

/// Returns the local error divided by the allowed one. The extrapolation has the order of the scheme, so its
/// distance from the result is a known multiple of the local error (Milne's device).
double TimeStepper::error_ratio(const State& next, double dt) {
  // The estimate needs a smooth past, which ends at a kink in the data. A step that was far longer than this
  // one could not see the pulse that may have shortened this one, so its length counts only up to a limit.
  double span = dt, start = state_.time;
  for (const Step& step : past_) {
    if (has_breakpoint_at(equations_->problem(), start)) break;
    span += std::min(step.dt, dt / least_step_growth);
    start -= step.dt;
  }
  const double implicit_step = order() == 1 ? dt : 1 / (1 / dt + 1 / (dt + past_[0].dt));
  Vector& miss = predicted_.scalars;
  Vector buffer;
  const Vector& reached = unknowns_of(next, buffer);
  add_scaled(miss, -1, reached);
  equations_->zero_fixed(miss);
  const Norm norm = norm_of(reached);
  return size_of_error(norm, miss) * implicit_step / span / allowed_error(norm, reached);
}

/// Returns the error ratio of a step with no past. That is backward Euler, which errs by twice its distance
/// from two half steps. A jump in a wall's value moves the nodes beside it at once, so the next step takes
/// `smooth_start` for its past, which is the result less twice the change in the second half.
double TimeStepper::error_ratio_by_halving(const State& next, double dt, Vector& smooth_start) {
  std::optional<State> middle = attempt(dt / 2, state_.time + dt / 2, present());
  if (!middle) return infinity;
  std::array<Vector, 3> buffers;
  const Vector& whole = unknowns_of(next, buffers[0]);
  swap_state(*middle);
  predicted_.scalars = present();
  const std::optional<State> end = attempt(dt / 2, next.time, whole);
  swap_state(*middle);
  if (!end) return infinity;
  const Vector& halved = unknowns_of(*end, buffers[1]);
  smooth_start.resize(whole.size());
  set_combination(smooth_start, 1, whole, -2, halved, 2, unknowns_of(*middle, buffers[2]));
  const Norm norm = norm_of(whole);
  return 2 * size_of_error(norm, combination(1, whole, -1, halved)) / allowed_error(norm, whole);
}

bool TimeStepper::has_swerved() const {
  // A smaller change shows in no result.
  constexpr double least_change = 1e-5;
  if (past_.size() < 2) return false;
  const Norm norm = norm_of(present());
  const double change = norm.distance(present(), past_[0].before), ratio = past_[0].dt / past_[1].dt;
  return change > least_change && norm.distance(present(), combination(1 + ratio, past_[0].before, -ratio,
                                                                       past_[1].before)) > change / 2;
}

void TimeStepper::advance(double stop) {
  check_interrupt();
  if (stepping_.dt)
    advance_fixed(stop);
  else
    advance_adaptive(stop);
  ++steps_;
}

void TimeStepper::advance_fixed(double stop) {
  const double dt = *stepping_.dt;
  // A run that was extended may start between two multiples of dt.
  double end = (std::floor(state_.time / dt + same_step) + 1) * dt;
  if (end > stop - sliver * dt) end = stop;
  // The breakpoints of the data cut a step into parts. It still counts as one, so that output keeps its pace.
  const Problem& problem = equations_->problem();
  const auto first = next_breakpoint(problem, state_.time, end);
  const bool is_cut = first && first->at < end;
  while (state_.time < end) {
    const auto breakpoint = next_breakpoint(problem, state_.time, end);
    const double goal = breakpoint ? breakpoint->at : end;
    const double left = goal - state_.time;
    // BDF2 would carry the slope from before a kink into longer steps after it. So it starts afresh, with a
    // short step of first order from which the others grow.
    constexpr double first_share = 1.0 / 32;
    double part = left;
    if (!past_.empty() && (is_cut || past_[0].dt < dt) && has_breakpoint_at(problem, state_.time)) {
      part = std::min(first_share * left, past_[0].dt);
      past_.clear();
    }
    if (!past_.empty() && part > 2 * most_step_growth * past_[0].dt) part = most_step_growth * past_[0].dt;
    step_to(part == left ? goal : state_.time + part);
    if (part == left && breakpoint && breakpoint->is_jump) past_.clear();
  }
}

void TimeStepper::step_to(double time) {
  double dt = *stepping_.dt;
  if (time < state_.time + (1 - same_step) * dt) dt = time - state_.time;
  Vector guess = extrapolate(dt, is_explicit() ? 1 : 0);
  if (dt == *stepping_.dt) predictor_.add_prediction(MutableView(guess).first(equations_->layout().size()));
  if (stepping_.scheme == TimeScheme::semi_implicit) predicted_.scalars = extrapolate(dt, 1);
  auto next = attempt(dt, time, std::move(guess));
  if (!next) next = attempt(dt, time, present());
  if (!next && fault_) std::rethrow_exception(fault_);
  if (!next)
    throw SolveError(
        fmt::format("Newton's method diverged in the time step from t = {}\n  remedy: lower "
                    "solve.dt, or leave it out for error-controlled steps",
                    describe_time(state_.time, equations_->problem().case_units())));
  if (is_explicit() && equations_->has_plain_transport())
    explicit_steps_.watch(*equations_, state_, *next,
                          past_.size() < 2
                              ? std::nullopt
                              : std::optional(View(extrapolate(dt, 2)).first(equations_->layout().size())));
  accept(std::move(*next), dt);
}

void TimeStepper::report_breakdown(double dt) const {
  if (fault_) std::rethrow_exception(fault_);
  const CaseUnits units = equations_->problem().case_units();
  throw SolveError(
      fmt::format("time stepping broke down at t = {}, even with dt = {}, as it does where the mesh is "
                  "too coarse for the flow{}\n  remedy: {}",
                  describe_time(state_.time, units), describe_time(dt, units),
                  equations_->model().has_coupled_scalars
                      ? ", or where a source runs away and there is no solution beyond"
                      : "",
                  remedy_of_coarse_mesh(equations_->discretization())));
}

void TimeStepper::advance_adaptive(double stop) {
  // A step below `resolution_of_time` of the time keeps only four digits of its length. The step after a jump
  // is at least `clear_of_jump` of the time, so that its data are clear of the jump.
  constexpr double resolution_of_time = 1e-12, clear_of_jump = 1e-9;
  const double shortest = resolution_of_time * std::max(state_.time, first_step());
  scales_.update(*equations_, state_, std::isfinite(stop) ? stop : 2 * state_.time + time_scale_);
  while (true) {
    const auto breakpoint = next_breakpoint(equations_->problem(), state_.time,
                                            std::min(stop, state_.time + most_step_growth * next_dt_));
    const double goal = breakpoint ? breakpoint->at : stop;
    // Two equal steps to the goal are better than a full one and a sliver.
    const double left = goal - state_.time;
    const double dt = step_without_pulses(equations_->problem(), state_.time,
                                          left <= next_dt_ ? left : std::min(next_dt_, left / 2));
    spares_.give(std::move(predicted_.scalars));
    predicted_.scalars = extrapolate(dt, order());
    auto next =
        attempt(dt, dt == left ? goal : state_.time + dt, extrapolate(dt, is_explicit() ? 1 : order()));
    Vector smooth_start;
    const double ratio = !next           ? infinity
                         : past_.empty() ? error_ratio_by_halving(*next, dt, smooth_start)
                                         : error_ratio(*next, dt);
    // A jump whose time differs from place to place is no breakpoint. The shortest step crosses it by
    // backward Euler.
    if (ratio > 1 && dt <= shortest) {
      if (past_.empty()) report_breakdown(dt);
      past_.clear();
      continue;
    }
    // After a jump in the data the error falls no faster than the step does.
    const double power = past_.empty() && ratio > 1 ? 1 : order() + 1;
    next_dt_ = std::max(shortest, dt * std::clamp(step_safety * std::pow(ratio, -1 / power),
                                                  least_step_growth, most_step_growth));
    // In a steady state steps would double until they overflow.
    constexpr double eternity = 1e8;
    next_dt_ = std::min(next_dt_, eternity * time_scale_);
    if (ratio > 1) continue;
    accept(std::move(*next), dt);
    if (!smooth_start.empty()) past_[0].before = std::move(smooth_start);
    if (is_explicit() && equations_->has_plain_transport())
      next_dt_ = std::max(shortest, explicit_steps_.next(*equations_, state_, dt, next_dt_));
    // What lay before a jump says nothing of what follows.
    if (dt <= shortest || (breakpoint && breakpoint->is_jump && dt == left)) {
      past_.clear();
      next_dt_ =
          std::max(clear_of_jump * state_.time, dt <= shortest ? first_step() : std::min(dt, first_step()));
    }
    return;
  }
}

void TimeStepper::accept(State next, double dt) {
  last_change_ = equations_->layout().distance(next.scalars, state_.scalars);
  if (share_of_plumes() > 0)
    swept_ += equations_->norm(next.scalars)
                  .at_least(scales_.least())
                  .mean(combination(1, next.scalars, -1, state_.scalars));
  if (stepping_.dt && !is_explicit()) predictor_.record(combination(1, next.scalars, -1, state_.scalars));
  if (has_evolving_flow()) {
    const double change = flow().evolving_layout().distance(flow().evolving_unknowns(next.flow),
                                                            flow().evolving_unknowns(state_.flow));
    last_change_ = std::hypot(last_change_, change / norm_of(present_).scales().back());
  }
  past_.push_front({dt, std::move(has_evolving_flow() ? present_ : state_.scalars)});
  if (std::ssize(past_) > order()) {
    spares_.give(std::move(past_.back().before));
    past_.pop_back();
  }
  spares_.give(std::move(state_.rate));
  swap_state(next);
}

}  // namespace lapwood
