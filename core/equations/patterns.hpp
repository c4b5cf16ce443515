#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// So many cells along each horizontal axis of the box round the domain.
using Pattern = std::array<int, 2>;

/// Those that would grow in a plain layer as top-heavy as this state, the first to set in first.
std::vector<Pattern> growing_patterns(const Equations& equations, const State& state, double gain = 1);

/// Those that are worth a try as starts.
std::vector<Pattern> patterns_of_cells(const Equations& equations, const State& conduction);

/// The same in every scalar, and zero at the fixed nodes.
Vector shape_of(const Pattern& pattern, const Equations& equations);

}  // namespace lapwood
