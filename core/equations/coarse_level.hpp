#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// The same problem with about half the nodes along each axis: a lower degree, or else larger cells. What it
/// finds is only ever a start for the equations themselves. Null if they are too small to gain from one, or
/// if the problem does not fit on it.
std::unique_ptr<Equations> make_coarse_level(const Equations& equations);

/// By how much the coarse level may misjudge the growth rate of a mode of this state, and so hide it.
/// Infinite where nothing bounds that.
double hidden_growth(const Equations& equations, const State& state, const Equations& coarse);

/// The scalars of one level at the nodes of another.
Vector transfer(const Equations& from, View scalars, const Equations& to);

}  // namespace lapwood
