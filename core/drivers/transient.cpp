#include "core/drivers/transient.hpp"

#include <fmt/format.h>

#include "core/drivers/time_stepper.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

bool is_steady(const TimeStepper& stepper, const Stops& stops) {
  return stepper.steps() > 0 && !stepper.is_warming_up() &&
         stepper.last_change() < stops.steady_tolerance.value_or(0);
}

bool has_ended(const TimeStepper& stepper, const Stops& stops) {
  return is_steady(stepper, stops) || stepper.steps() == stops.steps ||
         stepper.state().time == stops.end_time;
}

void require_not_beyond(const TimeStepper& stepper, const Stops& stops, const CaseUnits& units) {
  if (stepper.steps() > stops.steps.value_or(stepper.steps()) ||
      stepper.state().time > stops.end_time.value_or(stepper.state().time))
    throw InputError({.key = "--resume"},
                     fmt::format("the checkpoint is at step {}, t = {}, beyond the end of this run",
                                 stepper.steps(), describe_time(stepper.state().time, units)),
                     "raise solve.steps or solve.end_time, or start afresh with --overwrite");
}

}  // namespace

TransientResult solve_transient(System& system, const Stepping& stepping, const Stops& stops,
                                Monitor& monitor, const StepObserver& observe) {
  // A run that waits for a steady state alone must end even if none comes.
  constexpr int most_steps_to_steady = 20000;
  const CaseUnits units = system.problem().case_units();
  TimeStepper stepper(system, stepping);
  const Keep keep = [&](Archive& archive) { stepper.keep(archive); };
  if (monitor.resume(keep)) {
    require_not_beyond(stepper, stops, units);
  } else {
    State start = system.initial_state();
    system.solve_flow(start);
    if (observe) observe(start, 0);
    stepper.start_from(std::move(start));
  }
  while (!has_ended(stepper, stops)) {
    if (!stops.steps && !stops.end_time && stepper.steps() >= most_steps_to_steady)
      throw SolveError(
          fmt::format("no steady state after {} steps: the last changed the temperature by {:.1e}\n"
                      "  remedy: the flow may be unsteady; give solve.end_time or solve.steps",
                      stepper.steps(), stepper.last_change()));
    {
      const InterruptDelay finish_the_step;
      stepper.advance(stops.end_time.value_or(std::numeric_limits<double>::infinity()));
      if (observe) observe(stepper.state(), stepper.steps());
    }
    monitor.progress(fmt::format("step {}: t = {}, change {:.1e}", stepper.steps(),
                                 describe_time(stepper.state().time, units), stepper.last_change()));
    monitor.reach(
        {stepper.steps(), has_ended(stepper, stops), system.layout(), stepper.state().temperature, keep});
  }
  if (stops.steady_tolerance && !is_steady(stepper, stops))
    monitor.warn(
        fmt::format("the run stopped before it was steady: its last step changed the temperature by "
                    "{:.1e}; raise solve.steps or solve.end_time",
                    stepper.last_change()));
  return {stepper.state(), stepper.steps()};
}

}  // namespace lapwood
