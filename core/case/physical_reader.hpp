#pragma once

#include "core/case/values.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// A solute without molecular diffusion has the scales of one with this diffusivity, in m^2/s: that of salts
/// in water.
inline constexpr double reference_diffusivity = 1e-9;

/// The functions below serve a case in SI units, and stand in the order in which they are needed.

/// Defines year, day and darcy.
void define_si_constants(ValueReader& read);

/// Shrinks the domain to a height of 1, and returns that height in metres.
double normalise_height(const Node& physical, const ValueReader& read, Domain& domain);

/// Sets the problem's units from the reference values of a rock that varies, and with them the units and the
/// Rayleigh and Lewis numbers of its scalars. Defines hot and cold.
void read_materials(const Node& document, ValueReader& read, Problem& problem);

/// Returns the saturated rock's heat capacity over the fluid's, from the porosity and the grains' rho c.
Expression capacity_ratio(const Expression& porosity, const Expression& of_grains, const Units& units);

/// Warns of each parameter that was converted as a temperature, but may be meant as a difference.
void warn_of_temperatures_in_formulas(const Node& document, const ValueReader& read,
                                      std::vector<std::string>& warnings);

/// Refuses wall temperatures that are plainly not in the unit of physical.temperatures.
void check_wall_temperatures(const Problem& problem);

}  // namespace lapwood
