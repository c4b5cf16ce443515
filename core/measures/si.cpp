#include "core/measures/si.hpp"

#include <fmt/format.h>

namespace lapwood {

Quantities in_si_units(const Problem& problem, const Quantities& quantities) {
  Quantities converted;
  if (!problem.units) return converted;
  const Units& units = *problem.units;
  const double watts = units.heat_flux() * std::pow(units.length, problem.dimension() - 1);
  for (const auto& [name, value] : quantities) {
    const std::size_t first = name.starts_with("average.") ? name.find('.') + 1 : 0;
    const std::string kind = name.substr(first, name.find('.', first) - first);
    const std::string what = kind == "probe" ? name.substr(name.rfind('.') + 1) : kind;
    const auto set = [&, &name = name](double si) { converted.set("si." + name, si); };
    if (what == "nusselt")
      converted.set("si." + name.substr(0, first) + "heat_flux" + name.substr(first + kind.size()),
                    value * units.heat_flux());
    if (what == "heat_flow" || what == "heat_carried") set(value * watts);
    if (what == "max_speed" || what == "u" || what == "v" || what == "w") set(value * units.velocity);
    if (what == "mean_temperature" || what == "temperature") set(units.cold + value * units.temperature);
    if (what == "x" || what == "y" || what == "z") set(value * units.length);
    if (what == "pressure") set(value * units.pressure);
    if (what == "time") set(value * units.time);
    if (what == "growth_rate" || what == "frequency") set(value / units.time);
  }
  return converted;
}

Table with_si_columns(const Problem& problem, const Table& table) {
  if (!problem.units) return table;
  Table wider;
  for (const auto& cells : table.rows) {
    Quantities row;
    for (std::size_t column = 0; column < cells.size(); ++column)
      row.set(table.columns[column], std::get<double>(cells[column]));
    row.merge(in_si_units(problem, row));
    wider.append(row);
  }
  return wider;
}

Quantities scale_quantities(const Problem& problem) {
  const Units& units = problem.units.value();
  Quantities scales;
  scales.set("rayleigh", problem.rayleigh());
  scales.set("scale.length", units.length);
  scales.set("scale.time", units.time);
  scales.set("scale.velocity", units.velocity);
  scales.set("scale.temperature", units.temperature);
  scales.set("scale.pressure", units.pressure);
  scales.set("scale.heat_flux", units.heat_flux());
  scales.set("scale.permeability", units.permeability);
  scales.set("scale.conductivity", units.conductivity);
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
