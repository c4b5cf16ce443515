#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// Whether heavier fluid lies on lighter anywhere.
bool is_top_heavy(const Equations& equations, const State& state);

/// Throws SolveError unless the fluid can rest in this state, also with the `others` for Rayleigh numbers,
/// and those that the equations have can unsettle it. Returns a warning if it only nearly rests.
std::optional<std::string> require_possible_onset(Equations& equations, const State& conduction,
                                                  Vector others);

}  // namespace lapwood
