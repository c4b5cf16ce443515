#include "core/measures/bounds.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/fem/interpolation.hpp"
#include "core/fem/wall_nodes.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

bool is_heated_by_wall_temperatures_alone(const Problem& problem) {
  const auto is_passive = [](const auto& wall) { return wall.sets_level() || wall.value.is_zero(); };
  return problem.scalars[0].source.is_zero() && std::ranges::all_of(problem.scalars[0].walls, is_passive) &&
         !any_depends_on_time(problem.scalars[0].data());
}

}  // namespace

std::optional<Interval> temperature_bounds(const Equations& equations, bool with_start) {
  const Problem& problem = equations.problem();
  if (!is_heated_by_wall_temperatures_alone(problem)) return std::nullopt;
  Vector values;
  const auto add = [&](const Vector& more) { values.insert(values.end(), more.begin(), more.end()); };
  for (int wall = 0; wall < std::ssize(problem.walls); ++wall)
    if (const ScalarCondition& heat = problem.scalars[0].walls[wall]; heat.sets_level())
      add(heat.value.evaluate(equations.discretization().spaces().wall_nodes[wall].positions()));
  if (with_start && problem.scalars[0].start.stored) add(problem.scalars[0].start.stored->nodal);
  if (with_start && problem.scalars[0].start.formula)
    add(problem.scalars[0].start.formula->evaluate(node_positions(*equations.layout().space(0))));
  const auto [floor, ceiling] = equations.layout().extremes(values);
  return floor <= ceiling ? std::optional(Interval{floor, ceiling}) : std::nullopt;
}

std::optional<std::string> describe_excess(const Equations& equations, const State& state, Interval bounds,
                                           double slack) {
  const auto [lowest, highest] = equations.layout().extremes(state.scalars);
  if (lowest >= bounds.lower - slack && highest <= bounds.upper + slack) return std::nullopt;
  const Units units = equations.problem().units.value_or(Units{});
  const auto range = [&](double from, double to) {
    return fmt::format("[{:.4g}, {:.4g}]", units.cold + from * units.temperature,
                       units.cold + to * units.temperature);
  };
  return fmt::format("the temperature spans {}, outside its bounds {}", range(lowest, highest),
                     range(bounds.lower, bounds.upper));
}

BlowUpWatch::BlowUpWatch(const Equations& equations, const Stepping& stepping, Monitor& monitor)
    : equations_(equations),
      monitor_(monitor),
      bounds_(temperature_bounds(equations, true)),
      fatal_ranges_(stepping.dt ? 100 : 1) {}

void BlowUpWatch::look_at(const State& state) {
  if (!bounds_) return;
  // The start as the mesh holds it has its noise, and what projecting it has added.
  if (!std::exchange(has_seen_start_, true)) {
    const auto [lowest, highest] = equations_.layout().extremes(state.scalars);
    bounds_ = {std::min(lowest, bounds_->lower), std::max(highest, bounds_->upper)};
  }
  const double range = scale_of(*bounds_);
  if (!describe_excess(equations_, state, *bounds_, range)) return;
  const std::string remedy = remedy_of_coarse_mesh(equations_.discretization());
  if (const auto excess = describe_excess(equations_, state, *bounds_, fatal_ranges_ * range))
    throw SolveError(fmt::format(
        "the mesh is too coarse for this flow, and the run is blowing up: at t = {} {}\n  remedy: {}",
        describe_time(state.time, equations_.problem().case_units()), *excess, remedy));
  if (!std::exchange(has_warned_, true))
    monitor_.warn(
        "the mesh is too coarse: on the way the temperature left its bounds by more than their range; " +
        remedy);
}

}  // namespace lapwood
