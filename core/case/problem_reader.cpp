#include "core/case/problem_reader.hpp"

#include <fmt/format.h>

#include "core/case/domain_reader.hpp"
#include "core/case/fluid_reader.hpp"
#include "core/case/output_reader.hpp"
#include "core/case/physical_reader.hpp"
#include "core/case/rock.hpp"
#include "core/case/scalar_reader.hpp"
#include "core/case/site_reader.hpp"
#include "core/case/table_reader.hpp"
#include "core/case/wall_reader.hpp"
#include "core/model/derivative.hpp"
#include "core/physics/laws.hpp"
#include "core/physics/manufactured.hpp"

namespace lapwood {
namespace {

void lay_viscosity(const Expression& viscosity, Problem& problem) {
  if (viscosity.depends_on_fields()) {
    problem.laws.insert(problem.laws.begin(), {add_viscosity, "the viscosity", {viscosity}});
    return;
  }
  for (VectorExpression& row : problem.flow.resistivity.rows)
    for (Expression& entry : row)
      if (viscosity != 1)
        entry = (viscosity * entry).with_origin((entry.is_constant() ? viscosity : entry).origin());
}

/// A buoyancy that is linear in the scalars gives them their weights, and so costs no more than the default.
void read_buoyancy(const Node& given, const ValueReader& read, Problem& problem) {
  const std::vector<std::string> words = words_in(given.origin.text);
  if (problem.units && std::ranges::count(words, "Ra") + std::ranges::count(words, "Rs") > 0)
    refuse(given, "names a Rayleigh number, but in an SI case the buoyancy is in N/m^3",
           "write gravity times the density that the fluid has lost, such as 9.81*0.2*(temperature - cold)");
  const Expression buoyancy = read.formula(given, read.units().pressure / read.units().length);
  const auto is_scalar = [](const Symbol& symbol) {
    return symbol.kind == Symbol::Kind::scalar && symbol.is_value();
  };
  const Expression rest = buoyancy.with_zero(is_scalar);
  std::vector<Expression> weights;
  weights.reserve(problem.scalars.size());
  for (int index = 0; index < std::ssize(problem.scalars); ++index)
    weights.push_back(derivative(buoyancy, Symbol::scalar(index)));
  // A step in a scalar has a uniform derivative too.
  const auto is_smooth = [](const Expression& part) {
    return part.switches().empty() || !part.depends_on_fields();
  };
  const bool is_linear = std::ranges::all_of(weights, &Expression::is_uniform) && !rest.depends_on_fields() &&
                         std::ranges::all_of(subexpressions(buoyancy), is_smooth);
  for (std::size_t index = 0; Scalar & scalar : problem.scalars) {
    if (!problem.units) scalar.nominal_rayleigh = scalar.sense * scalar.buoyancy;
    scalar.buoyancy = is_linear ? weights[index++] : 0;
  }
  problem.flow.buoyancy = is_linear ? 0 : buoyancy;
  const Point& gravity = problem.flow.gravity;
  for (int axis = 0; is_linear && axis < problem.dimension(); ++axis)
    if (Expression& force = problem.flow.force[axis]; !(gravity[axis] * rest).is_zero())
      force = (force - gravity[axis] * rest).with_origin(buoyancy.origin());
}

void read_model(const Node& document, const ValueReader& read, Problem& problem,
                std::vector<std::string>& warnings) {
  const Node& model = section(document["model"]);
  std::optional<Expression> viscosity;
  if (problem.units && read.is_clean())
    read.attempt([&] { viscosity = read_real_fluid(document, read, problem); });
  read_rock(document, read, problem);
  if (const Node& given = (problem.units ? document["physical"] : model)["viscosity"]) {
    viscosity = read.fixed_formula(given, read.units().viscosity);
    if (viscosity->is_constant() && viscosity->value() <= 0 && !problem.units)
      read.attempt([&] { refuse(given, "is not positive", "give a number above zero"); });
  }
  lay_viscosity(viscosity.value_or(1), problem);
  read.attempt([&] { read_faults(document, read, viscosity.value_or(1), problem); });
  for (const char* key :
       {"conductivity", "expansivity", "heat_capacity", "solid_density", "solid_heat_capacity"})
    if (document["physical"][key] && problem.find(heat_names) == nullptr)
      warnings.push_back(fmt::format(
          "physical.{} has no effect, since no wall, source or start gives the case any heat", key));
  if (model["force"])
    problem.flow.force = read.formulas(model["force"], read.units().pressure / read.units().length);
  for (const Node* key :
       {&model["gravity"], &model["buoyancy"], &model["rayleigh"], &document["solute"]["rayleigh"]})
    if (*key && problem.domain.is_plan_view && (key->name != "rayleigh" || read.uniform(*key) != 0))
      refuse(*key, "has no place in a plan view, where nothing is buoyant", "remove it, or mesh.plane");
  if (!model["gravity"]) return;
  Point gravity = read.vector(model["gravity"]);
  // The vector is scaled so that its square neither overflows nor vanishes. A power of two changes no digit.
  int exponent = 0;
  std::frexp(std::hypot(gravity[0], gravity[1], gravity[2]), &exponent);
  for (double& component : gravity) component = std::ldexp(component, -exponent);
  if (length(gravity) == 0 && read.is_clean())
    refuse(model["gravity"], "has no direction", "for no buoyancy set model.rayleigh to 0");
  if (gravity[0] != 0 && problem.domain.extrusion.is_axisymmetric)
    refuse(model["gravity"], "is not along the axis, so the flow would not be axisymmetric", "give [0, -1]");
  problem.flow.gravity = scaled(gravity, 1 / length(gravity));
}

void read_manufactured(const Node& document, const ValueReader& read, Problem& problem) {
  const Node& given = document["manufactured"];
  if (document["wells"] || document["faults"] || find_law(problem, add_storage) != nullptr)
    throw InputError(given.origin,
                     "a manufactured flow is free of divergence, so it allows no well, fault or storage",
                     "remove those, or this");
  if (problem.units)
    throw InputError(given.origin, "a manufactured solution is dimensionless", "remove 'physical', or this");
  std::vector sources{problem.flow.force[0]};
  std::ranges::transform(problem.scalars, std::back_inserter(sources), &Scalar::source);
  for (const Expression& source : sources)
    if (!source.origin().key.empty() && !source.depends_on_fields() &&
        source.origin().key != "model.buoyancy")
      throw InputError(
          source.origin(),
          fmt::format("'{}' conflicts with the manufactured solution, from which the sources follow",
                      source.origin().text),
          "remove one of the two");
  ExactSolution exact{read.formulas(required(given, "velocity", "[0, 0]")),
                      read.formula(required(given, "pressure", "0")),
                      {}};
  for (const Scalar& scalar : problem.scalars)
    exact.scalars.push_back(read.formula(required(given, scalar.names.field, "x*z")));
  if (read.is_clean()) manufacture(problem, exact);
}

/// Reads the SI scales. Tables are in SI units, yet may set the unit of time, so they are read twice.
void read_units(const Node& document, ValueReader& read, Problem& problem) {
  read.set_frame(
      problem.dimension(),
      {.length = normalise_height(section(document["physical"]), read, problem.domain), .is_si = true});
  std::vector<std::string> repeated_warnings;
  read_tables(document, problem, read, repeated_warnings);
  read_materials(document, read, problem);
  read.define("Ra", problem.find(heat_names) != nullptr ? problem.scalars[0].buoyancy : 0);
}

void require_defined_above(const Node& parameter, const Node& parameters, const ValueReader& read) {
  // The symbols of a unit are no parameters, unless the whole unit could be a product that lacks its '*'.
  const auto is_other_parameter = [&](const std::string& word) {
    return parameters[word] && word != parameter.name;
  };
  if (const auto given = split_off_unit(parameter.origin.text);
      given && !std::ranges::all_of(words_in(given->unit), is_other_parameter))
    return;
  for (const std::string& word : words_in(parameter.origin.text))
    if (parameters[word] && !read.knows(word) && is_free_name(word))
      refuse(parameter,
             fmt::format("uses '{}' before that is defined, so the definition is circular or out of order",
                         word),
             "let each parameter use only those above it");
}

void define_parameter(const Node& parameter, ValueReader& read) {
  read.define(parameter.name, read.uniform(parameter));
  if (const std::optional<Unit> unit = read.unit_of(parameter))
    read.conversions().add_name(parameter.name, *unit);
}

/// Reads the keys that decide what a value with a unit, or a date, stands for.
void read_conventions(const Node& document, ValueReader& read) {
  read.conversions().is_si = static_cast<bool>(document["physical"]);
  if (const Node& unit = document["physical"]["temperature_unit"]; unit && read.choice(unit, is_kelvin_by))
    read.conversions().zero_of_temperatures = 0;
  const Node& start = document["solve"]["start_date"];
  if (!start) return;
  if (!document["physical"])
    refuse(start, "is a date, but the time of a case without 'physical' is dimensionless",
           "remove it, or describe the materials under 'physical'");
  read.set_calendar(Calendar(read_string(start), start.origin));
}

}  // namespace

ValueReader read_constants(const Node& document, ErrorList& errors, const Symbols& more) {
  ValueReader read(errors);
  for (const auto& [name, value] : more) read.define(name, value);
  if (document["physical"]) define_si_constants(read);
  read.attempt([&] { read_conventions(document, read); });
  read.attempt([&] { section(document["parameters"]); });
  for (const Node& parameter : document["parameters"].children) {
    if (!is_free_name(parameter.name))
      errors.add(
          {parameter.origin, fmt::format("'{}' cannot name a parameter", parameter.name),
           "use letters, digits and '_', and not the name of a coordinate, a function, 't', 'pi' or 'Ra'"});
    else if (read.attempt([&] { require_defined_above(parameter, document["parameters"], read); }))
      define_parameter(parameter, read);
    else
      read.define(parameter.name, 1);
  }
  const Node& rayleigh = document["model"]["rayleigh"];
  read.define("Ra", rayleigh ? read.uniform(rayleigh) : 0);
  return read;
}

Problem read_problem(const Node& document, ValueReader& read, std::vector<std::string>& warnings) {
  Problem problem;
  problem.domain = read_domain(document, read);
  read.conversions().has_total_flows = problem.domain.solid_dimension() == 3;
  problem.flow.gravity = {};
  problem.flow.gravity[problem.dimension() - 1] = -1;
  problem.scalars = choose_scalars(document, problem.domain, read);
  if (document["physical"])
    read_units(document, read, problem);
  else
    read_numbers(document, read, problem.scalars);
  define_solute_numbers(problem, document, read);
  read.set_frame(problem.dimension(), problem.units.value_or(Units{}));
  read.attempt([&] { read_tables(document, problem, read, warnings); });
  read.attempt([&] { read_model(document, with_fields(read, problem.scalars), problem, warnings); });
  if (const Node& buoyancy = document["model"]["buoyancy"])
    read.attempt([&] { read_buoyancy(buoyancy, with_fields(read, problem.scalars), problem); });
  read.attempt([&] { select_walls(section(document["boundaries"]), read.without_parameters(), problem); });
  read.attempt([&] {
    if (document["manufactured"])
      read_manufactured(document, read, problem);
    else if (!problem.walls.empty() && !document["wells"])
      required(document, "boundaries", "{left: {temperature: 1}, right: {temperature: 0}}");
  });
  read_wall_conditions(document["boundaries"], read, problem);
  read.attempt([&] { read_wells(document, read, problem); });
  read.attempt([&] { read_start_of_pressure(document, read, problem); });
  if (!problem.domain.is_box() && read.is_clean())
    read.attempt([&] { check_imported_walls(problem, warnings); });
  if (problem.units && read.is_clean()) read.attempt([&] { check_wall_temperatures(problem); });
  read_field_options(document, read, problem, warnings);
  read.attempt([&] { read_starts(document, read, problem, warnings); });
  read.attempt([&] { read_derived_outputs(document, with_fields(read, problem.scalars), problem); });
  if (read.is_clean()) read.attempt([&] { read_mesh_needs(document, read, problem); });
  if (read.is_clean()) warn_of_short_tables(document, problem, read, warnings);
  warn_of_temperatures_in_formulas(document, read, warnings);
  if (const Node& times = document["mesh"]["refine"])
    problem.domain = problem.domain.refined(read.integer(times, 0, 10));
  return problem;
}

}  // namespace lapwood
