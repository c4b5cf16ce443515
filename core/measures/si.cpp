#include "core/measures/si.hpp"

#include <fmt/format.h>

#include <map>

namespace lapwood {

Conversion to_si(const Problem& problem, const Quantity& quantity) {
  using enum Quantity::Unit;
  if (!problem.units || quantity.unit() == none || quantity.unit() == Quantity::Unit::as_given) return {};
  const Units& units = *problem.units;
  const auto owner = std::ranges::find(problem.scalars, quantity.scalar, &Scalar::names);
  const ScalarUnits own = owner != problem.scalars.end() ? owner->units : ScalarUnits{};
  const double area = std::pow(units.length, problem.domain.solid_dimension() - 1);
  const std::map<Quantity::Unit, double> sizes{
      {scalar, own.size},
      {flux, own.flux / (owner != problem.scalars.end() ? owner->lewis.value() : 1)},
      {flow, own.flux * area},
      {volume_flow, units.velocity * area},
      {mass_flow, units.density * units.velocity * area},
      {velocity, units.velocity},
      {length, units.length},
      {pressure, units.pressure},
      {time, units.time},
      {rate, 1 / units.time}};
  return {quantity.unit() == scalar && !quantity.is_uncertainty ? own.zero : 0, sizes.at(quantity.unit())};
}

Quantity si_counterpart(Quantity quantity) {
  quantity.is_si = true;
  // A Nusselt number with a unit is a heat flux.
  if (quantity.kind == Quantity::Kind::transfer_number) quantity.kind = Quantity::Kind::wall_flux;
  return quantity;
}

Quantity without_units(Quantity quantity) {
  quantity.is_si = false;
  if (quantity.kind == Quantity::Kind::wall_flux) quantity.kind = Quantity::Kind::transfer_number;
  return quantity;
}

double unit_size(const Problem& problem, const Quantity& quantity) {
  return quantity.is_si ? to_si(problem, without_units(quantity)).size : 1;
}

Quantities in_si_units(const Problem& problem, const Quantities& quantities) {
  Quantities converted;
  for (const auto& [quantity, name, value] : quantities)
    if (problem.units && !quantity.is_si && quantity.unit() != Quantity::Unit::none)
      converted.set(si_counterpart(quantity), to_si(problem, quantity)(value));
  return converted;
}

Table with_si_columns(const Problem& problem, Table table) {
  const std::size_t count = problem.units ? table.columns.size() : 0;
  for (std::size_t column = 0; column < count; ++column) {
    const Quantity quantity = Quantity::named(table.columns[column]);
    const std::string name = si_counterpart(quantity).name();
    if (quantity.unit() == Quantity::Unit::none || std::ranges::count(table.columns, name) > 0) continue;
    const Conversion convert = to_si(problem, quantity);
    table.columns.push_back(name);
    for (std::vector<Table::Cell>& row : table.rows) {
      row.resize(table.columns.size());
      if (const auto* value = std::get_if<double>(&row[column])) row.back() = convert(*value);
    }
  }
  return table;
}

std::string unit_name(const Problem& problem, const Quantity& quantity) {
  using enum Quantity::Unit;
  const bool is_heat = quantity.scalar == heat_names, is_solid = problem.domain.solid_dimension() == 3;
  const char* const degrees = quantity.is_uncertainty ? "K" : problem.units.value().degrees.c_str();
  const char* const heat_flow = is_solid ? "W" : "W/m";
  const char* const solute_flow = is_solid ? "c m³/s" : "c m²/s";
  const std::map<Quantity::Unit, const char*> names{{none, ""},
                                                    {as_given, ""},
                                                    {scalar, is_heat ? degrees : "c"},
                                                    {flux, is_heat ? "W/m²" : "c m/s"},
                                                    {flow, is_heat ? heat_flow : solute_flow},
                                                    {volume_flow, is_solid ? "m³/s" : "m²/s"},
                                                    {mass_flow, is_solid ? "kg/s" : "kg/(m s)"},
                                                    {velocity, "m/s"},
                                                    {length, "m"},
                                                    {pressure, "Pa"},
                                                    {time, "s"},
                                                    {rate, "1/s"}};
  return names.at(quantity.kind == Quantity::Kind::wall_flux ? flux : quantity.unit());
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
    scales.set({Kind::solute, "lewis"}, solute->lewis.value());
    scales.set({Kind::scale, "concentration"}, units.concentration);
  }
  return scales;
}

std::string describe_scales(const Problem& problem) {
  const Units& units = problem.units.value();
  const char* const width = problem.domain.solid_dimension() == 3 ? "" : " for each metre of width";
  const Scalar* solute = problem.find(solute_names);
  const std::string of_solute =
      solute == nullptr
          ? ""
          : fmt::format(
                "the solute has Rs = {:.6g} and Le = {:.6g}, and its scale is {:.6g} above {:.6g}; "
                "si.solute_flow is in its unit times m^3/s{}",
                problem.rayleigh(solute_names), solute->lewis.value(), units.concentration, units.fresh,
                width);
  const std::string time =
      fmt::format("{:.4g} s", units.time) +
      (units.time >= seconds_a_year ? fmt::format(" ({:.5g} years)", units.time / seconds_a_year) : "");
  if (problem.find(heat_names) == nullptr)
    return fmt::format("with {:.4g} m^2 the scales are {:.6g} m, {}, {:.4g} m/s and {:.4g} Pa{}",
                       units.permeability, units.length, time, units.velocity, units.pressure,
                       solute == nullptr ? "" : "; " + of_solute);
  return fmt::format(
      "the Darcy-Rayleigh number is {:.6g}, with {:.4g} m^2 and {:.4g} W/(m K); the scales are {:.6g} m, "
      "{}, {:.4g} m/s, {:.6g} K above {:.6g} {}, {:.4g} Pa and {:.4g} W/m^2; si.heat_flow is in W{}{}",
      problem.rayleigh(), units.permeability, units.conductivity, units.length, time, units.velocity,
      units.temperature, units.cold, unit_name(problem, {Quantity::Kind::scalar, "", heat_names}),
      units.pressure, units.heat_flux(), width, solute == nullptr ? "" : "; " + of_solute);
}

}  // namespace lapwood
