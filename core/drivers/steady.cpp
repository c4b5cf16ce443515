#include "core/drivers/steady.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/algebra/vectors.hpp"
#include "core/drivers/newton.hpp"
#include "core/drivers/time_stepper.hpp"
#include "core/equations/scales.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

[[noreturn]] void give_up(const System& system, const std::string& cause) {
  throw SolveError(fmt::format(
      "no steady state was found: {}\n  remedy: if the mesh is too coarse for this Rayleigh number, {}. If "
      "the flow is "
      "unsteady, use solve.kind: transient, or follow an unstable branch with solve.kind: continuation",
      cause, remedy_of_coarse_mesh(system.discretization())));
}

double distance(const System& system, const State& a, const State& b) {
  return system.rms(combination(1, a.temperature, -1, b.temperature)) /
         system.temperature_scale(b.temperature);
}

SteadyResult with_spectrum(System& system, State state, int modes, Monitor& monitor) {
  SteadyResult result{std::move(state)};
  if (modes == 0 || !system.has_free_temperatures()) return result;
  monitor.progress("linear stability");
  result.spectrum = linear_stability(system, result.state, modes);
  return result;
}

/// Newton's method at one Rayleigh number after another, from conduction up. Empty if the branch is lost.
std::optional<State> raise_rayleigh(System& system, Monitor& monitor) {
  const double target = system.rayleigh();
  State state = system.conduction_state();
  system.solve_flow(state);
  const Scales scales = scales_of(system, state);
  // Newton's method reaches from conduction to where the flow is about as fast as diffusion.
  double share = std::min(1.0, scales.diffusion_rate / scales.turnover_rate);
  double reached = 0;
  double growth = 4;
  for (int attempt = 0; attempt < 40 && growth > 1.02 && reached < 1; ++attempt) {
    system.set_rayleigh(share * target);
    monitor.progress(fmt::format("Newton at Ra = {:.6g}", system.rayleigh()));
    const NewtonSettings on_the_way{.tolerance = 0.3, .forcing = 0.03};
    if (solve_newton(system, state, {}, share < 1 ? on_the_way : NewtonSettings{}).converged) {
      reached = share;
      share = std::min(1.0, growth * reached);
    } else if (reached > 0) {
      growth = std::sqrt(share / reached);
      share = growth * reached;
    } else {
      share /= 4;
    }
  }
  system.set_rayleigh(target);
  return reached == 1 ? std::optional(std::move(state)) : std::nullopt;
}

/// Marches in time, loosely but faithfully, and whenever the motion has slowed down asks Newton's method
/// where it is heading. A stable state is accepted as soon as the march is near it; any other only once the
/// march has all but arrived, because it may yet be carried past.
SteadyResult follow_in_time(System& system, const State& start, int modes, Monitor& monitor,
                            bool is_careful = false) {
  constexpr int most_steps = 1500;
  constexpr double near = 0.01;
  constexpr double arrived = 1e-6;
  const CaseUnits units = system.problem().case_units();
  const double start_scale = std::max(system.temperature_scale(start.temperature),
                                      system.temperature_scale(system.conduction_state().temperature));
  TimeStepper stepper(system, {.tolerance = 5e-4, .forcing = is_careful ? 1e-8 : 1e-4});
  stepper.start_from(start);
  std::optional<SteadyResult> candidate;
  double top_speed = 0;
  double closest = 1;
  while (stepper.steps() < most_steps) {
    stepper.advance();
    const State& now = stepper.state();
    const double speed = system.rms(now.rate);
    monitor.progress(fmt::format("pseudo-time step {}: t = {}, rate {}", stepper.steps(),
                                 describe_time(now.time, units), describe_rate(speed, units)));
    if (system.temperature_scale(now.temperature) > 100 * start_scale)
      give_up(system, "the temperature blew up");

    top_speed = std::max(top_speed, speed);
    if (speed <= top_speed / 4 || stepper.last_change() <= arrived * start_scale) {
      top_speed = speed;
      State aim{.temperature = now.temperature, .flow = now.flow};
      if (solve_newton(system, aim, {}, {.reach = 0.1}).converged &&
          (!candidate || distance(system, aim, candidate->state) > arrived)) {
        candidate = SteadyResult{std::move(aim)};
        closest = 1;
      }
    }
    if (!candidate) continue;
    const double gap = distance(system, now, candidate->state);
    closest = std::min(closest, gap);
    // So narrow a miss may be the fault of the linear solves, whose errors need not keep the start's
    // symmetry.
    if (!is_careful && closest < near / 10 && gap > 3 * closest)
      return follow_in_time(system, start, modes, monitor, true);
    if (gap < near && !candidate->spectrum)
      candidate = with_spectrum(system, std::move(candidate->state), modes, monitor);
    if (gap < arrived || (gap < near && candidate->spectrum && candidate->spectrum->is_stable()))
      return {std::move(candidate->state), std::move(candidate->spectrum), true};
  }
  give_up(system, fmt::format("time evolution has not settled after {} steps, at t = {}", most_steps,
                              describe_time(stepper.state().time, units)));
}

SteadyResult leave_unstable_states(System& system, SteadyResult result, int modes, Monitor& monitor) {
  constexpr int most_departures = 6;
  for (int departure = 0; result.spectrum && !result.spectrum->is_stable(); ++departure) {
    if (departure == most_departures) give_up(system, "every state that was reached is unstable");
    monitor.note(fmt::format("{} is unstable (growth rate {}), so it was left along its growing mode",
                             departure == 0 ? "the steady state that conduction leads to" : "the next state",
                             describe_rate(result.spectrum->growth_rate(), system.problem().case_units())));
    State start = std::move(result.state);
    add_scaled(start.temperature, 0.03 * system.temperature_scale(start.temperature),
               result.spectrum->modes[0].real);
    result = follow_in_time(system, start, modes, monitor);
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

}  // namespace

SteadyResult solve_steady(System& system, int modes, Monitor& monitor) {
  if (system.problem().has_start())
    return warned(follow_in_time(system, system.initial_state(), modes, monitor),
                  system.problem().case_units(), monitor);
  auto raised = raise_rayleigh(system, monitor);
  SteadyResult first = raised ? with_spectrum(system, std::move(*raised), modes, monitor)
                              : follow_in_time(system, system.initial_state(), modes, monitor);
  return leave_unstable_states(system, std::move(first), modes, monitor);
}

State refine_steady(System& system, Vector temperature, Monitor& monitor) {
  State state{.temperature = std::move(temperature)};
  system.move_to_time(state, 0);
  if (solve_newton(system, state, {}, {}).converged) return state;
  return follow_in_time(system, state, 0, monitor).state;
}

SteadyResult assess_stability(System& system, State steady, int modes, Monitor& monitor) {
  return warned(with_spectrum(system, std::move(steady), modes, monitor), system.problem().case_units(),
                monitor);
}

}  // namespace lapwood
