#include "core/measures/omissions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace lapwood {
namespace {

bool is_inlet(const WallFlux& wall, double lewis, const Communicator& communicator) {
  // Less inflow than `least_share` of what crosses a wall is an eddy at an outlet, or the error of the nodal
  // flows. Below `least_peclet` the fluid brings nothing beside what diffuses.
  constexpr double least_share = 0.05, least_peclet = 1e-3;
  std::array<double, 2> sums{};
  auto& [entering, crossing] = sums;
  for (std::size_t i = 0; i < wall.nodes->size(); ++i) {
    if (!wall.nodes->is_owned(i)) continue;
    entering += std::max(wall.nodal_inflow[i], 0.0);
    crossing += std::abs(wall.nodal_inflow[i]);
  }
  communicator.sum_each(sums);
  return entering > least_share * crossing && entering * lewis > least_peclet;
}

}  // namespace

std::vector<std::string> open_inlet_warnings(const Equations& equations, const BoundaryFlows& fluxes) {
  const Problem& problem = equations.problem();
  std::vector<std::string> warnings;
  for (std::size_t block = 0; block < fluxes.scalars.size() && !problem.exact; ++block)
    for (std::size_t wall = 0; wall < problem.walls.size(); ++wall) {
      const Scalar& scalar = problem.scalars[block];
      if (scalar.walls[wall].is_neumann() && problem.walls[wall].flow.lets_fluid_cross() &&
          is_inlet(fluxes.scalars[block][wall], scalar.lewis.value(), equations.layout().communicator()))
        warnings.push_back(
            fmt::format("fluid enters through the wall '{0}', where no {1} is given, so it brings whatever "
                        "{1} it finds there, and may bring {2} that no source made; give that wall a {1}, or "
                        "an inflow_{1}",
                        problem.walls[wall].name, scalar.names.field, scalar.names.substance));
    }
  for (std::size_t index = 0; const Well& well : problem.wells) {
    // A well that is shut has a rate of round-off.
    constexpr double least_peclet = 1e-6;
    const double rate = fluxes.wells[index++].volume;
    for (std::size_t block = 0; const Scalar& scalar : problem.scalars)
      if (!well.injected[block++] && scalar.is_advected && rate * scalar.lewis.value() > least_peclet)
        warnings.push_back(
            fmt::format("the well '{0}' injects, but has no {1}, so it brings whatever {1} it finds there; "
                        "give wells.{0}.{1}",
                        well.name, scalar.names.field));
  }
  return warnings;
}

std::vector<std::string> default_start_warnings(const Equations& equations, const State& start) {
  // The solve for the start leaves an error of less than this share of a uniform value.
  constexpr double round_off = 1e-6;
  const Problem& problem = equations.problem();
  const bool has_through_flow = std::ranges::any_of(problem.walls, [](const WallConditions& wall) {
    return wall.flow.lets_fluid_cross() && (!wall.flow.is_open() || !wall.flow.value.is_zero());
  });
  std::vector<std::string> warnings;
  for (int block = 0; block < equations.layout().blocks(); ++block) {
    const Scalar& scalar = problem.scalars[block];
    if (scalar.start.formula || scalar.start.stored || scalar.is_pure_neumann()) continue;
    if (!scalar.is_fixed_at_rest() && scalar.names == heat_names)
      warnings.push_back(
          fmt::format("the case gives no initial.temperature, so the run starts at {:.4g} everywhere; give "
                      "it to start from another",
                      scalar.units.zero));
    const Interval values = equations.layout().extremes(equations.layout().block(start.scalars, block));
    const double size = std::max(-values.lower, values.upper), noise = scalar.start.noise;
    const bool is_uniform = values.width() <= round_off * size + 2 * noise;
    const auto in_units = [&](double value) { return scalar.units.zero + value * scalar.units.size; };
    // Conduction between walls is the usual start of heat, and of any scalar that the case gives noise.
    const bool is_usual = !is_uniform && !has_through_flow && (scalar.names == heat_names || noise > 0);
    if (is_usual || size <= noise) continue;
    warnings.push_back(fmt::format(
        "the case gives no initial.{0}, so the run starts from the steady state of diffusion between its "
        "walls, with a {0} {1}; give initial.{0} to start from another",
        scalar.names.field,
        is_uniform ? fmt::format("of {:.4g} everywhere", in_units(values.middle()))
                   : fmt::format("from {:.4g} to {:.4g}", in_units(values.lower), in_units(values.upper))));
  }
  return warnings;
}

}  // namespace lapwood
