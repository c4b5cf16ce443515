#pragma once

#include "core/case/values.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// Returns whether a case says `fluid: water`.
bool is_real_water(const Node& physical, const ValueReader& read);

/// Sets the density, the viscosity and the heat capacity among the units to those of cold water at the
/// reference pressure. The range of temperatures must be known.
void read_reference_water(const Node& physical, const ValueReader& read, Units& units);

/// Reads a fluid whose density varies, with the buoyancy that follows, once the units are known. The reader
/// must know the fields. Returns the viscosity of real water, over that of the reference fluid.
std::optional<Expression> read_real_fluid(const Node& document, const ValueReader& read, Problem& problem);

}  // namespace lapwood
