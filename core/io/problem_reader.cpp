#include "core/io/problem_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/model/manufactured.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// One value for every axis, or a list with one for each.
const Node& along(const Node& node, int axis, int dimension) {
  if (!node.is_list()) return node;
  if (std::ssize(node.children) != dimension)
    refuse(node, fmt::format("does not fit a box of {} dimensions", dimension),
           fmt::format("give one value or {}; a 3D box has three entries in mesh.size", dimension));
  return node.children[axis];
}

Box read_box(const Node& mesh, const ValueReader& read) {
  constexpr double strongest_grading = 8;
  const Node& cells = required(mesh, "cells", "32");
  const Node& shape = mesh["size"].is_list() ? mesh["size"] : cells;
  Box box{.dimension = shape.children.size() == 3 ? 3 : 2};
  for (int axis = 0; axis < box.dimension; ++axis) {
    box.cells[axis] = read.integer(along(cells, axis, box.dimension), 1);
    if (mesh["size"]) box.size[axis] = read.positive(along(mesh["size"], axis, box.dimension));
    if (!mesh["grading"]) continue;
    const Node& grading = along(mesh["grading"], axis, box.dimension);
    box.grading[axis] = read.number(grading);
    if (box.grading[axis] < 0 || box.grading[axis] > strongest_grading)
      refuse(grading, "is out of range",
             fmt::format("give 0 for a uniform mesh, and at most {}; 1 to 3 is usual", strongest_grading));
  }
  return box;
}

Expression read_medium(const Node& node, const ValueReader& read, int dimension) {
  if (!node) return 1;
  Expression medium = read.formula(node, dimension);
  if (medium.depends_on(Expression::time_variable))
    refuse(node, "depends on time", "the medium is fixed: remove 't'");
  return medium;
}

void read_model(const Node& model, const ValueReader& read, Problem& problem) {
  const int dimension = problem.dimension();
  if (model["rayleigh"]) problem.rayleigh = read.number(model["rayleigh"]);
  problem.resistivity = read_medium(model["resistivity"], read, dimension);
  problem.diffusivity = read_medium(model["diffusivity"], read, dimension);
  if (model["heat_source"]) problem.heat_source = read.formula(model["heat_source"], dimension);
  if (model["force"]) problem.force = read.formulas(model["force"], dimension);
  problem.gravity = {};
  problem.gravity[dimension - 1] = -1;
  if (!model["gravity"]) return;
  problem.gravity = read.point(model["gravity"], dimension);
  const double length = std::sqrt(dot(problem.gravity, problem.gravity));
  if (length == 0) refuse(model["gravity"], "has no direction", "for no buoyancy set model.rayleigh to 0");
  for (double& component : problem.gravity) component /= length;
}

/// The one of several keys that a wall has, or a null node.
const Node& one_of(const Node& wall, const std::vector<std::string>& keys) {
  const Node* found = &wall[keys[0]];
  for (const std::string& key : keys) {
    if (!wall[key] || found == &wall[key]) continue;
    if (*found)
      throw InputError(wall[key].origin, fmt::format("the wall has both '{}' and '{}'", found->name, key),
                       "keep one of them");
    found = &wall[key];
  }
  return *found;
}

void read_wall(const Node& wall, const ValueReader& read, int dimension, WallConditions& conditions) {
  if (const Node& heat = one_of(wall, {"temperature", "heat_flux"}))
    conditions.heat = {
        heat.name == "temperature" ? HeatCondition::Kind::temperature : HeatCondition::Kind::flux,
        read.formula(heat, dimension)};
  using Kind = FlowCondition::Kind;
  const Node& flow = one_of(wall, {"flow", "velocity", "inflow", "pressure"});
  if (!flow) return;
  if (flow.name == "flow")
    conditions.flow = {read_choice(flow, {"impermeable", "no-slip"}) == 0 ? Kind::inflow : Kind::velocity};
  else if (flow.name == "velocity")
    conditions.flow = {.kind = Kind::velocity, .velocity = read.formulas(flow, dimension)};
  else
    conditions.flow = {flow.name == "inflow" ? Kind::inflow : Kind::pressure, read.formula(flow, dimension)};
}

void read_walls(const Node& boundaries, const ValueReader& read, Problem& problem) {
  const std::vector<std::string> names = box_wall_names(problem.dimension());
  for (const Node& wall : boundaries.children) {
    const auto found = std::find(names.begin(), names.end(), wall.name);
    if (found == names.end())
      throw InputError(wall.origin,
                       fmt::format("the mesh has no wall '{}'", split(wall.origin.key, '.').back()),
                       suggest(wall.name, names));
    read_wall(section(wall), read, problem.dimension(), problem.walls[found - names.begin()]);
  }
}

void read_manufactured(const Node& document, const ValueReader& read, Problem& problem) {
  const Node& given = document["manufactured"];
  for (const char* key : {"heat_source", "force"})
    if (const Node& source = document["model"][key])
      refuse(source, "conflicts with the manufactured solution, from which the sources follow",
             "remove one of the two");
  const int dimension = problem.dimension();
  manufacture(problem, {read.formulas(required(given, "velocity", "[0, 0]"), dimension),
                        read.formula(required(given, "pressure", "0"), dimension),
                        read.formula(required(given, "temperature", "x*z"), dimension)});
}

void read_start(const Node& initial, const ValueReader& read, Problem& problem) {
  Start& start = problem.start;
  if (initial["temperature"]) start.temperature = read.formula(initial["temperature"], problem.dimension());
  if (initial["noise"]) start.noise = read.number(initial["noise"]);
  if (start.noise < 0) refuse(initial["noise"], "is negative", "give the largest size of the disturbance");
  if (initial["seed"]) start.seed = read.integer(initial["seed"], 0);
}

}  // namespace

ValueReader read_constants(const Node& document) {
  ValueReader read;
  for (const Node& parameter : section(document["parameters"]).children) {
    if (!is_free_name(parameter.name))
      throw InputError(
          parameter.origin, fmt::format("'{}' cannot name a parameter", parameter.name),
          "use letters, digits and '_', and not the name of a coordinate, a function, 't', 'pi' or 'Ra'");
    read.define(parameter.name, read.number(parameter));
  }
  const Node& rayleigh = section(document["model"])["rayleigh"];
  read.define("Ra", rayleigh ? read.number(rayleigh) : 0);
  return read;
}

Problem read_problem(const Node& document) {
  const ValueReader read = read_constants(document);
  Problem problem;
  problem.box = read_box(required(document, "mesh", "{cells: 32}"), read);
  problem.walls.resize(box_wall_names(problem.dimension()).size());
  read_model(section(document["model"]), read, problem);
  if (document["manufactured"])
    read_manufactured(document, read, problem);
  else
    required(document, "boundaries", "{left: {temperature: 1}, right: {temperature: 0}}");
  read_walls(section(document["boundaries"]), read, problem);
  read_start(section(document["initial"]), read, problem);
  return problem;
}

}  // namespace lapwood
