#pragma once

#include "core/measures/walls.hpp"

namespace lapwood {

/// Returns a warning for each wall through which fluid enters although the case does not say what it brings.
std::vector<std::string> open_inlet_warnings(const Equations& equations, const BoundaryFlows& fluxes);

/// Returns a warning for each scalar of a time run that has no start of its own, where the default is seldom
/// what users mean.
std::vector<std::string> default_start_warnings(const Equations& equations, const State& start);

}  // namespace lapwood
