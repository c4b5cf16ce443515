#include "core/case/fluid_reader.hpp"

#include "core/case/choices.hpp"
#include "core/physics/water.hpp"

namespace lapwood {
namespace {

double reference_pressure_of(const Node& physical, const ValueReader& read) {
  return physical["reference_pressure"] ? read.positive(physical["reference_pressure"]) : one_atmosphere;
}

double coldest_kelvins(const Units& units) { return units.cold + (units.degrees == "K" ? 0 : zero_celsius); }

/// Returns the density over that of the reference fluid, and the viscosity likewise.
std::pair<Expression, Expression> read_water(const Node& document, const ValueReader& read,
                                             Problem& problem) {
  const Units& units = read.units();
  const double reference = reference_pressure_of(document["physical"], read);
  const int up = problem.dimension() - 1;
  const Expression depth =
      problem.domain.is_plan_view ? 0 : problem.domain.along(up).upper - Expression::variable(up);
  const Expression temperature = coldest_kelvins(units) + units.temperature * Expression(Symbol::scalar(0)),
                   pressure = reference + units.density * units.gravity * units.length * depth +
                              units.pressure * Expression(Symbol::pressure());
  if (const Node& gravity = document["model"]["gravity"])
    refuse(gravity, "turns gravity, but the pressure of real water rises along -z",
           "remove it, and tilt the mesh");
  const Water water = liquid_water(temperature, pressure);
  problem.ranges_of_laws = range_of_liquid_water(temperature, pressure);
  problem.scalars[0].enthalpy = (water.enthalpy - liquid_water(coldest_kelvins(units), reference).enthalpy) /
                                (units.heat_capacity * units.temperature);
  Expression density = water.density;
  if (const Node& brine = document["solute"]["density"])
    density = density + (read.uniform(brine, true) - units.density) * Symbol::scalar(1);
  return {density / units.density, water.viscosity / units.viscosity};
}

}  // namespace

bool is_real_water(const Node& physical, const ValueReader& read) {
  return physical["fluid"] && read.choice(physical["fluid"], is_water_by);
}

void read_reference_water(const Node& physical, const ValueReader& read, Units& units) {
  for (const char* key : {"density", "viscosity", "expansivity", "heat_capacity"})
    if (physical[key])
      read.attempt([&] {
        refuse(physical[key], "conflicts with 'fluid: water', from which it follows",
               "remove one of the two");
      });
  const double cold = coldest_kelvins(units), hot = cold + units.temperature,
               reference = reference_pressure_of(physical, read);
  const Water water = liquid_water(cold, reference);
  units.density = water.density.value();
  units.viscosity = water.viscosity.value();
  // The hot water may be liquid at depth alone.
  const Expression liquid = max(reference, saturation_pressure(hot));
  units.heat_capacity =
      (liquid_water(hot, liquid).enthalpy - liquid_water(cold, liquid).enthalpy).value() / units.temperature;
}

std::optional<Expression> read_real_fluid(const Node& document, const ValueReader& read, Problem& problem) {
  const Node& physical = document["physical"];
  const Units& units = read.units();
  std::optional<Expression> viscosity;
  if (is_real_water(physical, read)) {
    std::tie(problem.flow.density, viscosity) = read_water(document, read, problem);
  } else {
    const Expression density =
        physical["density"] ? read.fixed_formula(physical["density"], units.density) : 1;
    if (const Node& reference = physical["reference_pressure"])
      refuse(reference, "is for real water", "add 'fluid: water', or remove it");
    if (!density.depends_on_fields() && density.depends_on_position())
      refuse(physical["density"], "depends on the position alone, but a fluid moves",
             "write it in terms of the temperature or the concentration");
    if (!density.depends_on_fields()) return std::nullopt;
    for (const Symbol& symbol : density.symbols())
      if (symbol.kind == Symbol::Kind::velocity || !symbol.is_value())
        refuse(physical["density"], "depends on the velocity or on a gradient",
               "write it in terms of the fields and the pressure");
    for (const Node* key : {&physical["expansivity"], &document["solute"]["density"]})
      if (*key)
        refuse(*key, "conflicts with the formula of physical.density, from which the buoyancy follows",
               "remove one of the two");
    problem.flow.density = density;
  }
  const double weight =
      problem.domain.is_plan_view ? 0 : units.density * units.gravity * units.length / units.pressure;
  problem.flow.buoyancy = weight * (1 - problem.flow.density);
  // A scalar's Rayleigh number is the buoyancy at the top where that scalar alone has its highest value.
  Point top = problem.domain.lower();
  top[problem.dimension() - 1] = problem.domain.along(problem.dimension() - 1).upper;
  for (int index = 0; Scalar & scalar : problem.scalars) {
    const Expression highest = problem.flow.buoyancy.substituted([&](const Symbol& symbol) {
      return symbol == Symbol::scalar(index) ? std::optional<Expression>(1) : std::nullopt;
    });
    scalar.buoyancy = 0;
    scalar.nominal_rayleigh = scalar.sense * problem.at_typical_state(highest)(top);
    ++index;
  }
  return viscosity;
}

}  // namespace lapwood
