#include "core/drivers/picard.hpp"

#include <fmt/format.h>

#include "core/algebra/vectors.hpp"

namespace lapwood {

double picard_pass(System& system, State& state, const TimeDerivative& derivative) {
  Vector change = state.temperature;
  system.solve_flow(state);
  system.solve_heat(state, derivative);
  add_scaled(change, -1, state.temperature);
  return system.layout().max_abs(change) / system.temperature_scale(state.temperature);
}

PicardResult solve_picard(System& system, std::optional<int> passes, Monitor& monitor) {
  constexpr int most_passes = 500;
  constexpr int patience = 40;
  PicardResult result{system.initial_state()};
  double change = 0;
  double least_change = infinity;
  for (int best_pass = 0;
       passes ? result.passes < *passes : result.passes < std::min(most_passes, best_pass + patience);) {
    change = picard_pass(system, result.state);
    ++result.passes;
    if (change <= picard_tolerance) return result;
    if (change < 0.99 * least_change) {
      least_change = change;
      best_pass = result.passes;
    }
    monitor.progress(fmt::format("Picard pass {}: change {:.1e}", result.passes, change));
  }
  const std::string cause = fmt::format(
      "the Picard iteration is unconverged: pass {} still changed the temperature by {:.1e} of its range",
      result.passes, change);
  const std::string remedy = "solve.kind: steady gives the converged state";
  if (!passes) throw SolveError(cause + "\n  remedy: " + remedy);
  monitor.warn(cause + "; " + remedy);
  return result;
}

}  // namespace lapwood
