#include "core/drivers/transient.hpp"

#include <fmt/format.h>

#include "core/audit/pulses.hpp"
#include "core/drivers/time_stepper.hpp"
#include "core/equations/start.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// Tells whether the data have a pulse or a breakpoint to come. Rest before a pulse is no steady state.
bool has_pulse_ahead(const Problem& problem, double time, const Stops& stops) {
  // With no end time, the search covers what error-controlled steps could reach in twenty doublings.
  constexpr double horizon = 1e6;
  const double end = stops.end_time.value_or(horizon * time);
  return time < end &&
         (next_breakpoint(problem, time, end) || (stops.end_time && datum_with_pulse(problem, {time, end})));
}

bool is_steady(const TimeStepper& stepper, const Stops& stops, const Problem& problem) {
  return stepper.steps() > 0 && !stepper.is_warming_up() &&
         stepper.last_change() < stops.steady_tolerance.value_or(0) &&
         !has_pulse_ahead(problem, stepper.state().time, stops);
}

bool has_ended(const TimeStepper& stepper, const Stops& stops, const Problem& problem) {
  return is_steady(stepper, stops, problem) || stepper.steps() == stops.steps ||
         stepper.state().time == stops.end_time;
}

/// Warns if a datum has a pulse within the step, and says whether it warned.
bool warn_of_pulse(const Problem& problem, Interval step, Monitor& monitor) {
  const auto datum = datum_with_pulse(problem, step);
  if (datum)
    monitor.warn(
        fmt::format("solve.dt is too long for {}, which comes and goes between t = {} and {}; lower it, or "
                    "leave it out for error-controlled steps",
                    datum->origin().key, describe_time(step.lower, problem.case_units()),
                    describe_time(step.upper, problem.case_units())));
  return datum.has_value();
}

void require_not_beyond(const TimeStepper& stepper, const Stops& stops, const CaseUnits& units) {
  if (stepper.steps() > stops.steps.value_or(stepper.steps()) ||
      stepper.state().time > stops.end_time.value_or(stepper.state().time))
    throw InputError({.key = "--resume"},
                     fmt::format("the checkpoint is at step {}, t = {}, beyond the end of this run",
                                 stepper.steps(), describe_time(stepper.state().time, units)),
                     "raise solve.steps or solve.end_time, or start afresh with --overwrite");
}

/// Steps that are too long for an extrapolated buoyancy stay bounded, but swing in a way that the flow does
/// not.
class SwingWatch {
 public:
  void check(const TimeStepper& stepper, Monitor& monitor) {
    // The swings that follow a sudden start fade by this factor within a window of steps.
    constexpr int window = 12;
    constexpr double fading = 10;
    swings_ += stepper.has_swerved() ? 1 : 0;
    largest_ = std::max(largest_, stepper.last_change());
    if (stepper.steps() % window != 0) return;
    const bool lasts = fading * largest_ > largest_before_;
    largest_before_ = std::exchange(largest_, 0);
    if (2 * std::exchange(swings_, 0) >= window && lasts)
      monitor.warn(
          "solve.dt is too long for the semi-implicit scheme: the fields swing from step to step, and the "
          "results may be far off; lower solve.dt, leave it out, or use solve.scheme: bdf2");
  }

 private:
  int swings_ = 0;
  double largest_ = 0, largest_before_ = infinity;
};

}  // namespace

TransientResult solve_transient(Equations& equations, const Stepping& stepping, const Stops& stops,
                                Monitor& monitor, const StepObserver& observe) {
  // A run that waits for a steady state alone must end even if none comes.
  const int most_steps_to_steady = stepping.scheme == TimeScheme::imex ? 200'000 : 20'000;
  const Problem& problem = equations.problem();
  const CaseUnits units = problem.case_units();
  TimeStepper stepper(equations, stepping);
  const Serializer serialize = [&](Archive& archive) { stepper.serialize(archive); };
  if (monitor.resume(serialize)) {
    require_not_beyond(stepper, stops, units);
  } else {
    State start = initial_state(equations);
    equations.start_flow(start);
    if (observe) observe(start, 0, false);
    stepper.start_from(std::move(start));
  }
  // A manufactured solution tells its own error.
  bool watches_pulses = stepping.dt && !problem.exact;
  SwingWatch swings;
  CostWatch cost(equations, stepper.state().time);
  while (!has_ended(stepper, stops, problem)) {
    if (!stops.steps && !stops.end_time && stepper.steps() >= most_steps_to_steady)
      throw SolveError(
          fmt::format("no steady state after {} steps: the last changed the {} by {:.1e}\n"
                      "  remedy: the flow may be unsteady; give solve.end_time or solve.steps",
                      stepper.steps(), problem.scalar_fields(), stepper.last_change()));
    {
      const ScopeExit finish_the_step = delay_interrupt();
      const double before = stepper.state().time;
      stepper.advance(stops.end_time.value_or(infinity));
      if (watches_pulses) watches_pulses = !warn_of_pulse(problem, {before, stepper.state().time}, monitor);
      if (stepping.scheme == TimeScheme::semi_implicit && stepping.dt) swings.check(stepper, monitor);
      if (observe) observe(stepper.state(), stepper.steps(), has_ended(stepper, stops, problem));
      if (const auto advice =
              stepping.scheme != TimeScheme::imex ? cost.check(stepper.state()) : std::nullopt)
        monitor.note(*advice);
    }
    monitor.progress(fmt::format("step {}: t = {}, change {:.1e}", stepper.steps(),
                                 describe_time(stepper.state().time, units), stepper.last_change()));
    monitor.offer_checkpoint({stepper.steps(), has_ended(stepper, stops, problem), equations.layout(),
                              stepper.state().scalars, serialize});
  }
  if (stops.steady_tolerance && !is_steady(stepper, stops, problem))
    monitor.warn(
        fmt::format("the run stopped before it was steady: its last step changed the {} by "
                    "{:.1e}; raise solve.steps or solve.end_time",
                    problem.scalar_fields(), stepper.last_change()));
  return {stepper.state(), stepper.steps()};
}

}  // namespace lapwood
