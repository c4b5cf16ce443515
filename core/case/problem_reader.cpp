#include "core/case/problem_reader.hpp"

#include <fmt/format.h>

#include "core/case/domain_reader.hpp"
#include "core/case/input_files.hpp"
#include "core/case/physical_reader.hpp"
#include "core/case/table_reader.hpp"
#include "core/case/wall_reader.hpp"
#include "core/model/manufactured.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// What a section says of the rock.
struct Rock {
  std::optional<Medium> resistivity{}, diffusivity{};
  std::optional<Expression> heat_source{};
};

Rock read_rock(const Node& given, const ValueReader& read, const Problem& problem) {
  const Units& units = read.units();
  const bool is_si = problem.units.has_value();
  for (const char* key : is_si ? std::vector{"rayleigh", "resistivity", "diffusivity"}
                               : std::vector{"permeability", "conductivity"})
    if (given[key])
      read.attempt([&] {
        refuse(given[key],
               is_si ? "conflicts with 'physical', from which it follows"
                     : "is in SI units, but the case has no 'physical'",
               is_si ? "remove one of the two; regions take permeability and conductivity"
                     : "give resistivity and diffusivity");
      });
  Rock rock;
  if (given["resistivity"]) rock.resistivity = read.medium(given["resistivity"]);
  if (given["diffusivity"]) rock.diffusivity = read.medium(given["diffusivity"]);
  if (given["permeability"])
    rock.resistivity = read.medium(given["permeability"], units.permeability).inverse(problem.dimension());
  if (given["conductivity"]) rock.diffusivity = read.medium(given["conductivity"], units.conductivity);
  if (given["heat_source"])
    rock.heat_source = read.formula(given["heat_source"], units.heat_flux() / units.length);
  return rock;
}

/// Gives the problem the rock's properties wherever the condition holds.
void lay_rock(const Rock& rock, const Expression& where, Problem& problem) {
  const auto lay = [&](const Expression& value, Expression& target) {
    if (value == target) return;
    target =
        Expression::apply(Operation::select, {where, value, target})
            .with_origin(value.is_constant() && !target.is_constant() ? target.origin() : value.origin());
  };
  for (int a = 0; a < problem.dimension(); ++a)
    for (int b = 0; b < problem.dimension(); ++b) {
      if (rock.resistivity) lay((*rock.resistivity)[a][b], problem.resistivity.rows[a][b]);
      if (rock.diffusivity) lay((*rock.diffusivity)[a][b], problem.diffusivity.rows[a][b]);
    }
  if (rock.heat_source) lay(*rock.heat_source, problem.heat_source);
}

Expression region_condition(const Node& region, const ValueReader& read, const Domain& domain) {
  if (section(region)["where"]) return read.fixed_formula(region["where"]);
  require_groups(domain, region.name, region.origin);
  const std::vector<Group> regions = domain.is_box() ? std::vector<Group>{} : domain.file->regions;
  const auto found = find_group(regions, region.name);
  if (!found)
    throw InputError(region.origin, fmt::format("the mesh has no region '{}'", region.name),
                     (regions.empty() ? "" : suggest(region.name, names_of(regions)) + "; or ") +
                         "select one with 'where'");
  Expression inside;
  for (const int zone : regions[*found].zones)
    inside = inside + Expression::apply(Operation::equal,
                                        {Expression::variable(Expression::zone_variable), 1.0 * zone});
  return inside;
}

void read_model(const Node& document, const ValueReader& read, Problem& problem) {
  constexpr std::size_t most_regions = 500;
  const Node& model = section(document["model"]);
  lay_rock(read_rock(model, read, problem), 1, problem);
  if (problem.units) lay_rock(read_rock(document["physical"], read, problem), 1, problem);
  if (section(document["regions"]).children.size() > most_regions)
    throw InputError(document["regions"].origin, fmt::format("there are more than {} regions", most_regions),
                     "use a table");
  std::multimap<double, const Node*> by_priority;
  for (const Node& region : document["regions"].children)
    by_priority.emplace(region["priority"] ? read.number(region["priority"]) : 0, &region);
  for (const auto& entry : by_priority)
    read.attempt([&] {
      const Node& region = *entry.second;
      const Rock rock = read_rock(region, read, problem);
      const Expression where = region_condition(region, read, problem.domain);
      lay_rock(rock, where, problem);
      Region& laid = problem.regions.emplace_back(Region{region.name, where, {}, region.origin});
      laid.properties.set(0, rock.resistivity.has_value())
          .set(1, rock.diffusivity.has_value())
          .set(2, rock.heat_source.has_value());
    });
  if (model["force"])
    problem.force = read.formulas(model["force"], read.units().pressure / read.units().length);
  if (!model["gravity"]) return;
  Point gravity = read.vector(model["gravity"]);
  // Its square must neither overflow nor vanish. A power of two changes no digit.
  int exponent = 0;
  std::frexp(std::hypot(gravity[0], gravity[1], gravity[2]), &exponent);
  for (double& component : gravity) component = std::ldexp(component, -exponent);
  if (length(gravity) == 0 && read.is_clean())
    refuse(model["gravity"], "has no direction", "for no buoyancy set model.rayleigh to 0");
  problem.gravity = scaled(gravity, 1 / length(gravity));
}

void read_manufactured(const Node& document, const ValueReader& read, Problem& problem) {
  const Node& given = document["manufactured"];
  if (problem.units)
    throw InputError(given.origin, "a manufactured solution is dimensionless", "remove 'physical', or this");
  for (const Expression& source : {problem.heat_source, problem.force[0]})
    if (!source.origin().key.empty())
      throw InputError(
          source.origin(),
          fmt::format("'{}' conflicts with the manufactured solution, from which the sources follow",
                      source.origin().text),
          "remove one of the two");
  const ExactSolution exact{read.formulas(required(given, "velocity", "[0, 0]")),
                            read.formula(required(given, "pressure", "0")),
                            read.formula(required(given, "temperature", "x*z"))};
  if (read.is_clean()) manufacture(problem, exact);
}

void read_start(const Node& document, const ValueReader& read, Problem& problem) {
  const Node& initial = section(document["initial"]);
  Start& start = problem.start;
  if (initial["temperature"]) start.temperature = read.temperature(initial["temperature"]);
  if (initial["noise"]) start.noise = read.number(initial["noise"]) / read.units().temperature;
  if (initial["seed"]) start.seed = read.integer(initial["seed"], 0);
  if (start.noise < 0) refuse(initial["noise"], "is negative", "give the largest size of the disturbance");
  const Node& from = initial["from"];
  if (!from) return;
  if (initial["temperature"]) refuse(from, "conflicts with initial.temperature", "keep one of the two");
  start.temperature.reset();
  start.stored = load_stored_field(path_of(from, document), from.origin);
  if (start.stored->space->mesh().dimension != problem.dimension())
    refuse(from, "has another number of dimensions", "start from a run on the same domain");
}

/// Tables are in metres and seconds, and the unit of time may follow from a table. So they are read twice.
void read_units(const Node& document, ValueReader& read, Problem& problem) {
  read.set_frame(
      problem.dimension(),
      {.length = normalise_height(section(document["physical"]), read, problem.domain), .is_si = true});
  std::vector<std::string> repeated_warnings;
  read_tables(document, problem.domain, read, repeated_warnings);
  const Materials materials = read_materials(document, problem.domain, read);
  problem.units = materials.units();
  problem.rayleigh = materials.rayleigh();
  read.define("Ra", problem.rayleigh);
}

}  // namespace

ValueReader read_constants(const Node& document, ErrorList& errors) {
  ValueReader read(errors);
  if (document["physical"]) define_si_constants(read);
  read.attempt([&] { section(document["parameters"]); });
  for (const Node& parameter : document["parameters"].children) {
    if (!is_free_name(parameter.name))
      errors.add(
          {parameter.origin, fmt::format("'{}' cannot name a parameter", parameter.name),
           "use letters, digits and '_', and not the name of a coordinate, a function, 't', 'pi' or 'Ra'"});
    else
      read.define(parameter.name, read.number(parameter));
  }
  const Node& rayleigh = document["model"]["rayleigh"];
  read.define("Ra", rayleigh ? read.number(rayleigh) : 0);
  return read;
}

Problem read_problem(const Node& document, ValueReader& read, std::vector<std::string>& warnings) {
  Problem problem;
  problem.domain = read_domain(document, read);
  problem.gravity = {};
  problem.gravity[problem.dimension() - 1] = -1;
  problem.rayleigh = read.number(Node::scalar("Ra"));
  if (document["physical"]) read_units(document, read, problem);
  read.set_frame(problem.dimension(), problem.units.value_or(Units{}));
  read.attempt([&] { read_tables(document, problem.domain, read, warnings); });
  read.attempt([&] { read_model(document, read, problem); });
  read.attempt([&] { select_walls(section(document["boundaries"]), read, problem); });
  read.attempt([&] {
    if (document["manufactured"])
      read_manufactured(document, read, problem);
    else if (!problem.walls.empty())
      required(document, "boundaries", "{left: {temperature: 1}, right: {temperature: 0}}");
  });
  read_wall_conditions(document["boundaries"], read, problem);
  if (!problem.domain.is_box() && read.is_clean())
    read.attempt([&] { check_imported_walls(problem, warnings); });
  if (problem.units && read.is_clean()) read.attempt([&] { check_wall_temperatures(problem); });
  read.attempt([&] { read_start(document, read, problem); });
  return problem;
}

}  // namespace lapwood
