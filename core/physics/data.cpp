#include "core/physics/data.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/model/breakpoints.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

std::string describe_rows(const Expression& lookup, const std::array<Point, 2>& ends) {
  std::vector<std::string> places;
  for (std::size_t axis = 0; axis < lookup.arguments().size(); ++axis) {
    const Expression& coordinate = lookup.arguments()[axis];
    if (coordinate.depends_on(Expression::time_variable)) continue;
    const auto [low, high] = std::minmax({coordinate(ends[0]), coordinate(ends[1])});
    // The ends lie a little inside the bed, which must not show where one is zero.
    const auto text = [slack = 1e-6 * (high - low)](double end) {
      return fmt::format("{:.6g}", std::abs(end) < slack ? 0 : end);
    };
    const std::string from = text(low), to = text(high);
    places.push_back(lookup.grid()->axis_names[axis] + " " + from + (to == from ? "" : " to " + to));
  }
  return places.empty() ? "" : fmt::format("{} of the table '{}'", join(places), lookup.grid()->name);
}

}  // namespace

std::vector<Datum> spatial_data(const Problem& problem) {
  const int dimension = problem.dimension();
  std::vector<Datum> data;
  for (const Expression& minor : problem.flow.resistivity.leading_minors(dimension))
    data.push_back({problem.units ? "the permeability" : "the resistivity", minor, true});
  for (const Expression& minor : problem.scalars[0].diffusivity.leading_minors(dimension))
    data.push_back({problem.units ? "the conductivity" : "the diffusivity", minor, true});
  // A manufactured solution tells its own error, whatever becomes of its sources.
  if (!problem.exact) {
    data.push_back({"the heat source", problem.scalars[0].source});
    for (const Expression& component : problem.flow.force) data.push_back({"the force", component});
    for (std::size_t index = 0; index < problem.walls.size(); ++index) {
      const WallConditions& wall = problem.walls[index];
      const auto& [u, v, w] = wall.flow.velocity;
      for (const Expression& value : {problem.scalars[0].walls[index].value,
                                      problem.scalars[0].walls[index].transfer, wall.flow.value, u, v, w})
        data.push_back({fmt::format("a value on the wall '{}'", wall.name), value, false, index});
    }
  }
  std::erase_if(data, [](const Datum& datum) { return !datum.value.depends_on_position(); });
  return data;
}

std::optional<Datum> start_datum(const Problem& problem) {
  const std::optional<Expression>& start = problem.scalars[0].start.formula;
  if (problem.exact || !start || !start->depends_on_position()) return std::nullopt;
  return Datum{"the initial temperature", *start};
}

Vector telling_times(const Expression& value) {
  // Early in the time of diffusion, and no round number at which a wave might vanish.
  constexpr double soon = 0.0137;
  if (!value.depends_on(Expression::time_variable)) return {0};
  Vector times{0, soon};
  for (const double horizon : {1e-6, 1e-4, 1e-2, 1.0, 1e2}) {
    const std::vector<Breakpoint> found =
        breakpoints({value}, Expression::time_variable, {time_lag, horizon});
    if (found.empty()) continue;
    times.push_back((found[0].at + (found.size() > 1 ? found[1].at : horizon)) / 2);
    break;
  }
  return times;
}

std::string describe_sources(const Problem& problem, const Expression& value,
                             const std::array<Point, 2>& ends, int zone) {
  std::vector<std::string> sources;
  const std::vector<Expression> parts = subexpressions(value);
  Point middle = scaled(ends[0], 0.5);
  move_by(middle, 0.5, ends[1]);
  for (std::size_t number = problem.regions.size(); number-- > 0;) {
    const Region& region = problem.regions[number];
    const Vector inside =
        region.where.evaluate(std::array{ends[0], middle, ends[1]}, 0, std::array{zone, zone, zone});
    if (std::ranges::count(inside, 0.0) == 3 ||
        std::ranges::count(parts, region.where.identity(), &Expression::identity) == 0)
      continue;
    sources.push_back(fmt::format("the region '{}'", region.name));
    break;
  }
  for (const Expression& part : parts)
    if (part.grid() != nullptr)
      if (const std::string rows = describe_rows(part, ends);
          !rows.empty() && std::ranges::count(sources, rows) == 0)
        sources.push_back(rows);
  return sources.empty() ? "" : " (" + join(sources, "; ") + ")";
}

}  // namespace lapwood
