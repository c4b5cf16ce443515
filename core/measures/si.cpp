#include "core/measures/si.hpp"

#include <fmt/format.h>

#include <map>

namespace lapwood {

Quantities in_si_units(const Problem& problem, const Quantities& quantities) {
  Quantities converted;
  if (!problem.units) return converted;
  const Units& units = *problem.units;
  for (const auto& [quantity, name, value] : quantities) {
    using enum Quantity::Unit;
    if (quantity.unit() == none) continue;
    const auto owner = std::ranges::find(problem.scalars, quantity.scalar, &Scalar::names);
    const ScalarUnits own = owner != problem.scalars.end() ? owner->units : ScalarUnits{};
    const std::map<Quantity::Unit, double> sizes{
        {scalar, own.size},
        {flux, own.flux},
        {flow, own.flux * std::pow(units.length, problem.dimension() - 1)},
        {velocity, units.velocity},
        {length, units.length},
        {pressure, units.pressure},
        {time, units.time},
        {rate, 1 / units.time}};
    Quantity si = quantity.with(&Quantity::is_si);
    // A Nusselt number with a unit is a heat flux.
    if (si.kind == Quantity::Kind::transfer_number) si.kind = Quantity::Kind::wall_flux;
    converted.set(si, (quantity.unit() == scalar ? own.zero : 0) + value * sizes.at(quantity.unit()));
  }
  return converted;
}

Quantities scale_quantities(const Problem& problem) {
  const Units& units = problem.units.value();
  Quantities scales;
  scales.set({Quantity::Kind::rayleigh}, problem.rayleigh());
  for (const auto& [which, size] : {std::pair{"length", units.length},
                                    {"time", units.time},
                                    {"velocity", units.velocity},
                                    {"temperature", units.temperature},
                                    {"pressure", units.pressure},
                                    {"heat_flux", units.heat_flux()},
                                    {"permeability", units.permeability},
                                    {"conductivity", units.conductivity}})
    scales.set({Quantity::Kind::scale, which}, size);
  return scales;
}

std::string describe_scales(const Problem& problem) {
  const Units& units = problem.units.value();
  return fmt::format(
      "the Darcy-Rayleigh number is {:.6g}, with {:.4g} m^2 and {:.4g} W/(m K); the scales are {:.6g} m, "
      "{:.4g} s, "
      "{:.4g} m/s, {:.6g} K above {:.6g}, {:.4g} Pa and {:.4g} W/m^2; si.heat_flow is in {}",
      problem.rayleigh(), units.permeability, units.conductivity, units.length, units.time, units.velocity,
      units.temperature, units.cold, units.pressure, units.heat_flux(),
      problem.dimension() == 3 ? "W" : "W for each metre of width");
}

}  // namespace lapwood
