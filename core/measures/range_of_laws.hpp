#pragma once

#include "core/equations/state.hpp"

namespace lapwood {

/// Throws SolveError, with the place and the time, if a state leaves the range in which the laws hold, in the
/// rock or in a well. What a front overshoots beyond the bounds of its data does not count.
void require_range_of_laws(const Discretization& discretization, const State& state);

}  // namespace lapwood
