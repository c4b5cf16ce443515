#include "core/case/physical_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/audit/survey.hpp"
#include "core/case/fluid_reader.hpp"
#include "core/case/scalar_reader.hpp"
#include "core/model/interval.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

constexpr double standard_gravity = 9.81;

/// Adds the values that the wells, the inflows and the start of a site give a scalar, and returns whether the
/// case is one. Other cases keep the scales that they had in the first release.
bool add_values_of_site(const ScalarNames& names, const Node& document, const Domain& domain,
                        const ValueReader& read, Vector& values) {
  std::vector<const Node*> keys{&document["initial"][names.field]};
  bool is_site = document["wells"] || document["physical"]["fluid"];
  for (const Node& well : document["wells"].children) keys.push_back(&well[names.field]);
  for (const Node& wall : document["boundaries"].children) {
    keys.insert(keys.end(), {&wall["inflow_" + names.field], &wall[names.field]});
    is_site |= wall["inflow_" + names.field] || wall["head"] ||
               lower_case(wall["pressure"].origin.text) == "hydrostatic";
  }
  for (const Node* key : keys) {
    if (!is_site || !*key) continue;
    const Expression value = read.formula(*key);
    const Interval range =
        Enclosure(value)({domain.along(0), domain.along(1), domain.along(2), {0, infinity}, {}});
    if (std::isfinite(range.width()) && !value.depends_on_position())
      values.insert(values.end(), {range.lower, range.upper});
    // Bounds over the whole domain may be far too wide, so a function of position is sampled.
    for (const Point& point : domain.landmarks())
      if (const double there = value(point); std::isfinite(there)) values.push_back(there);
  }
  return is_site;
}

/// Returns the values that count as 0 and as 1. Without a pair of its own, a scalar takes the extremes of its
/// constant wall values. For a solute the start counts too, and a lone value is measured from pure water.
std::pair<double, double> read_range(const ScalarNames& names, const Node& document, const Domain& domain,
                                     const ValueReader& read) {
  const bool is_heat = names == heat_names;
  const Node &owner = document[is_heat ? "physical" : "solute"], &given = owner[names.field + "s"];
  const char* const pair = is_heat ? "[cold, hot]" : "[fresh, highest]";
  Vector values;
  for (const Node& item : items_of(given)) values.push_back(read.number(item));
  if (given && values.size() != 2) refuse(given, "is not a pair", fmt::format("write {}", pair));

  std::vector<const Node*> keys;
  if (!is_heat) keys.push_back(&document["initial"][names.field]);
  for (const Node& wall : section(document["boundaries"]).children)
    keys.insert(keys.end(), {&wall[names.field], &wall[names.own("ambient")]});
  for (const Node* key : keys)
    if (!given && *key)
      if (const Expression value = read.formula(*key); value.is_constant()) values.push_back(value.value());
  const bool is_site = !given && add_values_of_site(names, document, domain, read, values);
  const auto is_uniform = [&] { return std::ranges::min(values) == std::ranges::max(values); };
  if (!given && !is_heat && !values.empty() && is_uniform()) values.push_back(0);
  // Any scale suits a site that stays at one value.
  if (is_site && (values.empty() ? !is_heat : is_uniform()))
    values.insert(values.end(), {values.empty() ? 0 : values[0], values.empty() ? 1 : values[0] + 1});
  if (values.empty() || is_uniform())
    throw InputError(
        (given ? given : owner).origin,
        fmt::format("two different {}s are needed to set the scale", names.field),
        fmt::format(
            "add '{}s: {}'{}", names.field, pair,
            is_heat ? "; a rough guess will do, since it changes Ra and the scaled values but no si. value"
                    : ""));
  return {std::ranges::min(values), std::ranges::max(values)};
}

/// This class reads the reference values. It catches the errors of each separately, so that all are reported.
class Materials {
 public:
  Materials(const Node& document, const Problem& problem, const ValueReader& read, Units& units)
      : physical_(document["physical"]),
        problem_(problem),
        domain_(problem.domain),
        read_(with_fields(read.without_parameters(), problem.scalars)),
        units_(units),
        wants_samples_(physical_["means"] && read.choice(physical_["means"], are_means_sampled)) {}

  /// Returns what `value` reads from a required key, or 1 after an error.
  template <class Value>
  auto take(const Node& section, const char* key, const char* example, const Value& value) const {
    decltype(value(section)) result = 1;
    read_.attempt([&] { result = value(required(section, key, example)); });
    return result;
  }

  double positive(const char* key, const char* example) const {
    return take(physical_, key, example, [&](const Node& node) { return read_.positive(node); });
  }
  Expression formula(const char* key, const char* example) const {
    return take(physical_, key, example, [&](const Node& node) { return read_.fixed_formula(node); });
  }

  /// Reads a property of the fluid, and returns its value in cold, fresh water at rest.
  double of_cold_fluid(const char* key, const char* example) const {
    return take(physical_, key, example, [&](const Node& node) {
      const double value = typical(read_.fixed_formula(node));
      if (!(value > 0 && std::isfinite(value))) refuse(node, "is not positive", "give a number above zero");
      return value;
    });
  }

  bool names_fields(const char* key) const {
    return physical_[key] && read_.fixed_formula(physical_[key]).depends_on_fields();
  }

  /// Reads a medium, and returns its vertical entry.
  Expression vertical(const Node& section, const char* key, const char* example,
                      double in_place_of_zero = 0) const {
    const int last = domain_.dimension() - 1;
    return take(section, key, example,
                [&](const Node& node) { return read_.medium(node, 1, in_place_of_zero)[last][last]; });
  }

  /// Returns the mean of a property in cold, fresh water at rest.
  double typical(const Expression& given) const {
    const Expression property = problem_.at_typical_state(given);
    if (!property.depends_on_position()) return property({});
    const double sampled = sampled_geometric_mean(property, domain_);
    const double mean = wants_samples_ ? sampled : geometric_mean(property, domain_);
    units_.differs_from_samples |= mean != sampled;
    return mean;
  }

 private:
  const Node& physical_;
  const Problem& problem_;
  const Domain& domain_;
  ValueReader read_;
  Units& units_;
  bool wants_samples_;
};

/// Returns the values of a case that are temperatures.
std::vector<Node> temperatures_in(const Node& document) {
  std::vector<Node> values = items_of(document["physical"]["temperatures"]);
  values.insert(values.end(),
                {document["initial"]["temperature"], document["fields"]["temperature"]["mean"]});
  for (const Node& well : document["wells"].children) values.push_back(well["temperature"]);
  for (const Node& wall : document["boundaries"].children)
    values.insert(values.end(), {wall["temperature"], wall["ambient"], wall["inflow_temperature"]});
  std::erase_if(values, [](const Node& value) { return !value.is_scalar(); });
  return values;
}

/// Returns the lowest of the temperatures that owe nothing to a unit, in the middle of the domain.
std::optional<double> coldest_bare_temperature(const Node& document, const Domain& domain,
                                               const ValueReader& read) {
  Point middle = domain.lower();
  move_by(middle, 0.5, domain.size());
  const auto brings_unit = [&](const std::string& word) {
    const Unit* const unit = read.conversions().unit_of_name(word);
    return unit != nullptr ? unit->is_temperature()
                           : (word == "cold" || word == "hot") && !document["parameters"][word];
  };
  Vector values;
  for (Node value : temperatures_in(document)) {
    if (read.unit_of(value) || std::ranges::any_of(words_in(value.origin.text), brings_unit)) continue;
    // The value is read again in its turn, which reports its errors and counts as its use.
    value.usage.reset();
    ErrorList premature;
    const double there = read.reporting_to(premature).formula(value)(middle);
    if (premature.empty() && std::isfinite(there)) values.push_back(there);
  }
  return values.empty() ? std::nullopt : std::optional(std::ranges::min(values));
}

/// Decides whether the temperatures are in kelvin. Where a result depends on that, it is not guessed.
void read_temperature_unit(const Node& document, const Domain& domain, const ValueReader& read,
                           Units& units) {
  // A temperature between these limits may be frozen ground in kelvin, or a hot reservoir in degrees Celsius.
  constexpr double hottest_celsius = 200, coldest_kelvin = 273;
  const Node& physical = document["physical"];
  if (const Node& unit = physical["temperature_unit"]) {
    units.degrees = read.choice(unit, is_kelvin_by) ? "K" : "°C";
    return;
  }
  const auto refuse_doubt = [&](const Node& node, const char* subject, double bare) {
    throw InputError(
        node.origin,
        fmt::format(
            "{} needs the unit of the temperatures, since {:g} may be in kelvin or in degrees Celsius",
            subject, bare),
        "set physical.temperature_unit to 'celsius' or 'kelvin', or give every temperature a unit");
  };
  const std::vector<Node> values = temperatures_in(document);
  const auto with_unit =
      std::ranges::find_if(values, [&](const Node& value) { return read.unit_of(value).has_value(); });
  if (with_unit != values.end() || read.conversions().has_named_temperatures) {
    if (const auto bare = coldest_bare_temperature(document, domain, read); bare && *bare > hottest_celsius)
      refuse_doubt(with_unit != values.end() ? *with_unit : physical, "a temperature with a unit", *bare);
  } else if (is_real_water(physical, read)) {
    // Water is not liquid below 273 K, so lower values are in degrees Celsius.
    if (units.cold >= coldest_kelvin) refuse_doubt(physical["fluid"], "real water", units.cold);
  } else if (units.cold > hottest_celsius) {
    units.degrees = units.cold >= coldest_kelvin ? "K" : "°C or K";
  }
}

/// Returns whether a formula below the node computes with a parameter, and does not merely choose it.
bool computes_with(const Node& node, const std::string& name) {
  const auto is_arithmetic = [&](const std::string& part) {
    return part.find_first_of("+-*/^") != std::string::npos && std::ranges::count(words_in(part), name) > 0;
  };
  const std::string& text = node.origin.text;
  return std::ranges::any_of(node.children, [&](const Node& child) { return computes_with(child, name); }) ||
         (node.usage && node.usage->is_formula && !split_off_unit(text) &&
          std::ranges::any_of(split(replace_all(text, "?", ":"), ':'), is_arithmetic));
}

/// Reads the ranges of the scalars, which the properties may need.
void read_ranges(const Node& document, const Domain& domain, ValueReader& read, Units& units,
                 std::vector<Scalar>& scalars) {
  for (Scalar& scalar : scalars) {
    if (scalar.names.is_declared()) continue;
    const bool is_heat = scalar.names == heat_names;
    std::pair range{0.0, 1.0};
    read.attempt([&] { range = read_range(scalar.names, document, domain, read.without_parameters()); });
    scalar.units.zero = (is_heat ? units.cold : units.fresh) = range.first;
    scalar.units.size = (is_heat ? units.temperature : units.concentration) = range.second - range.first;
    if (!is_heat) scalar.units.carried_from = -range.first / scalar.units.size;
    if (is_heat && !read.knows("cold")) read.define("cold", range.first);
    if (is_heat && !read.knows("hot")) read.define("hot", range.second);
  }
  read.attempt([&] { read_temperature_unit(document, domain, read, units); });
}

}  // namespace

void define_si_constants(ValueReader& read) {
  read.define("day", seconds_a_day);
  read.define("year", seconds_a_year);
  read.define("darcy", 9.869233e-13);
}

double normalise_height(const Node& physical, const ValueReader& read, Domain& domain) {
  const double own = domain.size()[domain.dimension() - 1];
  if (domain.is_box())
    domain.box.measure_in(own);
  else
    domain.scale = 1 / own;
  const double height = physical["height"] ? read.positive(physical["height"]) : own;
  if (domain.extrusion.thickness) *domain.extrusion.thickness /= height;
  return height;
}

Expression capacity_ratio(const Expression& porosity, const Expression& of_grains, const Units& units) {
  return porosity + (1 - porosity) * of_grains / (units.density * units.heat_capacity);
}

void read_materials(const Node& document, ValueReader& read, Problem& problem) {
  const Node &physical = document["physical"], &solute = document["solute"];
  const bool has_heat = problem.find(heat_names) != nullptr;
  Units& units = problem.units.emplace(Units{.length = read.units().length, .is_si = true});
  read_ranges(document, problem.domain, read, units, problem.scalars);
  const Materials materials(document, problem, read, units);
  const auto uniform = [&](const Node& node) { return read.uniform(node); };
  const bool is_water = is_real_water(physical, read), is_flow_alone = problem.scalars.empty();
  const Expression gravity = physical["gravity"] ? read.uniform(physical["gravity"]) : standard_gravity;
  if (gravity.value() < 0)
    read.attempt([&] { refuse(physical["gravity"], "is negative", "give zero or more"); });
  units.gravity = gravity.value();
  const Node& conductance = physical[physical["permeability"] ? "permeability" : "hydraulic_conductivity"];
  const bool is_in_heads = conductance && conductance.name != "permeability";
  if (is_water) {
    read_reference_water(physical, read, units);
  } else {
    // Heads and a hydraulic conductivity need no fluid, so that of fresh water serves to state the pressures.
    const auto of_fluid = [&](const char* key, const char* example) {
      return is_in_heads && is_flow_alone && !physical[key] ? std::stod(example)
                                                            : materials.of_cold_fluid(key, example);
    };
    units.density = of_fluid("density", "1000");
    units.viscosity = of_fluid("viscosity", "1e-3");
    if (has_heat) units.heat_capacity = materials.positive("heat_capacity", "4200");
  }
  if (is_in_heads && units.gravity == 0)
    refuse(conductance, "has no meaning without gravity", "give a 'permeability'");
  units.permeability =
      is_in_heads ? materials.typical(materials.vertical(physical, "hydraulic_conductivity", "1e-5")) *
                        units.viscosity / (units.density * units.gravity)
                  : materials.typical(materials.vertical(physical, "permeability", "1e-12"));
  if (has_heat) units.conductivity = materials.typical(materials.vertical(physical, "conductivity", "2.5"));
  // A formula for the buoyancy or for the density takes the place of the expansivity, and a plan view needs
  // none.
  const bool has_other_buoyancy =
      document["model"]["buoyancy"] || problem.domain.is_plan_view || materials.names_fields("density");
  const bool expands = has_heat && !is_water && (physical["expansivity"] || !has_other_buoyancy);
  const Expression expansivity = expands ? materials.take(physical, "expansivity", "2e-4", uniform) : 0;
  const Expression porosity =
      is_flow_alone && !materials.names_fields("density") ? 1 : materials.formula("porosity", "0.2");
  const Expression grain_density = has_heat ? materials.formula("solid_density", "2650") : 0;
  const Expression of_grains = has_heat ? grain_density * materials.formula("solid_heat_capacity", "800") : 0;
  if (porosity.is_zero() && !is_flow_alone && (solute || of_grains.is_zero()))
    refuse(
        physical["porosity"],
        solute ? "leaves no room for the solute"
               : "leaves nothing to store heat, since the grains store none",
        solute ? "give a share, such as 0.2" : "give a porosity, or the grains' density and heat capacity");
  if (!is_flow_alone)
    units.capacity = std::abs(materials.typical(capacity_ratio(porosity, of_grains, units)));
  // Each diffusivity is that of the rock, over the capacity of the fluid that carries the scalar. The first
  // scalar's diffusivity sets the scales. A flow alone has a millimetre of head as its unit of pressure.
  constexpr double millimetre = 1e-3;
  const double of_solute =
      solute ? std::abs(materials.typical(
                   porosity * materials.vertical(solute, "diffusivity", "1.5e-9", reference_diffusivity)))
             : 0;
  const double diffusivity =
      has_heat        ? units.conductivity / (units.density * units.heat_capacity)
      : is_flow_alone ? units.permeability * units.density * standard_gravity * millimetre / units.viscosity
                      : of_solute;
  units.time = units.capacity * units.length * units.length / diffusivity;
  units.velocity = diffusivity / units.length;
  units.pressure = units.viscosity * diffusivity / units.permeability;
  if (const int up = problem.dimension() - 1; units.gravity > 0 && !document["model"]["gravity"])
    problem.heads = {problem.domain.is_plan_view ? 0 : problem.domain.along(up).upper,
                     units.density * units.gravity * units.length / units.pressure};

  // Darcy's Rayleigh number has the permeability times the height in place of a clear fluid's height cubed.
  const Expression per_density = (problem.domain.is_plan_view ? 0 : gravity) * units.permeability *
                                 units.length / (units.viscosity * diffusivity);
  for (Scalar& scalar : problem.scalars) {
    // A declared field keeps the user's own unit.
    scalar.units.flux = units.velocity;
    if (scalar.names.is_declared()) continue;
    const bool is_heat = scalar.names == heat_names;
    const Expression lighter = is_heat             ? units.density * expansivity * units.temperature
                               : solute["density"] ? units.density - read.uniform(solute["density"], true)
                                                   : 0;
    scalar.buoyancy = per_density * lighter;
    scalar.lewis = is_heat ? 1 : diffusivity / of_solute;
    scalar.units.flux = is_heat ? units.heat_flux() : units.concentration * units.velocity;
  }
}

void warn_of_temperatures_in_formulas(const Node& document, const ValueReader& read,
                                      std::vector<std::string>& warnings) {
  for (const Node& parameter : document["parameters"].children)
    if (const Unit* const unit = read.conversions().unit_of_name(parameter.name);
        unit != nullptr && read.conversions().shifts(*unit) && computes_with(document, parameter.name))
      warnings.push_back(
          fmt::format("a formula takes the parameter '{}' for the temperature {:.6g} {}; if {} is meant as a "
                      "difference or as an absolute temperature, give it as a bare number of kelvins",
                      parameter.name, read.uniform(Node::scalar(parameter.name)).value(),
                      read.units().degrees, parameter.origin.text));
}

void check_wall_temperatures(const Problem& problem) {
  const Units& units = problem.units.value();
  if (problem.find(heat_names) == nullptr) return;
  std::vector<Expression> values;
  for (const ScalarCondition& wall : problem.scalars[0].walls)
    if (!wall.is_neumann()) values.push_back(wall.value);
  // The range runs from 0 to 1, with a margin for a rounded last digit.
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
