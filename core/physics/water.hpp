#pragma once

#include "core/model/site.hpp"

namespace lapwood {

inline constexpr double zero_celsius = 273.15, one_atmosphere = 101325;

/// These are the properties of liquid water, in SI units.
struct Water {
  Expression density, enthalpy, viscosity;
};

/// Returns the properties at an absolute temperature in K and an absolute pressure in Pa.
Water liquid_water(const Expression& temperature, const Expression& pressure);

/// Returns the conditions under which those properties hold.
std::vector<RangeOfLaws> range_of_liquid_water(const Expression& temperature, const Expression& pressure);

Expression saturation_pressure(const Expression& temperature);

}  // namespace lapwood
