#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// A steady state that is none of the known ones, if Newton's method finds one from this start.
std::optional<State> solve_deflated(Equations& equations, Vector start, const std::vector<Vector>& known);

}  // namespace lapwood
