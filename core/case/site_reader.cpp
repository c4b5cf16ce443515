#include "core/case/site_reader.hpp"

#include <fmt/format.h>

#include "core/adaptivity/site_mesh.hpp"
#include "core/adaptivity/wall_layers.hpp"
#include "core/case/domain_reader.hpp"
#include "core/physics/laws.hpp"

namespace lapwood {
namespace {

std::vector<Point> read_polyline(const Node& path, const ValueReader& read) {
  if (!path.is_list() || path.children.size() < 2 || !path.children[0].is_list())
    refuse(path, "is no list of points",
           read.dimension() == 2 ? "write [[x, z], [x, z]]" : "write [[x, y, z], [x, y, z]]");
  std::vector<Point> points;
  for (const Node& point : path.children) points.push_back(read.point(point));
  if (read.is_clean() && std::ranges::adjacent_find(points) != points.end())
    refuse(path, "has the same point twice in a row", "list each point once");
  return points;
}

std::vector<Point> read_screen(const Node& well, const ValueReader& read, const Domain& domain) {
  const bool has_path = domain.dimension() == 3 || domain.extrusion.is_axisymmetric;
  if (const Node& other = well[has_path ? "at" : "path"])
    refuse(other,
           has_path ? "is a point, but in 3D and on an axis a well has a screen"
                    : "is a screen, but a well crosses a plane mesh at one point",
           has_path ? "give the ends of the screen as 'path'"
                    : "give 'at'; for a vertical well in a section set mesh.axisymmetric: true");
  if (!has_path) return {read.point(required(well, "at", "[100, 200]"))};
  const Node& path =
      required(well, "path", domain.dimension() == 3 ? "[[x, y, z], [x, y, z]]" : "[[0, z], [0, z]]");
  std::vector<Point> screen = read_polyline(path, read);
  if (domain.extrusion.is_axisymmetric &&
      std::ranges::any_of(screen, [](const Point& point) { return point[0] != 0; }))
    refuse(path, "is not on the axis", "give points with x = 0; the well has its own 'radius'");
  if (const int up = domain.dimension() - 1; screen.back()[up] > screen[0][up]) std::ranges::reverse(screen);
  return screen;
}

Expression schedule_of(const Node& node, const Expression& value) {
  if (value.depends_on_position())
    refuse(node, "depends on the position, but a well has one such value", "let it depend on 't' alone");
  return value;
}

void read_control(const Node& given, const ValueReader& read, const Problem& problem, Well& well) {
  const Node& control = one_of(given, {"rate", "mass_rate", "head", "pressure"});
  if (!control) required(given, "rate", "-0.01");
  const Units& units = read.units();
  const double flow = units.velocity * std::pow(units.length, problem.domain.solid_dimension() - 1);
  if (control.name == "mass_rate" && !units.is_si)
    refuse(control, "is in SI units, but the case has no 'physical'", "give a 'rate'");
  well.control = control.name == "rate"        ? Well::Control::rate
                 : control.name == "mass_rate" ? Well::Control::mass_rate
                                               : Well::Control::pressure;
  well.value =
      schedule_of(control, control.name == "head"
                               ? pressure_of_head(control, read, problem)
                               : read.formula(control, control.name == "rate"        ? flow
                                                       : control.name == "mass_rate" ? units.density * flow
                                                                                     : units.pressure));
}

void require_room_for(const Well& well, const Node& radius, const Domain& domain) {
  // A well is a line, which holds only while the flow spreads over several of its radii.
  constexpr double most_share = 0.05;
  if (well.radius > most_share * (domain.extrusion.is_axisymmetric
                                      ? 2 * domain.size()[0]
                                      : std::min(domain.size()[0], domain.size()[1])))
    refuse(radius, "is more than a twentieth of the domain's width, and so no line",
           "check its unit, or mesh the hole and give its wall an 'inflow'");
}

Fault read_fault(const Node& given, const ValueReader& read, const Expression& viscosity,
                 const Problem& problem) {
  const Units& units = read.units();
  Fault fault{.name = given.name, .origin = given.origin};
  const Node& place = one_of(section(given), {"path", "group"});
  if (!place) required(given, "path", "[[x, z], [x, z]]");
  if (place.name == "path" && problem.dimension() == 3)
    refuse(place, "is a line, but in 3D a fault is a surface",
           "draw it in Gmsh as a Physical Surface, and name that as 'group'");
  if (place.name == "path") {
    fault.path = read_polyline(place, read);
  } else {
    const WallSelection selection{.wall = require_wall(problem.domain, read_string(place), place.origin),
                                  .origin = place.origin};
    const std::vector<Group> groups = problem.domain.walls();
    for (int index = 0; index < std::ssize(groups); ++index)
      if (selection.takes(groups, index)) fault.groups.push_back(index);
    if (std::ranges::any_of(fault.groups, [&](int index) { return groups[index].unjoined > 0; }))
      refuse(place, "lies between cells that share no nodes, and so is a barrier",
             "join them in Gmsh with BooleanFragments");
  }
  fault.thickness = read.fixed_formula(required(given, "thickness", "5"), units.length);
  const Node& permeability = required(given, "permeability", "1e-12");
  fault.mobility =
      (read.fixed_formula(permeability, units.permeability) / viscosity).with_origin(permeability.origin);
  if (const Node& conductivity = given["conductivity"]) {
    read.positive(conductivity);
    fault.diffusivity = read.fixed_formula(conductivity, units.conductivity);
  }
  return fault;
}

}  // namespace

Expression pressure_of_head(const Node& head, const ValueReader& read, const Problem& problem) {
  if (!problem.heads)
    refuse(head,
           problem.units ? "is a head, but the case has no gravity along -z"
                         : "is in SI units, but the case has no 'physical'",
           "give a 'pressure'");
  const Expression value = read.formula(head, read.units().length);
  return problem.heads->pressure_of(value).with_origin(value.origin());
}

void read_wells(const Node& document, const ValueReader& read, Problem& problem) {
  for (const Node& given : section(document["wells"]).children) {
    Well well{.name = section(given).name, .origin = given.origin};
    read.attempt([&] { well.screen = read_screen(given, read, problem.domain); });
    read.attempt([&] {
      const Node& radius = required(given, "radius", "0.1");
      well.radius = read.positive(radius) / read.units().length;
      if (read.is_clean()) require_room_for(well, radius, problem.domain);
    });
    read.attempt([&] { read_control(given, read, problem, well); });
    for (Scalar& scalar : problem.scalars) {
      std::optional<Expression>& injected = well.injected.emplace_back();
      const Node& value = given[scalar.names.field];
      if (value) read.attempt([&] { injected = schedule_of(value, read.value_of(value, scalar.units)); });
      const bool only_produces =
          well.control != Well::Control::pressure && well.value.is_constant() && well.value.value() <= 0;
      scalar.is_injected |= injected && !only_produces;
    }
    problem.wells.push_back(std::move(well));
  }
}

void read_faults(const Node& document, const ValueReader& read, const Expression& viscosity,
                 Problem& problem) {
  for (const Node& given : section(document["faults"]).children)
    read.attempt([&] { problem.faults.push_back(read_fault(given, read, viscosity, problem)); });
}

void read_start_of_pressure(const Node& document, const ValueReader& read, Problem& problem) {
  if (const Node& start = one_of(document["initial"], {"pressure", "head"}))
    problem.flow.start_pressure = start.name == "head" ? pressure_of_head(start, read, problem)
                                                       : read.formula(start, read.units().pressure);
}

void read_mesh_needs(const Node& document, const ValueReader& read, Problem& problem) {
  const bool has_features = !problem.wells.empty() || !problem.faults.empty();
  if (!has_features && !problem.scalars.empty() && find_law(problem, add_storage) == nullptr) return;
  MeshNeeds& needs = problem.mesh_needs.emplace(MeshNeeds{problem.domain});
  // These values are read again in their turn, which reports their errors and counts as their use.
  ErrorList premature;
  const ValueReader first = read.reporting_to(premature);
  if (Node end = document["solve"]["end_time"]) {
    end.usage.reset();
    needs.end_time = first.positive(end) / read.units().time;
  } else if (Node dt = document["solve"]["dt"], steps = document["solve"]["steps"]; dt && steps) {
    dt.usage = steps.usage = nullptr;
    needs.end_time = first.positive(dt) * first.positive(steps) / read.units().time;
  }
  for (const Node& probe : document["output"]["probes"].children) needs.probes.push_back(first.point(probe));
  if (has_features || has_layers_at_walls(problem)) fit_mesh_to_site(problem);
}

}  // namespace lapwood
