#include "core/case/problem_reader.hpp"

#include <fmt/format.h>

#include "core/case/domain_reader.hpp"
#include "core/case/input_files.hpp"
#include "core/case/physical_reader.hpp"
#include "core/case/rock.hpp"
#include "core/case/table_reader.hpp"
#include "core/case/wall_reader.hpp"
#include "core/physics/manufactured.hpp"

namespace lapwood {
namespace {

void read_model(const Node& document, const ValueReader& read, Problem& problem) {
  const Node& model = section(document["model"]);
  read_rock(document, read, problem);
  if (model["force"])
    problem.flow.force = read.formulas(model["force"], read.units().pressure / read.units().length);
  if (!model["gravity"]) return;
  Point gravity = read.vector(model["gravity"]);
  // Its square must neither overflow nor vanish. A power of two changes no digit.
  int exponent = 0;
  std::frexp(std::hypot(gravity[0], gravity[1], gravity[2]), &exponent);
  for (double& component : gravity) component = std::ldexp(component, -exponent);
  if (length(gravity) == 0 && read.is_clean())
    refuse(model["gravity"], "has no direction", "for no buoyancy set model.rayleigh to 0");
  problem.flow.gravity = scaled(gravity, 1 / length(gravity));
}

void read_manufactured(const Node& document, const ValueReader& read, Problem& problem) {
  const Node& given = document["manufactured"];
  if (problem.units)
    throw InputError(given.origin, "a manufactured solution is dimensionless", "remove 'physical', or this");
  std::vector sources{problem.flow.force[0]};
  std::ranges::transform(problem.scalars, std::back_inserter(sources), &Scalar::source);
  for (const Expression& source : sources)
    if (!source.origin().key.empty())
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

void read_start(const Node& document, const ValueReader& read, Scalar& scalar) {
  const Node& initial = section(document["initial"]);
  const Node& formula = initial[scalar.names.field];
  Start& start = scalar.start;
  if (formula) start.formula = read.value_of(formula, scalar.units);
  if (initial["noise"]) start.noise = read.number(initial["noise"]) / scalar.units.size;
  if (initial["seed"]) start.seed = read.integer(initial["seed"], 0);
  if (start.noise < 0) refuse(initial["noise"], "is negative", "give the largest size of the disturbance");
  const Node& from = initial["from"];
  if (!from) return;
  if (formula) refuse(from, "conflicts with initial." + formula.name, "keep one of the two");
  start.formula.reset();
  start.stored = load_stored_field(path_of(from, document), from.origin, scalar.names);
  if (start.stored->space->mesh().dimension != read.dimension())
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
  read.define("Ra", materials.rayleigh());
}

/// Which scalars the case has. Their rock, walls and start are read later, by their names.
std::vector<Scalar> read_scalars(const ValueReader& read) {
  const Units& units = read.units();
  return {{.names = heat_names,
           .buoyancy = read.number(Node::scalar("Ra")),
           .units = {units.cold, units.temperature, units.heat_flux()}}};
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
  problem.flow.gravity = {};
  problem.flow.gravity[problem.dimension() - 1] = -1;
  if (document["physical"]) read_units(document, read, problem);
  read.set_frame(problem.dimension(), problem.units.value_or(Units{}));
  problem.scalars = read_scalars(read);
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
  for (Scalar& scalar : problem.scalars) read.attempt([&] { read_start(document, read, scalar); });
  return problem;
}

}  // namespace lapwood
