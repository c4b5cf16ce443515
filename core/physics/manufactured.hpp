#pragma once

#include "core/model/problem.hpp"

namespace lapwood {

/// Makes `exact` solve the problem: sets the sources, the start, and velocity and temperature on every wall.
/// Throws InputError for a velocity that is not divergence-free.
void manufacture(Problem& problem, const ExactSolution& exact);

}  // namespace lapwood
