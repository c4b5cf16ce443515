#include "core/case/scalar_reader.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include "core/case/input_files.hpp"
#include "core/measures/quantity.hpp"
#include "core/model/model.hpp"
#include "core/physics/make_model.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// Returns the keys of walls, wells, starts and manufactured solutions that refer to a scalar.
std::vector<const Node*> keys_of(const ScalarNames& names, const Node& document) {
  std::vector keys{&document["initial"][names.field], &document["manufactured"][names.field]};
  for (const Node& wall : document["boundaries"].children)
    for (const std::string& key : {names.field, names.substance + "_flux", names.substance + "_transfer",
                                   names.own("ambient"), "inflow_" + names.field})
      keys.push_back(&wall[key]);
  for (const Node& well : document["wells"].children) keys.push_back(&well[names.field]);
  std::erase_if(keys, [](const Node* key) { return !*key; });
  return keys;
}

std::vector<Scalar> built_in_scalars(const Node& document, const ValueReader& read) {
  const Scalar heat{.names = heat_names}, solute{.names = solute_names, .sense = -1};
  const auto has_source = [](const Node& region) { return bool(region["heat_source"]); };
  const bool has_heat = !keys_of(heat_names, document).empty() || document["model"]["heat_source"] ||
                        document["physical"]["temperatures"] || document["physical"]["fluid"] ||
                        document["fields"]["temperature"] || read.number(Node::scalar("Ra")) != 0;
  if (!document["solute"] && !document["fields"]["concentration"]) {
    for (const Node* key : keys_of(solute_names, document))
      read.attempt([&] {
        refuse(*key, "is for a solute, but the case has none",
               "add the section 'solute', such as {lewis: 1}");
      });
    // A dimensionless case of the first release has heat even if it says nothing of it.
    const bool may_be_flow_alone = (document["physical"] || document["wells"] || document["faults"]) &&
                                   !document["fields"] &&
                                   std::ranges::none_of(document["regions"].children, has_source);
    return has_heat || !may_be_flow_alone ? std::vector{heat} : std::vector<Scalar>();
  }
  read.attempt([&] { section(document["solute"]); });
  return has_heat ? std::vector{heat, solute} : std::vector{solute};
}

/// Returns the middle of a scalar's fixed values, ambient values, start and mean, as they are in the middle
/// of the domain.
double typical_value(const ScalarNames& names, const Node& document, const Domain& domain,
                     const ValueReader& read) {
  Point middle = domain.lower();
  move_by(middle, 0.5, domain.size());
  std::vector<const Node*> keys = keys_of(names, document);
  if (const Node& mean = document["fields"][names.field]["mean"]) keys.push_back(&mean);
  Vector values;
  for (const Node* key : keys) {
    if (key->name == names.substance + "_flux" || key->name == names.substance + "_transfer") continue;
    // Errors are reported when the value is read for good. Tables are not yet known.
    ErrorList premature;
    ValueReader first = read.reporting_to(premature);
    first.set_frame(domain.dimension(), {});
    const double value = first.formula(*key)(middle);
    if (premature.empty() && std::isfinite(value)) values.push_back(value);
  }
  return values.empty() ? 0 : std::midpoint(std::ranges::min(values), std::ranges::max(values));
}

}  // namespace

void require_new_name(const Node& entry, const Node& document, const ValueReader& read) {
  // Keys of walls and starts, columns of tables and timings have these names.
  static const std::vector<std::string> reserved = split(
      "temperature concentration heat solute velocity speed pressure normal grad dot norm u v w x y z flow "
      "inflow "
      "where wall ambient head volume at path radius from noise seed darcy output total set_up hot cold mode "
      "nusselt sherwood step",
      ' ');
  const std::string& name = entry.name;
  const std::string lowered = lower_case(name);
  const auto is_twin = [&](const Node& field) {
    return &field != &entry && lower_case(field.name) == lowered;
  };
  const char* const owner = document["parameters"][name]                                ? "a parameter"
                            : document["tables"][name]                                  ? "a table"
                            : std::ranges::any_of(document["fields"].children, is_twin) ? "a field"
                            : read.knows(name) || name == "Rs" || name == "Le" ||
                                    std::ranges::count(reserved, lowered) > 0 || lowered.ends_with("_flux") ||
                                    lowered.ends_with("_transfer") || lowered.starts_with("ambient_") ||
                                    lowered.starts_with("mode_") || lowered.starts_with("inflow_") ||
                                    (document["physical"] && (lowered == "mass" || lowered == "water")) ||
                                    Quantity::named(name).kind != Quantity::Kind::other
                                ? "a built-in key or quantity"
                                : nullptr;
  if (owner != nullptr)
    throw InputError(entry.origin, fmt::format("the name '{}' is taken by {}", name, owner),
                     "choose another name");
  if (!is_free_name(name))
    throw InputError(
        entry.origin, fmt::format("the name '{}' is taken, or cannot stand in a formula", name),
        "use letters, digits and '_', and not the name of a coordinate, a function, 't', 'pi' or 'Ra'");
}

std::vector<Scalar> choose_scalars(const Node& document, const Domain& domain, ValueReader& read) {
  std::vector<Scalar> scalars = built_in_scalars(document, read);
  read.attempt([&] { section(document["fields"]); });
  for (const Node& field : document["fields"].children)
    if (field.name != heat_names.field && field.name != solute_names.field)
      read.attempt([&] {
        require_new_name(field, document, read);
        scalars.push_back({.names = ScalarNames::declared(section(field).name)});
      });
  std::vector<std::string> fields{"velocity", "speed", "pressure"};
  for (Scalar& scalar : scalars) {
    fields.push_back(scalar.names.field);
    if (scalar.names.is_declared() || !document["physical"])
      scalar.typical = typical_value(scalar.names, document, domain, read);
  }
  read.withhold(std::move(fields));
  return scalars;
}

void read_field_options(const Node& document, const ValueReader& read, Problem& problem,
                        std::vector<std::string>& warnings) {
  for (Scalar& scalar : problem.scalars) {
    const Node& given = document["fields"][scalar.names.field];
    if (given["advected"]) scalar.is_advected = read.flag(given["advected"]);
    if (!given["mean"]) continue;
    scalar.mean = (read.uniform(given["mean"]) - scalar.units.zero) / scalar.units.size;
    if (scalar.is_pure_neumann()) continue;
    set_aside(given["mean"], "a wall fixes the field's level", "remove it");
    warnings.push_back(fmt::format("{} has no effect, since a wall fixes the level of that field",
                                   given["mean"].origin.key));
  }
}

void read_numbers(const Node& document, const ValueReader& read, std::vector<Scalar>& scalars) {
  const Node& solute = document["solute"];
  for (const char* key : {"density", "concentrations"})
    if (solute[key])
      read.attempt([&] {
        refuse(solute[key], "is in SI units, but the case has no 'physical'", "give solute.rayleigh");
      });
  for (Scalar& scalar : scalars) {
    if (scalar.names.is_declared()) continue;
    const Node& rayleigh = (scalar.names == heat_names ? document["model"] : solute)["rayleigh"];
    scalar.buoyancy = rayleigh ? scalar.sense * read.uniform(rayleigh) : 0;
    if (scalar.names == solute_names && solute["lewis"]) scalar.lewis = read.uniform(solute["lewis"], true);
  }
}

void define_solute_numbers(const Problem& problem, const Node& document, ValueReader& read) {
  const Scalar* solute = problem.find(solute_names);
  if (solute == nullptr) return;
  for (const auto& [name, value] : {std::pair{"Rs", 0 - solute->buoyancy}, {"Le", solute->lewis}})
    if (!document["parameters"][name] && !document["tables"][name]) read.define(name, value);
}

ValueReader with_fields(ValueReader read, const std::vector<Scalar>& scalars) {
  // A parameter or a table keeps its meaning if it has the name of a built-in field.
  const auto is_free = [&](const std::string& name) { return !read.knows(name) && !read.knows_field(name); };
  const auto define = [&](const std::string& name, const Expression& field) {
    if (is_free(name)) read.define_field(name, field);
  };
  for (int index = 0; const Scalar& scalar : scalars)
    define(scalar.names.field, scalar.units.zero + scalar.units.size * Expression(Symbol::scalar(index++)));
  const VectorExpression velocity = read.units().velocity * Model{read.dimension()}.velocity();
  if (is_free("velocity")) read.define_vector("velocity", velocity);
  define("speed", root_of(dot(velocity, velocity)));
  define("pressure", read.units().pressure * Expression(Symbol::pressure()));
  return read;
}

void read_starts(const Node& document, const ValueReader& read, Problem& problem,
                 std::vector<std::string>& warnings) {
  std::vector<Scalar>& scalars = problem.scalars;
  const Node& initial = section(document["initial"]);
  const Node& from = initial["from"];
  const double noise = initial["noise"] ? read.number(initial["noise"]) : 0;
  for (Scalar& scalar : scalars) {
    if (const Node& formula = initial[scalar.names.field])
      scalar.start.formula = read.value_of(formula, scalar.units);
    // The noise is the same share of each scalar's range.
    scalar.start.noise = noise / scalars[0].units.size;
    if (initial["seed"]) scalar.start.seed = read.integer(initial["seed"], 0);
  }
  if (const Node& velocity = initial["velocity"]) {
    problem.flow.start = read.formulas(velocity, read.units().velocity);
    if (read.is_clean() && !make_model(problem).accelerates())
      refuse(velocity, "has no effect, since without acceleration the flow follows the other fields at once",
             "remove it, or give model.inertia");
  }
  if (from && !initial["velocity"] && read.is_clean() && make_model(problem).accelerates())
    warnings.emplace_back(
        "initial.from brings no velocity, so the fluid starts with the steady flow that those fields drive; "
        "--resume goes on with the velocity too");
  if (noise < 0) refuse(initial["noise"], "is negative", "give the largest size of the disturbance");
  if (!from) return;
  if (scalars.empty())
    refuse(from, "brings the temperature and the solute, but the case has neither",
           "give initial.head, or extend that run with --resume");
  if (std::ranges::all_of(scalars, [&](const Scalar& scalar) { return bool(initial[scalar.names.field]); }))
    refuse(from, "conflicts with initial." + scalars[0].names.field, "keep one of the two");
  // A scalar that has a formula, or that the other run lacked, starts as if there were no such run.
  bool is_used = false;
  for (Scalar& scalar : scalars) {
    if (initial[scalar.names.field]) continue;
    const auto stored = load_stored_field(from, document, scalar.names, field_scales(problem, scalar));
    if (!stored->space) continue;
    if (stored->space->mesh().dimension != read.dimension())
      refuse(from, "has another number of dimensions", "start from a run on the same domain");
    if (stored->warning) warnings.push_back(*stored->warning);
    scalar.start.formula.reset();
    scalar.start.stored = stored;
    is_used = true;
  }
  if (!is_used)
    refuse(from, "has none of the fields that this case would take from it",
           "start from a run with the same scalars");
}

}  // namespace lapwood
