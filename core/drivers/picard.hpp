#pragma once

#include "core/drivers/monitor.hpp"
#include "core/equations/equations.hpp"

namespace lapwood {

struct PicardResult {
  State state;
  int passes = 0;
};

/// Solves for the flow and then for the steady temperature, pass after pass, until nothing changes.
/// Stopping short after the given number of `passes` is a warning; without one it is a SolveError.
PicardResult solve_picard(System& system, std::optional<int> passes, Monitor& monitor);

/// One such pass. Returns the largest change of the temperature, as a share of its scale.
double picard_pass(System& system, State& state, const TimeDerivative& derivative = {});

inline constexpr double picard_tolerance = 1e-10;

}  // namespace lapwood
