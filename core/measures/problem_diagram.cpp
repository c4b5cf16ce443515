#include "core/measures/problem_diagram.hpp"

#include <fmt/format.h>

#include <numeric>
#include <set>

#include "core/discretization/meshing.hpp"
#include "core/fem/mapping.hpp"
#include "core/measures/si.hpp"
#include "core/mesh/locator.hpp"
#include "core/model/breakpoints.hpp"
#include "core/model/derivative.hpp"
#include "core/physics/make_model.hpp"

namespace lapwood {
namespace {

/// Returns the volume of fluid that a unit of pressure stores, which includes the compression of the fluid.
Expression storage_of(const Problem& problem) {
  if (!is_site(problem)) return 0;
  const Model model = make_model(problem);
  return derivative(model.fluid_storage, Symbol::pressure().along(Symbol::time)) / model.density;
}

/// Returns evenly spaced borders of pixels, and one on every breakpoint so that no bed is lost.
Vector pixel_borders(const Domain& domain, const std::vector<Expression>& values, int axis) {
  // A figure shows no more pixels than this.
  constexpr int even_pixels = 200, most_breakpoints = 2000;
  const Interval whole = domain.along(axis);
  const bool varies = std::ranges::any_of(values, [&](const Expression& value) {
    return domain.is_box() ? value.depends_on(axis) : !value.is_constant();
  });
  std::set borders{whole.lower, whole.upper};
  for (int i = 1; varies && i < even_pixels; ++i)
    borders.insert(std::lerp(whole.lower, whole.upper, 1.0 * i / even_pixels));
  if (const auto found = breakpoints(values, axis, whole); found.size() <= most_breakpoints)
    for (const Breakpoint& point : found) borders.insert(point.at);
  return {borders.begin(), borders.end()};
}

void add_rock(const Problem& problem, const Mesh& mesh, ProblemDiagram& diagram) {
  const Domain& domain = problem.domain;
  const std::vector<RockFormula> formulas = rock_formulas(problem);
  std::vector<Expression> values;
  std::ranges::transform(formulas, std::back_inserter(values), &RockFormula::value);
  const int up = problem.dimension() - 1;
  auto& [across, along] =
      diagram.pixels = {pixel_borders(domain, values, 0), pixel_borders(domain, values, up)};
  constexpr std::size_t most_pixels = 250'000;
  // Only the columns are thinned out, so that the beds keep their rows of pixels.
  if (const std::size_t room = most_pixels / along.size(); across.size() > room) {
    across.resize(room);
    for (std::size_t i = 0; i < room; ++i)
      across[i] =
          domain.lower()[0] + domain.size()[0] * static_cast<double>(i) / static_cast<double>(room - 1);
  }
  std::vector<Point> points;
  for (std::size_t row = 1; row < along.size(); ++row)
    for (std::size_t column = 1; column < across.size(); ++column) {
      Point& point = points.emplace_back(Point{std::midpoint(across[column - 1], across[column]),
                                               domain.lower()[1] + domain.size()[1] / 2, 0});
      point[up] = std::midpoint(along[row - 1], along[row]);
    }
  // Outside the mesh there is no zone.
  Vector found(points.size(), domain.is_box() ? 0 : -1);
  if (!domain.is_box() && points.size() > 1) {
    const Locator locator(mesh);
    for (std::size_t i = 0; i < points.size(); ++i)
      if (const auto at = locator.find(points[i], 0)) found[i] = mesh.zone(at->cell);
    mesh.communicator->max_each(found);
  }
  const std::vector<int> zones(found.begin(), found.end());
  for (const auto& [name, unit, value, is_source] : formulas) {
    Vector sampled = value.is_constant() ? Vector{value.value()} : value.evaluate(points, 0, zones);
    for (std::size_t i = 0; i < sampled.size() && !value.is_constant(); ++i)
      if (zones[i] < 0) sampled[i] = std::nan("");
    diagram.rock.push_back({name, problem.units ? unit : "", std::move(sampled)});
  }
}

/// An Outliner lists the points of facets in the layout of ProblemDiagram::Wall.
class Outliner {
 public:
  explicit Outliner(const Mesh& mesh) : mesh_(mesh), middle_(mesh, 1) {}

  void add(const Facet& facet, std::vector<Point>& points) {
    const std::vector<int> corners = mesh_.corners(facet);
    const auto corner = [&](std::size_t i) {
      return mesh_.vertices[corners[std::min(i, corners.size() - 1)]];
    };
    if (mesh_.dimension == 3) {
      points.insert(points.end(), {corner(0), corner(1), corner(3), corner(2)});
      return;
    }
    middle_.move_to(facet);
    points.insert(points.end(), {corner(0), middle_.points()[0], corner(1)});
  }

  Vector gathered(const std::vector<Point>& points) const {
    Vector numbers;
    for (const Point& point : points)
      numbers.insert(numbers.end(), point.begin(), point.begin() + mesh_.dimension);
    return mesh_.communicator->gather(numbers);
  }

 private:
  const Mesh& mesh_;
  Mapping middle_;
};

Vector sides_of_cells(const Domain& domain, const Mesh& mesh, Outliner& outliner) {
  constexpr double most_cells = 20'000;
  if (mesh.dimension == 3 || domain.cell_count() > most_cells) return {};
  if (domain.is_box()) {
    const Box& box = domain.box;
    Vector lines;
    for (int axis = 0; axis < 2; ++axis)
      for (Index i = 0; i <= box.cells[axis]; ++i)
        for (const double share : {0.0, 0.5, 1.0}) {
          const double at = box.vertex(axis, i), way = box.origin[1 - axis] + share * box.size[1 - axis];
          lines.insert(lines.end(), {axis == 0 ? at : way, axis == 0 ? way : at});
        }
    return lines;
  }
  std::vector<Point> points;
  std::set<std::pair<int, int>> seen;
  for (Index cell = 0; cell < mesh.cell_count; ++cell)
    for (int side = 0; side < mesh.shape(cell).corners(); ++side)
      if (const std::vector<int> ends = mesh.corners({cell, side});
          seen.emplace(std::minmax(ends[0], ends[1])).second)
        outliner.add({cell, side}, points);
  return outliner.gathered(points);
}

std::vector<std::string> conditions_on(const Problem& problem, std::size_t wall,
                                       const std::vector<Point>& points) {
  const Units units = problem.units.value_or(Units{});
  const auto range_of = [&](const Expression& value, Conversion convert, const std::string& unit) {
    if (value.depends_on_fields()) return value.origin().text;
    Vector ends{-infinity, -infinity};
    for (const double each : value.evaluate(points))
      ends = {std::max(ends[0], -each), std::max(ends[1], each)};
    world()->max_each(ends);
    const std::string low = fmt::format("{:.6g}", convert(-ends[0]) + 0.0),
                      high = fmt::format("{:.6g}", convert(ends[1]) + 0.0);
    return fmt::format("{}{}{}", low == high ? low : low + " to " + high,
                       problem.units && unit != "c" ? " " + unit : "",
                       value.depends_on(Expression::time_variable) ? " at first" : "");
  };
  std::vector<std::string> all;
  for (const Scalar& scalar : problem.scalars) {
    const auto& [kind, value, transfer] = scalar.walls[wall];
    const auto& [field, substance, number] = scalar.names;
    const auto unit_of = [&](Quantity::Kind what) {
      return problem.units ? unit_name(problem, {what, "", scalar.names}) : "";
    };
    const auto level = [&] {
      return range_of(scalar.walls[wall].value, {scalar.units.zero, scalar.units.size},
                      unit_of(Quantity::Kind::mean));
    };
    if (kind == ScalarCondition::Kind::dirichlet)
      all.push_back(fmt::format("{} {}", field, level()));
    else if (kind == ScalarCondition::Kind::inflow)
      all.push_back(fmt::format("inflow {} {}", field, level()));
    else if (kind == ScalarCondition::Kind::robin)
      all.push_back(fmt::format("{} transfer {}, ambient {}", substance,
                                range_of(transfer, {0, scalar.units.flux / scalar.units.size},
                                         scalar.names == heat_names ? "W/(m² K)" : "m/s"),
                                level()));
    else if (value.is_zero())
      all.push_back(fmt::format("no {} flux", substance));
    else
      all.push_back(fmt::format("{} flux {}", substance,
                                range_of(value, {0, scalar.units.flux}, unit_of(Quantity::Kind::wall_flux))));
  }
  if (problem.walls[wall].is_inner) return all;
  const FlowCondition& flow = problem.walls[wall].flow;
  if (flow.is_hydrostatic)
    all.emplace_back("open at the hydrostatic pressure");
  else if (flow.is_open() && problem.heads && problem.scalars.empty())
    all.push_back("open at the head " + range_of(problem.heads->head_of(flow.value), {0, units.length}, "m"));
  else if (flow.is_open())
    all.push_back("open at the pressure " + range_of(flow.value, {0, units.pressure}, "Pa"));
  else if (flow.kind == FlowCondition::Kind::velocity)
    all.emplace_back(std::ranges::all_of(flow.velocity, &Expression::is_zero) ? "no slip" : "given velocity");
  else
    all.push_back(flow.value.is_zero() ? "impermeable"
                                       : "inflow " + range_of(flow.value, {0, units.velocity}, "m/s"));
  return all;
}

}  // namespace

bool has_fluid_sources(const Problem& problem) {
  return !problem.wells.empty() || !problem.faults.empty() || problem.has_varying_density() ||
         !storage_of(problem).is_zero();
}

std::vector<RockFormula> rock_formulas(const Problem& problem) {
  const Units units = problem.units.value_or(Units{});
  const int up = problem.dimension() - 1;
  const std::string last_axis = problem.domain.is_plan_view ? "y" : "z";
  std::vector<RockFormula> all;
  const auto add_medium = [&](const std::string& name, const char* unit, const Medium& medium, double size) {
    const bool is_isotropic =
        medium.is_diagonal() && medium[0][0] == medium[up][up] && medium[1][1] == medium[up][up];
    if (!is_isotropic) all.push_back({name + " along x", unit, size * medium[0][0]});
    if (up == 2 && medium[1][1] != medium[0][0])
      all.push_back({name + " along y", unit, size * medium[1][1]});
    all.push_back({name + (is_isotropic ? "" : " along " + last_axis), unit, size * medium[up][up]});
  };
  if (units.is_si)
    add_medium("permeability", "m²", problem.flow.resistivity.inverse(up + 1), units.permeability);
  else
    add_medium("resistivity", "", problem.flow.resistivity, 1);
  for (const Scalar& scalar : problem.scalars) {
    const bool is_heat = scalar.names == heat_names;
    if (scalar.names.is_declared()) {
      add_medium("diffusivity of " + scalar.names.field, "m²/s", scalar.diffusivity,
                 units.velocity * units.length);
      continue;
    }
    if (!units.is_si)
      add_medium(is_heat ? "diffusivity" : "solute diffusivity", "", scalar.diffusivity,
                 scalar.lewis.value());
    else if (is_heat)
      add_medium("conductivity", "W/(m K)", scalar.diffusivity, units.conductivity);
    else
      add_medium("porosity times solute diffusivity", "m²/s", scalar.diffusivity,
                 units.velocity * units.length);
    if (!scalar.source.is_zero())
      all.push_back({scalar.names.substance + " source", is_heat ? "W/m³" : "c/s",
                     scalar.units.flux / units.length * scalar.source, true});
    all.push_back({is_heat ? "relative heat capacity" : "porosity", "", units.capacity * scalar.capacity});
  }
  if (problem.has_varying_density() && problem.find(solute_names) == nullptr)
    all.push_back({"porosity", "", units.capacity * problem.flow.porosity});
  if (const Expression storage = storage_of(problem); !storage.is_zero())
    all.push_back({"storage", "1/Pa", units.capacity / units.pressure * storage});
  for (RockFormula& formula : all) formula.value = problem.at_typical_state(formula.value);
  return all;
}

ProblemDiagram diagram_of(const Problem& problem) {
  WallParts parts;
  const std::shared_ptr<const Mesh> mesh = make_mesh(problem, parts);
  ProblemDiagram diagram;
  add_rock(problem, *mesh, diagram);
  Outliner outliner(*mesh);
  diagram.sides = sides_of_cells(problem.domain, *mesh, outliner);
  for (std::size_t wall = 0; wall < problem.walls.size(); ++wall) {
    std::vector<Point> points;
    for (const Facet& facet : mesh->walls[wall].facets) outliner.add(facet, points);
    if (!world()->any(!points.empty())) continue;
    diagram.walls.push_back(
        {problem.walls[wall].name, conditions_on(problem, wall, points), outliner.gathered(points)});
  }
  // The problem's mesh has the walls of the case in place of the groups on which faults lie.
  const std::vector<Wall> groups =
      problem.faults.empty() ? std::vector<Wall>() : bare_mesh(problem.domain).walls;
  for (const Fault& fault : problem.faults) {
    std::vector<Point> points;
    for (const int group : fault.groups)
      for (const Facet& facet : groups[group].facets) outliner.add(facet, points);
    diagram.faults.push_back(outliner.gathered(points));
  }
  const Conversion in_metres = to_si(problem, {Quantity::Kind::x});
  const auto convert = [&](Vector& lengths) { std::ranges::transform(lengths, lengths.begin(), in_metres); };
  std::ranges::for_each(diagram.pixels, convert);
  std::ranges::for_each(diagram.walls, convert, &ProblemDiagram::Wall::points);
  std::ranges::for_each(diagram.faults, convert);
  convert(diagram.sides);
  return diagram;
}

}  // namespace lapwood
