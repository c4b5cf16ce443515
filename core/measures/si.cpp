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
        {flux, own.flux / (owner != problem.scalars.end() ? owner->lewis : 1)},
        {flow, own.flux * std::pow(units.length, problem.dimension() - 1)},
        {velocity, units.velocity},
        {length, units.length},
        {pressure, units.pressure},
        {time, units.time},
        {rate, 1 / units.time}};
    Quantity si = quantity.with(&Quantity::is_si);
    // A Nusselt number with a unit is a heat flux.
    if (si.kind == Quantity::Kind::transfer_number) si.kind = Quantity::Kind::wall_flux;
    converted.set(si, (quantity.unit() == scalar && !quantity.is_uncertainty ? own.zero : 0) +
                          value * sizes.at(quantity.unit()));
  }
  return converted;
}

Quantities scale_quantities(const Problem& problem) {
  using Kind = Quantity::Kind;
  const Units& units = problem.units.value();
  const bool has_heat = problem.find(heat_names) != nullptr;
  Quantities scales;
  if (has_heat) scales.set({Kind::rayleigh}, problem.rayleigh());
  for (const auto& [which, size, is_thermal] : {std::tuple{"length", units.length, false},
                                                {"time", units.time, false},
                                                {"velocity", units.velocity, false},
                                                {"temperature", units.temperature, true},
                                                {"pressure", units.pressure, false},
                                                {"heat_flux", units.heat_flux(), true},
                                                {"permeability", units.permeability, false},
                                                {"conductivity", units.conductivity, true}})
    if (has_heat || !is_thermal) scales.set({Kind::scale, which}, size);
  if (const Scalar* solute = problem.find(solute_names)) {
    scales.set({Kind::solute, "rayleigh"}, problem.rayleigh(solute_names));
    scales.set({Kind::solute, "lewis"}, solute->lewis);
    scales.set({Kind::scale, "concentration"}, units.concentration);
  }
  return scales;
}

std::string describe_scales(const Problem& problem) {
  const Units& units = problem.units.value();
  const char* const width = problem.dimension() == 3 ? "" : " for each metre of width";
  const Scalar* solute = problem.find(solute_names);
  const std::string of_solute =
      solute == nullptr
          ? ""
          : fmt::format(
                "the solute has Rs = {:.6g} and Le = {:.6g}, and its scale is {:.6g} above {:.6g}; "
                "si.solute_flow is in its unit times m^3/s{}",
                problem.rayleigh(solute_names), solute->lewis, units.concentration, units.fresh, width);
  if (problem.find(heat_names) == nullptr)
    return fmt::format("with {:.4g} m^2 the scales are {:.6g} m, {:.4g} s, {:.4g} m/s and {:.4g} Pa; {}",
                       units.permeability, units.length, units.time, units.velocity, units.pressure,
                       of_solute);
  return fmt::format(
      "the Darcy-Rayleigh number is {:.6g}, with {:.4g} m^2 and {:.4g} W/(m K); the scales are {:.6g} m, "
      "{:.4g} s, {:.4g} m/s, {:.6g} K above {:.6g}, {:.4g} Pa and {:.4g} W/m^2; si.heat_flow is in W{}{}",
      problem.rayleigh(), units.permeability, units.conductivity, units.length, units.time, units.velocity,
      units.temperature, units.cold, units.pressure, units.heat_flux(), width,
      solute == nullptr ? "" : "; " + of_solute);
}

}  // namespace lapwood
