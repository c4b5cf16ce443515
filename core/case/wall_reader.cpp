#include "core/case/wall_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/case/domain_reader.hpp"
#include "core/case/scalar_reader.hpp"
#include "core/case/site_reader.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// Returns the user's spelling of a wall's name from its origin, since keys are in lower case by now.
std::string spelling_of(const Node& wall) {
  return wall.origin.key.substr(wall.origin.key.size() - std::min(wall.name.size(), wall.origin.key.size()));
}

bool has_inner_part(const WallSelection& selection, const std::vector<Group>& groups) {
  for (int index = 0; index < std::ssize(groups); ++index)
    if (groups[index].is_inner && selection.takes(groups, index)) return true;
  return false;
}

void select_wall(const Node& wall, const ValueReader& read, Problem& problem) {
  // Listed walls take precedence over the others, and parts over both. Among parts the later one wins.
  constexpr Index tier = Index{1} << 40;
  const std::string name = spelling_of(wall);
  if (!section(wall)["where"] && !wall["wall"]) {
    WallSelection& selection = problem.walls[require_wall(problem.domain, name, wall.origin)].selection;
    if (selection.origin)
      throw InputError(wall.origin, fmt::format("this is the wall of line {} again", selection.origin->line),
                       "merge the two");
    selection.precedence += tier;
    selection.origin = wall.origin;
    return;
  }
  const std::optional<int> namesake = find_group(problem.domain.walls(), name);
  if (namesake && !wall["wall"]) require_wall(problem.domain, name, wall.origin);
  WallConditions part{name,
                      {.wall = namesake,
                       .precedence = 2 * tier + std::ssize(problem.walls),
                       .origin = wall.origin,
                       .is_part = true}};
  if (wall["where"]) part.selection.where = read.fixed_formula(wall["where"]);
  if (wall["wall"])
    part.selection.wall = require_wall(problem.domain, read_string(wall["wall"]), wall["wall"].origin);
  if (part.selection.wall) part.is_inner = problem.walls[*part.selection.wall].is_inner;
  if (namesake) {
    part.name = problem.walls[*namesake].name;
    problem.walls[*namesake].name += "_rest";
  }
  problem.walls.push_back(std::move(part));
}

const std::vector<std::string> flow_keys{"flow", "velocity", "inflow", "pressure", "head"};

/// Reads a wall's condition for a scalar. Returns nothing if the wall does not mention the scalar.
std::optional<ScalarCondition> read_scalar_condition(const Node& wall, const ValueReader& read,
                                                     const ValueReader& with_fields, const Scalar& scalar) {
  using Kind = ScalarCondition::Kind;
  const ScalarUnits& units = scalar.units;
  const std::string flux = scalar.names.substance + "_flux", transfer = scalar.names.substance + "_transfer",
                    ambient = scalar.names.own("ambient");
  const Node& given = one_of(wall, {scalar.names.field, flux, transfer, "inflow_" + scalar.names.field});
  if (wall[ambient]) required(wall, transfer, "10");
  if (!given) return std::nullopt;
  if (given.name == scalar.names.field) return ScalarCondition{Kind::dirichlet, read.value_of(given, units)};
  if (given.name == "inflow_" + scalar.names.field) {
    if (const Node& flow = one_of(wall, flow_keys); !flow || flow.name == "flow")
      refuse(given, "is for fluid that enters, but the wall is impermeable",
             "give it an 'inflow', a 'pressure' or a 'head'");
    return ScalarCondition{Kind::inflow, read.value_of(given, units)};
  }
  if (given.name == flux) return ScalarCondition{Kind::neumann, with_fields.formula(given, units.flux)};
  const ScalarCondition robin{Kind::robin, read.value_of(required(wall, ambient, "0"), units),
                              with_fields.fixed_formula(given, units.flux / units.size)};
  return robin.transfer.is_zero() ? ScalarCondition{} : robin;
}

void read_flow_condition(const Node& wall, const ValueReader& read, const Problem& problem,
                         WallConditions& conditions) {
  using Kind = FlowCondition::Kind;
  const Node& given = one_of(wall, flow_keys);
  if (!given) return;
  if (conditions.is_inner)
    refuse(given,
           "is on a line or surface inside the domain, which takes conditions on heat and solute alone",
           "remove it");
  FlowCondition& flow = conditions.flow;
  if (given.name == "flow") flow = {read.choice(given, closed_walls)};
  if (given.name == "velocity")
    flow = {.kind = Kind::velocity, .velocity = read.formulas(given, read.units().velocity)};
  if (given.name == "inflow") flow = {Kind::inflow, read.formula(given, read.units().velocity)};
  if (given.name == "head") flow = {Kind::pressure, pressure_of_head(given, read, problem)};
  if (given.name == "pressure") {
    const std::string word = read_string(given);
    const bool is_hydrostatic =
        lower_case(word) == "hydrostatic" && !read.knows(word) && !read.knows_field(word);
    flow = {.kind = Kind::pressure,
            .value = is_hydrostatic ? Expression(0).with_origin(given.origin)
                                    : read.formula(given, read.units().pressure),
            .is_hydrostatic = is_hydrostatic};
  }
  if (flow != FlowCondition{} && has_inner_part(conditions.selection, problem.domain.walls()))
    refuse(given, "is on a group that lies partly inside the domain, where fluid passes freely",
           "give the outer and the inner part a physical group each");
}

}  // namespace

void select_walls(const Node& boundaries, const ValueReader& read, Problem& problem) {
  problem.set_plain_walls();
  for (const Node& wall : boundaries.children) read.attempt([&] { select_wall(wall, read, problem); });
  std::erase_if(problem.walls,
                [](const WallConditions& wall) { return wall.is_inner && !wall.selection.origin; });
  for (Scalar& scalar : problem.scalars) scalar.walls.resize(problem.walls.size());
}

void read_wall_conditions(const Node& boundaries, const ValueReader& read, Problem& problem) {
  const ValueReader read_flux = with_fields(read, problem.scalars);
  for (const Node& wall : boundaries.children) {
    const auto is_its = [&](const WallConditions& conditions) {
      return conditions.selection.origin && conditions.selection.origin->key == wall.origin.key;
    };
    const auto found = std::ranges::find_if(problem.walls, is_its);
    // The values of a wall that was refused may have errors of their own.
    WallConditions refused;
    WallConditions& conditions = found != problem.walls.end() ? *found : refused;
    for (Scalar& scalar : problem.scalars)
      read.attempt([&] {
        const auto condition = read_scalar_condition(wall, read, read_flux, scalar);
        if (condition && found != problem.walls.end())
          scalar.walls[found - problem.walls.begin()] = *condition;
      });
    read.attempt([&] { read_flow_condition(wall, read, problem, conditions); });
  }
}

void check_imported_walls(const Problem& problem, std::vector<std::string>& warnings) {
  const ImportedMesh& file = *problem.domain.file;
  warnings.insert(warnings.end(), file.warnings.begin(), file.warnings.end());
  std::vector<std::string> idle_pairs;
  for (int index = 0; index < std::ssize(file.walls); ++index) {
    const Group& group = file.walls[index];
    const bool is_listed = std::ranges::any_of(problem.walls, [&](const WallConditions& wall) {
      return wall.selection.origin && wall.selection.wall && wall.selection.takes(file.walls, index);
    });
    if (group.unjoined > 0 && (!is_listed || group.number == 0)) throw InputError(file.unjoined.at(index));
    if (group.unjoined > 0 && group.unjoined < group.size)
      warnings.push_back(fmt::format(
          "a part of the wall '{}' is a contact between cells that is not joined, and so a barrier: {}",
          group.name, split(file.unjoined.at(index).what(), '\n')[0]));
    if (is_listed && group.is_inner && index > 0 && file.walls[index - 1].number == group.number)
      warnings.push_back(
          fmt::format("the wall '{}' has {} sides on the boundary and {} inside the domain; its condition "
                      "holds on all, and fluid passes the inner ones",
                      group.name, file.walls[index - 1].size, group.size));
    const auto place = [&](const Point& point) { return describe_point(point, problem.dimension()); };
    if (group.sliver && !is_listed)
      warnings.push_back(
          fmt::format("at {} the wall '{}' faces another cell across a sliver, which neither heat nor fluid "
                      "crosses; if that is a contact that was drawn twice, draw it once, and otherwise list "
                      "the wall under 'boundaries'",
                      place(*group.sliver), group.name));
    if (group.lone_side && !is_listed)
      warnings.push_back(
          fmt::format("the side at {} and its opposite are not joined, since $Periodic does not pair them, "
                      "and MSH 2.2 keeps only the pairs in physical groups; if they are meant as walls, list "
                      "'unnamed' under 'boundaries'",
                      place(*group.lone_side)));
    if (group.is_paired && !group.is_inner && !is_listed) idle_pairs.push_back("'" + group.name + "'");
  }
  if (!idle_pairs.empty())
    warnings.push_back(
        fmt::format("the mesh's $Periodic section pairs sides of {}, which stay insulated, impermeable "
                    "walls; set 'mesh.periodic: true' to join them",
                    join(idle_pairs)));
}

}  // namespace lapwood
