#pragma once

#include "core/measures/walls.hpp"

namespace lapwood {

/// The sum of all that enters, is made and is stored of one scalar, over the largest of them.
double imbalance_of(Equations& equations, const State& state, int block, const std::vector<WallFlux>& walls);

/// max_speed and divergence_l2, and the mean and the imbalance of each scalar.
Quantities volume_quantities(Equations& equations, const State& state, const WallFluxes& fluxes);

/// The distances from the manufactured solution; nothing if the problem has none.
Quantities error_norms(const Equations& equations, const State& state);

}  // namespace lapwood
