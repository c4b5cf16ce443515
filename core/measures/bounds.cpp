#include "core/measures/bounds.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/equations/norm.hpp"
#include "core/fem/interpolation.hpp"
#include "core/support/text.hpp"

namespace lapwood {

std::optional<Interval> bounds_of(const Discretization& discretization, int block, bool with_start) {
  const Scalar& scalar = discretization.problem().scalars[block];
  const auto has_flux = [](const ScalarCondition& wall) {
    return wall.is_neumann() && !wall.value.is_zero();
  };
  if (!discretization.model().has_maximum_principle(block) || std::ranges::any_of(scalar.walls, has_flux) ||
      any_depends_on_time(scalar.data()) ||
      (scalar.is_injected && any_depends_on_time(discretization.problem().flow_data())) ||
      !discretization.model().carried_excess(block).is_zero())
    return std::nullopt;
  const Interval bounds = range_of_data(discretization.problem(), block, discretization.spaces(), with_start);
  return bounds.lower <= bounds.upper ? std::optional(bounds) : std::nullopt;
}

Interval bounds_at(const Discretization& discretization, const State& state, int block, bool with_expansion) {
  const Problem& problem = discretization.problem();
  const Model& model = discretization.model();
  Interval bounds =
      range_of_data(problem, block, discretization.spaces(), !discretization.method().is_steady, state.time);
  if (!model.has_maximum_principle(block) || bounds.lower > bounds.upper) return {-infinity, infinity};
  for (const ScalarCondition& wall : problem.scalars[block].walls) {
    if (!wall.is_neumann()) continue;
    if (!wall.value.is_uniform() || wall.value.value() < 0) bounds.lower = -infinity;
    if (!wall.value.is_uniform() || wall.value.value() > 0) bounds.upper = infinity;
  }
  if (!with_expansion || model.carried_excess(block).is_zero()) return bounds;
  // The enthalpy of a liquid changes by at most about dp/rho, as its pressure changes on its way.
  const Units& units = problem.units.value();
  const KnownField pressure = discretization.flow().pressure(state.flow);
  const double height = problem.domain.is_plan_view ? 0 : units.length;
  const double drop = units.pressure * discretization.spaces().nodes.extremes(pressure.nodal()).width() +
                      units.density * units.gravity * height;
  const double warming = drop / (units.density * units.heat_capacity * units.temperature);
  return {bounds.lower - warming, bounds.upper + warming};
}

std::optional<std::string> describe_excess(const Scalar& scalar, Interval extremes, Interval bounds,
                                           double slack) {
  if (extremes.lower >= bounds.lower - slack && extremes.upper <= bounds.upper + slack) return std::nullopt;
  const auto range = [&](Interval values) {
    return fmt::format("[{:.4g}, {:.4g}]", scalar.units.zero + values.lower * scalar.units.size,
                       scalar.units.zero + values.upper * scalar.units.size);
  };
  return fmt::format("the {} spans {}, outside its bounds {}", scalar.names.field, range(extremes),
                     range(bounds));
}

BlowUpWatch::BlowUpWatch(const Discretization& discretization, const Stepping& stepping, Monitor& monitor)
    : discretization_(discretization),
      monitor_(monitor),
      fatal_ranges_(stepping.dt ? blow_up_factor : 1),
      has_fixed_explicit_steps_(stepping.dt && stepping.scheme == TimeScheme::imex) {
  for (int block = 0; block < discretization.layout().blocks(); ++block)
    bounds_.push_back(bounds_of(discretization, block, true));
}

void BlowUpWatch::check(const State& state) {
  const Layout& layout = discretization_.layout();
  const bool is_start = !std::exchange(has_seen_start_, true);
  for (int block = 0; block < layout.blocks(); ++block) {
    if (!bounds_[block]) continue;
    const Scalar& scalar = discretization_.problem().scalars[block];
    const Interval extremes = layout.extremes(layout.block(state.scalars, block));
    Interval& bounds = *bounds_[block];
    // The bounds are widened to the discrete start, which includes its noise and the error of projection.
    if (is_start) bounds = {std::min(extremes.lower, bounds.lower), std::max(extremes.upper, bounds.upper)};
    if (!describe_excess(scalar, extremes, bounds, scale_of(bounds))) continue;
    const std::string remedy = (has_fixed_explicit_steps_ ? "lower solve.dt or leave it out; or " : "") +
                               remedy_of_coarse_mesh(discretization_);
    if (const auto excess = describe_excess(scalar, extremes, bounds, fatal_ranges_ * scale_of(bounds)))
      throw SolveError(fmt::format(
          "the mesh is too coarse for this flow, and the run is blowing up: at t = {} {}\n  remedy: {}",
          describe_time(state.time, discretization_.problem().case_units()), *excess, remedy));
    monitor_.warn(
        fmt::format("the mesh is too coarse: on the way the {} left its bounds by more than their range; {}",
                    scalar.names.field, remedy));
  }
}

}  // namespace lapwood
