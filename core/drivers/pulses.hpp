#pragma once

#include "core/model/problem.hpp"

namespace lapwood {

/// Error control sees the data at the ends of a step alone, and would stride over a pulse between them. This
/// is the longest step from `time`, up to `dt`, within which no datum goes beyond its values at the ends. The
/// data are sampled every `spacing`, at a lattice of points over the domain.
double step_without_pulses(const Problem& problem, double time, double dt, double spacing);

}  // namespace lapwood
