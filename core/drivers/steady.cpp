// Newton's method needs a start near the solution, and there are two ways to one. Natural continuation raises
// the buoyancy from zero. Pseudo-transient continuation (Kelley and Keyes 1998) steps in time, and so ends
// where an experiment would.
#include "core/drivers/steady.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/algebra/vectors.hpp"
#include "core/drivers/newton.hpp"
#include "core/drivers/time_stepper.hpp"
#include "core/equations/coarse_level.hpp"
#include "core/equations/scales.hpp"
#include "core/equations/start.hpp"
#include "core/support/scope_exit.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

[[noreturn]] void give_up(const Equations& equations, const std::string& cause) {
  throw SolveError(
      fmt::format("no steady state was found: {}\n  remedy: if the mesh is too coarse for this Rayleigh "
                  "number, {}. If the flow is unsteady, use solve.kind: transient, or follow an unstable "
                  "branch with solve.kind: continuation",
                  cause, remedy_of_coarse_mesh(equations.discretization())));
}

double distance(const Equations& equations, const State& a, const State& b) {
  return equations.norm(b.scalars).distance(a.scalars, b.scalars);
}

bool has_buoyancy(const Equations& equations) {
  return !is_zero(equations.discretization().buoyancy_weights()) ||
         !equations.problem().flow.buoyancy.is_zero();
}

using enum SteadyStage::Kind;

/// A wish says how many eigenvalues are wanted, and how accurately.
struct SpectrumWish {
  int modes = 0;
  double tolerance = eigenvalue_tolerance;
};

SteadyResult with_modes(Equations& equations, State state, SpectrumWish wish, Monitor& monitor) {
  if (wish.modes == 0 || !equations.has_free_unknowns()) return {std::move(state)};
  monitor.progress("linear stability");
  return with_spectrum(std::move(state), [&](const State& steady) {
    Spectrum spectrum = linear_stability(equations, steady, wish.modes, false, wish.tolerance);
    const auto may_grow = [&](const Eigenpair& mode) {
      return mode.value.real() + doubt_of(mode.value) > -spectrum.resolution;
    };
    if (wish.tolerance > eigenvalue_tolerance && std::ranges::any_of(spectrum.modes, may_grow))
      spectrum = linear_stability(equations, steady, wish.modes);
    return spectrum;
  });
}

State state_of(const Equations& equations, Vector scalars) {
  State state{.scalars = std::move(scalars)};
  equations.move_to_time(state, 0);
  return state;
}

/// Runs Newton's method from values that should be near their answer, and returns nothing unless they are.
std::optional<State> converge(Equations& equations, Vector scalars, NewtonSettings settings,
                              SteadyStages& stages) {
  // A jump in the walls' data moves single nodes far, so it is the mean distance that must be small.
  constexpr double same_state = 0.02;
  const State start = state_of(equations, std::move(scalars));
  State state = start;
  settings.observe = [&](const State& iterate) {
    if (distance(equations, start, iterate) < same_state) stages.reach(converging, iterate.scalars);
  };
  const bool is_near = solve_newton(equations, state, {}, settings).converged &&
                       distance(equations, start, state) < same_state;
  return is_near ? std::optional(std::move(state)) : std::nullopt;
}

std::optional<State> continue_from_conduction(Equations& equations, const NewtonSettings& last,
                                              SteadyStages& stages);

/// Raises Ra on the coarse level, and finishes with a few Newton steps here (nested iteration). Returns
/// nothing unless the two levels agree so well that the stages here would have led the same way.
std::optional<State> from_coarse_level(Equations& equations, const NewtonSettings& last,
                                       SteadyStages& stages) {
  // This tolerance is below the distance between the levels.
  constexpr double coarse_tolerance = 1e-2;
  std::optional<State> rough;
  try {
    if (Equations* const coarse = equations.coarse_level()) {
      SteadyStages unsaved(*coarse, stages.monitor(), false);
      rough = continue_from_conduction(*coarse, {.tolerance = coarse_tolerance}, unsaved);
    }
  } catch (const SolveError&) {
    // The coarse level need not resolve the flow.
  } catch (const InputError&) {
    // The walls' data need not be finite at the nodes of the coarse level.
  }
  if (!rough) return std::nullopt;
  const Equations& coarse = *equations.coarse_level();
  suggest_flow(*coarse.layout().space(0), coarse.discretization().flow().nodal_velocity(rough->flow),
               equations);
  return converge(equations, transfer(coarse, rough->scalars, equations), last, stages);
}

/// Returns the share of the buoyancy at which the flow is about as fast as diffusion. Newton's method reaches
/// that far from conduction, which gets a flow to start from.
double first_share(Equations& equations, State& conduction) {
  // With inertia the whole flow is hard to find. That of so small a share creeps, and grows in proportion to
  // it.
  constexpr double creeping = 1e-9;
  const double share = equations.model().has_pointwise_drag() ? 1 : creeping;
  const ScopeExit whole_at_end([&] { equations.buoyancy_share.set(1); });
  // No share holds back the flow that the walls drive, so the first state has that in it.
  // Without buoyancy and inertia that state is the answer.
  const bool is_forced = share == 1 && !has_buoyancy(equations);
  if ((is_forced || !equations.has_plain_transport()) &&
      !equations.problem().is_stirred_by_buoyancy_alone()) {
    equations.buoyancy_share.set(creeping);
    equations.solve_flow(conduction);
    equations.solve_transport(conduction);
    if (is_forced) return 1;
  }
  equations.buoyancy_share.set(share);
  equations.solve_flow(conduction, reduction_of_warm_start);
  const Scales scales = scales_of(equations, conduction);
  const double turnover_rate =
      scales.turnover_rate / (equations.problem().is_stirred_by_buoyancy_alone() ? share : 1);
  return std::min(1.0, scales.diffusion_rate / turnover_rate);
}

/// Runs Newton's method at rising Rayleigh numbers from conduction. Returns nothing if the branch is lost.
std::optional<State> continue_from_conduction(Equations& equations, const NewtonSettings& last,
                                              SteadyStages& stages) {
  // Ra grows by the factor `boldest` in a stage, or by the square root of a factor that failed. Below
  // `most_timid` the branch has a fold or an end. Forty stages pass any Ra that a mesh can resolve.
  constexpr double boldest = 4, most_timid = 1.02;
  constexpr int most_stages = 40;
  double reached = stages.last().kind == raising ? stages.last().share : 0;
  double share = std::min(1.0, boldest * reached);
  State state;
  if (reached > 0) {
    state = state_of(equations, stages.last().scalars);
  } else {
    if (auto nested = from_coarse_level(equations, last, stages)) return nested;
    try {
      state = conduction_state(equations);
      share = first_share(equations, state);
    } catch (const StateOutOfRange&) {
      // A flow may carry off what would run away in a fluid at rest.
      if (equations.has_plain_transport()) throw;
      return std::nullopt;
    }
  }

  // The full buoyancy is restored, since a coarse level is used again after it has failed here.
  const ScopeExit whole_at_end([&] { equations.buoyancy_share.set(1); });
  double growth = boldest;
  for (int attempt = 0; attempt < most_stages && growth > most_timid && reached < 1; ++attempt) {
    equations.buoyancy_share.set(share);
    stages.monitor().progress(
        fmt::format("Newton at Ra = {:.6g}", equations.problem().scalars[0].buoyancy.value()));
    // A stage need only bring the next within the longest step. Both figures were fitted by trial.
    const NewtonSettings on_the_way{.tolerance = 0.3, .forcing = 0.03};
    if (solve_newton(equations, state, {}, share < 1 ? on_the_way : last).converged) {
      reached = share;
      if (reached < 1) stages.reach(raising, state.scalars, reached);
      share = std::min(1.0, growth * reached);
    } else if (reached > 0) {
      growth = std::sqrt(share / reached);
      share = growth * reached;
    } else {
      share /= boldest;
    }
  }
  return reached == 1 ? std::optional(std::move(state)) : std::nullopt;
}

/// Steps in pseudo-time with a loose tolerance, and whenever the motion has slowed down asks Newton's method
/// where it is heading. A stable state is accepted as soon as the steps are near it; any other only once the
/// steps have all but arrived, because they may yet be carried past.
SteadyResult pseudo_transient(Equations& equations, const State& start, SpectrumWish wish,
                              SteadyStages& stages, bool is_careful = false) {
  // At this tolerance a period of an oscillation takes some dozens of steps, so a flow that settles at all
  // has by then.
  constexpr int most_steps = 1500;
  // Pseudo-time stepping only chooses the basin, and Newton's method gives the digits.
  const Stepping loosely{.tolerance = 5e-4, .forcing = is_careful ? 1e-8 : 1e-4};
  // Within `near` of a state its linear stability decides, and two states within `arrived` count as one.
  constexpr double near = 0.01, arrived = 1e-6;
  // Newton's method is asked whenever the motion has slowed by this factor, and may not leave the
  // neighbourhood.
  constexpr double slowing = 4;
  const NewtonSettings nearby{.longest_step = 10 * near};
  Monitor& monitor = stages.monitor();
  const CaseUnits units = equations.problem().case_units();
  const double start_scale = std::max(
      equations.norm(start.scalars).largest_scale(),
      equations
          .norm(equations.has_plain_transport() ? std::optional<View>(conduction_state(equations).scalars)
                                                : std::nullopt)
          .largest_scale());
  TimeStepper stepper(equations, loosely);
  stepper.start_from(start);
  std::optional<SteadyResult> candidate;
  double top_speed = 0;
  double closest = 1;
  while (stepper.steps() < most_steps) {
    stepper.advance();
    const State& now = stepper.state();
    const double speed = equations.norm().rms(now.rate);
    monitor.progress(fmt::format("pseudo-time step {}: t = {}, rate {}", stepper.steps(),
                                 describe_time(now.time, units), describe_rate(speed, units)));
    if (equations.norm(now.scalars).largest_scale() > blow_up_factor * start_scale)
      give_up(
          equations,
          "the " + equations.problem().scalar_fields() + " blew up" +
              (equations.model().has_coupled_scalars ? ", as a source that runs away would make it" : ""));

    stages.reach(pseudo_time_stepping, now.scalars);
    top_speed = std::max(top_speed, speed);
    if (speed <= top_speed / slowing || stepper.last_change() <= arrived * start_scale) {
      top_speed = speed;
      State aim{.scalars = now.scalars, .flow = now.flow};
      if (solve_newton(equations, aim, {}, nearby).converged &&
          (!candidate || distance(equations, aim, candidate->state) > arrived)) {
        candidate = SteadyResult{std::move(aim)};
        closest = 1;
      }
    }
    if (!candidate) continue;
    // The discrete flow lets a free level drift a little.
    State levelled{.scalars = now.scalars};
    equations.free_levels().restore(levelled.scalars);
    const double gap = distance(equations, levelled, candidate->state);
    closest = std::min(closest, gap);
    // So narrow a miss may be the fault of the linear solves, whose errors need not keep the start's
    // symmetry.
    const bool has_missed_narrowly = closest < near / 10 && gap > 3 * closest;
    if (!is_careful && has_missed_narrowly) return pseudo_transient(equations, start, wish, stages, true);
    if (gap < near && !candidate->spectrum && candidate->stability_failure.empty())
      candidate = with_modes(equations, std::move(candidate->state), wish, monitor);
    if (gap < arrived || (gap < near && candidate->is_stable())) return std::move(*candidate);
  }
  give_up(equations, fmt::format("time evolution has not settled after {} steps, at t = {}", most_steps,
                                 describe_time(stepper.state().time, units)));
}

SteadyResult leave_unstable_states(Equations& equations, SteadyResult result, SpectrumWish wish,
                                   SteadyStages& stages) {
  // Time evolution mostly ends in an unstable state only while it keeps a symmetry, and a box has few.
  constexpr int most_departures = 6;
  while (result.spectrum && !result.spectrum->is_stable()) {
    const int departure = stages.last().departures;
    stages.depart();
    if (departure >= most_departures) give_up(equations, "every state that was reached is unstable");
    stages.monitor().note(
        fmt::format("{} is unstable (growth rate {}), so it was left along its growing mode",
                    departure == 0 ? "the steady state that conduction leads to" : "the next state",
                    describe_rate(result.spectrum->growth_rate(), equations.problem().case_units())));
    State start = std::move(result.state);
    // The kick is small enough to stay on the unstable manifold, and larger than what counts as near a state.
    constexpr double kick = 0.03;
    const Norm norm = equations.norm(start.scalars);
    const Vector& mode = result.spectrum->modes[0].real;
    const bool are_alike = equations.row_weights(start.scalars).empty();
    add_scaled(start.scalars, kick * (are_alike ? norm.largest_scale() : 1 / norm.max(mode)), mode);
    result = pseudo_transient(equations, start, wish, stages);
  }
  return result;
}

SteadyResult warned(SteadyResult result, const CaseUnits& units, Monitor& monitor) {
  if (!result.spectrum || result.spectrum->is_stable()) return result;
  const Spectrum& spectrum = *result.spectrum;
  monitor.warn(fmt::format(
      "this steady state is unstable: a disturbance grows at the rate {}{}, so no experiment would show it; "
      "leave out 'initial', or add initial.noise, to find a stable one",
      describe_rate(spectrum.growth_rate(), units),
      spectrum.frequency() > 0
          ? " and oscillates at the frequency " + describe_rate(spectrum.frequency(), units)
          : ""));
  return result;
}

/// Returns the first steady state that the solve reaches, stable or not, with its spectrum.
SteadyResult first_state(Equations& equations, SpectrumWish wish, SteadyStages& stages) {
  const SteadyStage resumed = stages.last();
  if (resumed.kind == pseudo_time_stepping)
    return pseudo_transient(equations, state_of(equations, resumed.scalars), wish, stages);
  std::optional<State> state;
  if (resumed.kind == converging || resumed.kind == found)
    state = converge(equations, resumed.scalars, {}, stages);
  if (!state && !equations.problem().has_start()) state = continue_from_conduction(equations, {}, stages);
  if (!state) return pseudo_transient(equations, initial_state(equations), wish, stages);
  stages.reach(found, state->scalars);
  return with_modes(equations, std::move(*state), wish, stages.monitor());
}

}  // namespace

SteadyResult solve_steady(Equations& equations, int modes, SteadyStages& stages, double tolerance) {
  if (equations.problem().scalars.empty()) return {{.flow = equations.flow_of({}, 0, {})}};
  SteadyResult result = first_state(equations, {modes, tolerance}, stages);
  result = equations.problem().has_start()
               ? warned(std::move(result), equations.problem().case_units(), stages.monitor())
               : leave_unstable_states(equations, std::move(result), {modes, tolerance}, stages);
  if (stages.last().kind != found) stages.reach(found, result.state.scalars);
  result.used_pseudo_time = stages.last().used_pseudo_time;
  return result;
}

SteadyResult solve_steady(Equations& equations, int modes, Monitor& monitor) {
  SteadyStages unsaved(equations, monitor, false);
  return solve_steady(equations, modes, unsaved);
}

std::optional<State> follow_conduction(Equations& equations, Monitor& monitor) {
  SteadyStages unsaved(equations, monitor, false);
  return continue_from_conduction(equations, {}, unsaved);
}

State evolve_to_steady(Equations& equations, Vector scalars, Monitor& monitor) {
  SteadyStages unsaved(equations, monitor, false);
  return pseudo_transient(equations, state_of(equations, std::move(scalars)), {1, rough_tolerance}, unsaved)
      .state;
}

State refine_steady(Equations& equations, Vector scalars, SteadyStages& stages, double tolerance) {
  if (equations.problem().scalars.empty()) return {.flow = equations.flow_of({}, 0, {})};
  State state =
      state_of(equations, stages.last().kind == none ? std::move(scalars) : Vector(stages.last().scalars));
  const NewtonSettings settings{.tolerance = tolerance, .observe = [&](const State& iterate) {
                                  stages.reach(converging, iterate.scalars);
                                }};
  if (stages.last().kind == pseudo_time_stepping || !solve_newton(equations, state, {}, settings).converged) {
    // Without buoyancy there is no branch to keep to.
    auto afresh =
        has_buoyancy(equations) ? std::nullopt : continue_from_conduction(equations, settings, stages);
    state = afresh ? std::move(*afresh) : pseudo_transient(equations, state, {}, stages).state;
  }
  stages.reach(found, state.scalars);
  return state;
}

SteadyResult with_spectrum(State steady, const std::function<Spectrum(const State&)>& analyse) {
  SteadyResult result{std::move(steady)};
  try {
    result.spectrum = analyse(result.state);
  } catch (const SolveError& error) {
    result.stability_failure = split(error.what(), '\n')[0];
  }
  return result;
}

SteadyResult assess_stability(Equations& equations, State steady, int modes, Monitor& monitor) {
  return warned(with_modes(equations, std::move(steady), {modes}, monitor), equations.problem().case_units(),
                monitor);
}

}  // namespace lapwood
