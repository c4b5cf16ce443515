#pragma once

#include "core/measures/walls.hpp"

namespace lapwood {

/// Returns max_speed and divergence_l2, the mean of each scalar, and the balances.
Quantities volume_quantities(Equations& equations, const State& state, const BoundaryFlows& fluxes);

/// Returns the integrals that the case asks for, in its own units.
Quantities named_integrals(const Discretization& discretization, const State& state);

/// Returns the distances from the manufactured solution, or nothing if the problem has none.
Quantities error_norms(const Equations& equations, const State& state);

}  // namespace lapwood
