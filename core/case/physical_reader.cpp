#include "core/case/physical_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/model/survey.hpp"

namespace lapwood {
namespace {

std::pair<double, double> read_temperatures(const Node& document, const ValueReader& read) {
  const Node& given = document["physical"]["temperatures"];
  Vector values;
  for (const Node& item : items_of(given)) values.push_back(read.number(item));
  if (given && values.size() != 2) refuse(given, "is not a pair", "write [cold, hot]");
  for (const Node& wall : section(document["boundaries"]).children)
    for (const char* key : {"temperature", "ambient"})
      if (!given && wall[key])
        if (const Expression value = read.formula(wall[key]); value.is_constant())
          values.push_back(value.value());
  if (values.empty() || std::ranges::min(values) == std::ranges::max(values))
    throw InputError(given ? given.origin : document["physical"].origin,
                     "two different temperatures are needed to set the scale",
                     "add 'temperatures: [cold, hot]'");
  return {std::ranges::min(values), std::ranges::max(values)};
}

}  // namespace

void define_si_constants(ValueReader& read) {
  constexpr double day = 86400;
  read.define("day", day);
  read.define("year", 365.25 * day);
  read.define("darcy", 9.869233e-13);
}

double normalise_height(const Node& physical, const ValueReader& read, Domain& domain) {
  const double own = domain.size()[domain.dimension() - 1];
  if (domain.is_box())
    for (int axis = 0; axis < domain.dimension(); ++axis) domain.box.size[axis] /= own;
  else
    domain.scale = 1 / own;
  return physical["height"] ? read.positive(physical["height"]) : own;
}

Materials read_materials(const Node& document, const Domain& domain, ValueReader& read) {
  const Node& physical = document["physical"];
  Materials materials{};
  materials.height = read.units().length;
  const auto take = [&](const char* key, const char* example,
                        const std::function<double(const Node&)>& value) {
    double result = 1;
    read.attempt([&] { result = value(required(physical, key, example)); });
    return result;
  };
  const auto positive = [&](const Node& node) { return read.positive(node); };
  const auto any_number = [&](const Node& node) { return read.number(node); };
  const auto not_negative = [&](const Node& node) {
    if (read.number(node) < 0) refuse(node, "is negative", "give zero or more");
    return read.number(node);
  };
  const int last = domain.dimension() - 1;
  const bool wants_samples = physical["means"] && read.choice(physical["means"], are_means_sampled);
  const auto typical = [&](const Node& node) {
    const Expression vertical = read.medium(node)[last][last];
    const double sampled = sampled_geometric_mean(vertical, domain);
    const double mean = wants_samples ? sampled : geometric_mean(vertical, domain);
    materials.differs_from_samples |= mean != sampled;
    return mean;
  };
  materials.permeability = take("permeability", "1e-12", typical);
  materials.conductivity = take("conductivity", "2.5", typical);
  materials.density = take("density", "1000", positive);
  materials.viscosity = take("viscosity", "1e-3", positive);
  materials.expansivity = take("expansivity", "2e-4", any_number);
  materials.heat_capacity = take("heat_capacity", "4200", positive);
  materials.porosity = take("porosity", "0.2", [&](const Node& node) {
    if (not_negative(node) > 1) refuse(node, "is more than the whole", "give a share, such as 0.2");
    return not_negative(node);
  });
  materials.solid_density = take("solid_density", "2650", not_negative);
  materials.solid_heat_capacity = take("solid_heat_capacity", "800", not_negative);
  if (materials.porosity == 0 && materials.solid_density * materials.solid_heat_capacity == 0)
    refuse(physical["porosity"], "leaves nothing to store heat, since the grains store none",
           "give a porosity, or the grains' density and heat capacity");
  materials.gravity = physical["gravity"] ? take("gravity", "9.81", not_negative) : 9.81;
  materials.hot = 1;
  read.attempt([&] { std::tie(materials.cold, materials.hot) = read_temperatures(document, read); });
  if (!read.knows("cold")) read.define("cold", materials.cold);
  if (!read.knows("hot")) read.define("hot", materials.hot);
  return materials;
}

void check_wall_temperatures(const Problem& problem) {
  const Units& units = problem.units.value();
  std::vector<Expression> values;
  for (const ScalarCondition& wall : problem.scalars[0].walls)
    if (!wall.is_neumann()) values.push_back(wall.value);
  // From 0 to 1, but for a rounded last digit.
  static constexpr Interval unit_range{-1e-3, 1 + 1e-3};
  const auto is_outside = [](const Expression& value) {
    return value.is_constant() && !unit_range.holds(value.value());
  };
  const auto is_dimensionless = [&](const Expression& value) {
    return value.is_constant() && unit_range.holds(units.cold + value.value() * units.temperature);
  };
  const bool are_all_dimensionless =
      values.size() > 1 && units.temperature > 2 && std::ranges::all_of(values, is_dimensionless);
  if (!values.empty() && (are_all_dimensionless || std::ranges::all_of(values, is_outside)))
    throw InputError(values[0].origin(),
                     fmt::format("the walls' temperatures do not fit physical.temperatures, {:g} to {:g}",
                                 units.cold, units.cold + units.temperature),
                     "give them in the same unit, or write 'hot' and 'cold'");
}

}  // namespace lapwood
