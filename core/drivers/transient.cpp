#include "core/drivers/transient.hpp"

#include <fmt/core.h>

#include "core/drivers/time_stepper.hpp"

namespace lapwood {

TransientResult solve_transient(System& system, const Stepping& stepping, const Stops& stops,
                                Monitor& monitor, const StepObserver& observe) {
  // A run that waits for a steady state alone must end even if none comes.
  constexpr int most_steps_to_steady = 20000;
  State start = system.initial_state();
  if (observe) {
    system.solve_flow(start);
    observe(start, 0);
  }
  TimeStepper stepper(system, std::move(start), stepping);
  while (true) {
    stepper.advance(stops.end_time.value_or(std::numeric_limits<double>::infinity()));
    const State& state = stepper.state();
    if (observe) observe(state, stepper.steps());
    monitor.progress(fmt::format("step {}: t = {:.6g}, change {:.1e}", stepper.steps(), state.time,
                                 stepper.last_change()));

    const bool is_steady =
        !stepper.is_warming_up() && stepper.last_change() < stops.steady_tolerance.value_or(0);
    if (is_steady) return {state, stepper.steps()};
    if (stepper.steps() == stops.steps || state.time == stops.end_time) break;
    if (!stops.steps && !stops.end_time && stepper.steps() == most_steps_to_steady)
      throw SolveError(
          fmt::format("no steady state after {} steps: the last changed the temperature by {:.1e}\n"
                      "  remedy: the flow may be unsteady; give solve.end_time or solve.steps",
                      stepper.steps(), stepper.last_change()));
  }
  if (stops.steady_tolerance)
    monitor.warn(
        fmt::format("the run stopped before it was steady: its last step changed the temperature by "
                    "{:.1e}; raise solve.steps or solve.end_time",
                    stepper.last_change()));
  return {stepper.state(), stepper.steps()};
}

}  // namespace lapwood
