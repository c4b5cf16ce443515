#pragma once

#include "core/case/values.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// For a case in SI units, in the order in which they are needed.

/// Defines year, day and darcy.
void define_si_constants(ValueReader& read);

/// Shrinks the domain to a height of 1, and returns that height in metres.
double normalise_height(const Node& physical, const ValueReader& read, Domain& domain);

/// The materials, with the reference values of a rock that varies. Defines hot and cold.
Materials read_materials(const Node& document, const Domain& domain, ValueReader& read);

/// Refuses wall temperatures that are plainly not in the unit of physical.temperatures.
void check_wall_temperatures(const Problem& problem);

}  // namespace lapwood
