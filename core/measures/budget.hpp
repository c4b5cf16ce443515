#pragma once

#include "core/measures/walls.hpp"

namespace lapwood {

/// Returns what the terms of a scalar's balance add up to, as a share of the largest. The terms are what
/// crosses each wall and each well, what is made and what is stored.
double imbalance_of(Equations& equations, const State& state, int block, const BoundaryFlows& flows);

/// Returns the imbalance of each scalar and of the water. Where the run has a budget, it also returns the
/// rates at which they are made and stored.
Quantities balance_quantities(Equations& equations, const State& state, const BoundaryFlows& flows);

/// Returns the budget in the case's units, with a row for each term of each balance. A term has its last
/// rate, and its total over the time series if that has it.
Table budget_table(const Problem& problem, const Quantities& last, const Table& series);

}  // namespace lapwood
