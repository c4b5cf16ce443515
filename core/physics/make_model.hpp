#pragma once

#include "core/model/model.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// Returns the equations that all the laws of a problem make together.
Model make_model(const Problem& problem);

/// Returns the model without the storage of fluid. It has the same steady states.
Model steady_part_of(Model model);

/// Returns whether a wall gives the whole velocity, or the model takes its derivatives. The pressure
/// formulation supports neither.
bool needs_whole_velocity(const Problem& problem);

}  // namespace lapwood
