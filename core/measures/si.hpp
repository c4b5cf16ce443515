#pragma once

#include "core/measures/quantities.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// si.NAME for each quantity that has a unit; nothing for a case without units.
Quantities in_si_units(const Problem& problem, const Quantities& quantities);

/// rayleigh and scale.NAME, and the same as a sentence.
Quantities scale_quantities(const Problem& problem);
std::string describe_scales(const Problem& problem);

}  // namespace lapwood
