#include "core/discretization/edges.hpp"

#include <fmt/core.h>

#include <set>

#include "core/discretization/sampling.hpp"

namespace lapwood {
namespace {

/// From the middle of a cell or facet to just short of a corner.
struct Rays {
  std::vector<Point> starts, ends;
  std::vector<int> zones;
};

void add_rays(const Mesh& mesh, const Facet& facet, Rays& rays) {
  const Point centre = mesh.centre(facet.cell, facet.side);
  const CellShape shape = mesh.shape(facet.cell);
  const std::vector<int> on_side = facet.side < 0 ? std::vector<int>() : side_corners(shape, facet.side);
  for (int corner = 0; corner < shape.corners(); ++corner) {
    if (facet.side >= 0 && std::ranges::count(on_side, corner) == 0) continue;
    Point end = mesh.vertices[mesh.corner(facet.cell, corner)];
    move_by(end, 1e-7, difference(centre, end));
    rays.starts.push_back(centre);
    rays.ends.push_back(end);
    rays.zones.push_back(mesh.zone(facet.cell));
  }
}

void collect_switches(const Expression& expression, std::set<const void*>& seen,
                      std::vector<Expression>& switches) {
  if (!expression.may_jump() || !seen.insert(expression.identity()).second) return;
  for (const Expression& own : expression.switches()) switches.push_back(own);
  for (const Expression& argument : expression.arguments()) collect_switches(argument, seen, switches);
}

bool jumps_where_switch_flips(const Expression& expression, const Expression& flip, Point from, Point to,
                              int zone) {
  const auto at = [&](const Expression& function, const Point& point) {
    return function.evaluate({&point, 1}, 0, {&zone, 1})[0];
  };
  for (int halving = 0; halving < 30; ++halving) {
    Point middle = scaled(from, 0.5);
    move_by(middle, 0.5, to);
    (at(flip, middle) == at(flip, from) ? from : to) = middle;
  }
  const double before = at(expression, from), after = at(expression, to);
  return std::abs(after - before) > 1e-4 * std::max(std::abs(before), std::abs(after)) + 1e-8;
}

/// Each switch is watched on its own, so that both edges of a thin layer are seen. No facets means all cells.
bool jumps_inside(const Expression& expression, const Mesh& mesh, const std::vector<Facet>* facets) {
  constexpr Index batch = 1024;
  std::set<const void*> seen;
  std::vector<Expression> switches;
  collect_switches(expression, seen, switches);
  const Index count = switches.empty() ? 0 : facets != nullptr ? std::ssize(*facets) : mesh.cell_count;
  std::vector<int> tries(switches.size());
  for (Index first = 0; first < count; first += batch) {
    Rays rays;
    for (Index i = first; i < std::min(count, first + batch); ++i)
      add_rays(mesh, facets != nullptr ? (*facets)[i] : Facet{i, -1}, rays);
    for (std::size_t which = 0; which < switches.size(); ++which) {
      const Vector inner = switches[which].evaluate(rays.starts, 0, rays.zones),
                   outer = switches[which].evaluate(rays.ends, 0, rays.zones);
      for (std::size_t ray = 0; ray < inner.size(); ++ray)
        if (inner[ray] != outer[ray] && ++tries[which] < 2000 &&
            jumps_where_switch_flips(expression, switches[which], rays.starts[ray], rays.ends[ray],
                                     rays.zones[ray]))
          return true;
    }
  }
  return false;
}

}  // namespace

std::vector<std::string> edges_inside_cells(const Problem& problem, const Mesh& mesh) {
  std::vector<std::string> warnings;
  const auto look_at = [&](const std::string& name, const std::vector<Expression>& expressions,
                           const std::vector<Facet>* facets) {
    const auto jumps = [&](const Expression& expression) { return jumps_inside(expression, mesh, facets); };
    if (mesh.communicator->any(std::ranges::any_of(expressions, jumps)))
      warnings.push_back(
          fmt::format("{} jumps inside cells, which misplace the edge and may miss a thin layer; choose a "
                      "mesh with vertices on it",
                      name));
  };
  look_at("the resistivity", problem.resistivity.leading_minors(mesh.dimension), nullptr);
  look_at("the diffusivity", problem.diffusivity.leading_minors(mesh.dimension), nullptr);
  if (!problem.exact) look_at("the heat source", {problem.heat_source}, nullptr);
  for (std::size_t index = 0; index < problem.walls.size(); ++index) {
    const WallConditions& wall = problem.walls[index];
    look_at(fmt::format("a value on the wall '{}'", wall.name),
            {wall.heat.value, wall.heat.transfer, wall.flow.value}, &mesh.walls[index].facets);
  }
  return warnings;
}

std::vector<std::string> empty_regions(const Problem& problem, const Mesh& mesh) {
  std::vector<std::string> warnings;
  for (const Expression& where : problem.regions) {
    bool is_met = false;
    for_each_sampled_cell(mesh, 1, {where}, 0,
                          [&](Index, const std::vector<View>& values) { is_met |= values[0][0] != 0; });
    if (!mesh.communicator->any(is_met))
      warnings.push_back(fmt::format("{} holds in the middle of no cell; check '{}', or refine the mesh",
                                     where.origin().key, where.origin().text));
  }
  return warnings;
}

}  // namespace lapwood
