#pragma once

#include "core/measures/walls.hpp"

namespace lapwood {

/// mean_temperature, max_speed, divergence_l2 and heat_imbalance.
Quantities volume_quantities(Equations& equations, const State& state, const std::vector<WallHeat>& walls);

/// The distances from the manufactured solution; nothing if the problem has none.
Quantities error_norms(const Equations& equations, const State& state);

}  // namespace lapwood
