#pragma once

#include "core/measures/walls.hpp"

namespace lapwood {

/// max_speed and divergence_l2, and the mean and the imbalance of each scalar.
Quantities volume_quantities(Equations& equations, const State& state, const WallFluxes& fluxes);

/// The distances from the manufactured solution; nothing if the problem has none.
Quantities error_norms(const Equations& equations, const State& state);

}  // namespace lapwood
