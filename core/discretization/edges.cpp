#include "core/discretization/edges.hpp"

#include <fmt/format.h>

#include "core/discretization/sampling.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// An edge within this share of a cell from a vertex is on it, as mesh files round their coordinates.
constexpr double on_vertex = 1e-7;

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
    move_by(end, on_vertex, difference(centre, end));
    rays.starts.push_back(centre);
    rays.ends.push_back(end);
    rays.zones.push_back(mesh.zone(facet.cell));
  }
}

/// Two points on either side of a jump, and their zone.
struct Edge {
  std::array<Point, 2> sides;
  int zone;
};

std::optional<Edge> jump_where_switch_flips(const Expression& expression, const Expression& flip, Edge ray,
                                            double time) {
  const auto at = [&](const Expression& function, const Point& point) {
    return function.evaluate({&point, 1}, time, {&ray.zone, 1})[0];
  };
  auto& [from, to] = ray.sides;
  // They leave a billionth of the ray, over which nothing smooth changes by as much as a jump must.
  constexpr int halvings = 30;
  constexpr double relative_jump = 1e-4, least_jump = 1e-8;
  for (int halving = 0; halving < halvings; ++halving) {
    Point middle = scaled(from, 0.5);
    move_by(middle, 0.5, to);
    (at(flip, middle) == at(flip, from) ? from : to) = middle;
  }
  const double before = at(expression, from), after = at(expression, to);
  const bool jumps =
      std::abs(after - before) > relative_jump * std::max(std::abs(before), std::abs(after)) + least_jump;
  return jumps ? std::optional(ray) : std::nullopt;
}

/// Each switch is watched on its own, so that both edges of a thin layer are seen. No facets means all cells.
std::optional<Edge> jump_inside(const Expression& expression, const Mesh& mesh,
                                const std::vector<Facet>* facets, double time) {
  constexpr Index batch = 1024;
  std::vector<Expression> switches;
  for (const Expression& part : subexpressions(expression))
    if (part.may_jump()) std::ranges::copy(part.switches(), std::back_inserter(switches));
  const Index count = switches.empty() ? 0 : facets != nullptr ? std::ssize(*facets) : mesh.cell_count;
  // A switch that has flipped so often without a jump is a kink.
  constexpr int most_tries = 2000;
  std::vector<int> tries(switches.size());
  for (Index first = 0; first < count; first += batch) {
    Rays rays;
    for (Index i = first; i < std::min(count, first + batch); ++i)
      add_rays(mesh, facets != nullptr ? (*facets)[i] : Facet{i, -1}, rays);
    for (std::size_t which = 0; which < switches.size(); ++which) {
      const Vector inner = switches[which].evaluate(rays.starts, time, rays.zones),
                   outer = switches[which].evaluate(rays.ends, time, rays.zones);
      for (std::size_t ray = 0; ray < inner.size(); ++ray)
        if (inner[ray] != outer[ray] && ++tries[which] < most_tries)
          if (auto edge = jump_where_switch_flips(
                  expression, switches[which], {{rays.starts[ray], rays.ends[ray]}, rays.zones[ray]}, time))
            return edge;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> edge_inside_cells(const Problem& problem, const Datum& datum, const Mesh& mesh) {
  if (!datum.value.may_jump()) return std::nullopt;
  std::optional<Edge> edge;
  for (const double time : sample_times(datum.value))
    if (!edge)
      edge = jump_inside(datum.value, mesh, datum.wall ? &mesh.walls[*datum.wall].facets : nullptr, time);
  std::string place;
  if (edge)
    place = describe_point(edge->sides[0], mesh.dimension, problem.case_units()) +
            describe_sources(problem, datum.value, edge->sides, edge->zone);
  place = mesh.communicator->first_text(place);
  if (place.empty()) return std::nullopt;
  return fmt::format(
      "{} jumps inside cells, which misplace its edge, as at {}; choose a mesh with vertices on it",
      datum.name, place);
}

std::vector<std::string> idle_regions(const Problem& problem, const Mesh& mesh) {
  const std::vector<Region>& regions = problem.regions;
  std::vector<Expression> conditions(regions.size());
  std::ranges::transform(regions, conditions.begin(), &Region::where);
  // For each region: whether it holds in some cell, whether it shows in one, and the number of one that
  // covers it.
  Vector holds(regions.size()), shows(regions.size()), cover(regions.size());
  if (regions.empty()) return {};
  for_each_sampled_cell(mesh, 1, conditions, 0, [&](Index, const std::vector<View>& values) {
    Region::Properties taken;
    double top = 0;
    for (std::size_t index = regions.size(); index-- > 0;) {
      if (values[index][0] == 0) continue;
      const Region::Properties own = regions[index].properties;
      holds[index] = 1;
      shows[index] = std::max(shows[index], own.none() || (own & ~taken).any() ? 1.0 : 0.0);
      cover[index] = std::max(cover[index], top);
      if (own.any()) top = static_cast<double>(index);
      taken |= own;
    }
  });
  for (Vector* each : {&holds, &shows, &cover}) mesh.communicator->max_each(*each);

  std::vector<std::string> warnings;
  for (std::size_t index = 0; index < regions.size(); ++index) {
    const Origin& where = regions[index].where.origin();
    if (holds[index] == 0)
      warnings.push_back(fmt::format("{} holds in the middle of no cell; check '{}', or refine the mesh",
                                     where.key, where.text));
    else if (shows[index] == 0)
      warnings.push_back(
          fmt::format("the region '{}' is wholly hidden by '{}', since the later of two regions holds; list "
                      "it after that, or give "
                      "it a higher 'priority'",
                      regions[index].name, regions[static_cast<std::size_t>(cover[index])].name));
  }
  return warnings;
}

}  // namespace lapwood
