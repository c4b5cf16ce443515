#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// Whether scalars lie within what the equations allow, give or take this share of that range. A coarse mesh
/// has roots beyond.
using Plausibility = std::function<bool(View scalars, double slack)>;

/// A plausible steady state that is none of the known ones, if Newton's method finds one from this start.
std::optional<State> solve_deflated(Equations& equations, Vector start, const std::vector<Vector>& known,
                                    const Plausibility& is_plausible);

}  // namespace lapwood
