#include "core/measures/resolution.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

constexpr double allowed_overshoot = 0.01;
constexpr double allowed_disagreement = 0.01;

bool is_heated_by_wall_temperatures_alone(const Problem& problem) {
  const auto is_passive = [](const auto& wall) {
    return wall.heat.fixes_temperature() || wall.heat.value.is_zero();
  };
  return problem.heat_source.is_zero() &&
         std::all_of(problem.walls.begin(), problem.walls.end(), is_passive) &&
         !any_depends_on_time(problem.heat_data());
}

std::optional<std::string> overshoot(const System& system, const State& state,
                                     const std::vector<WallHeat>& walls) {
  const Problem& problem = system.problem();
  if (!is_heated_by_wall_temperatures_alone(problem)) return std::nullopt;
  Vector bounds;
  for (std::size_t index = 0; index < walls.size(); ++index)
    if (problem.walls[index].heat.fixes_temperature())
      for (const WallNode& node : walls[index].nodes) bounds.push_back(state.temperature[node.node]);
  const bool remembers_start = !state.rate.empty();
  if (remembers_start && problem.start.temperature) {
    const Vector start = problem.start.temperature->evaluate(node_positions(*system.layout().space(0)));
    bounds.insert(bounds.end(), start.begin(), start.end());
  }
  if (bounds.empty()) return std::nullopt;

  const Communicator& communicator = system.layout().communicator();
  const auto extremes = [&](const Vector& values) {
    const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
    return std::pair(communicator.min(*lowest), communicator.max(*highest));
  };
  const auto [floor, ceiling] = extremes(bounds);
  const auto [lowest, highest] = extremes(state.temperature);
  const double slack =
      allowed_overshoot * std::max(ceiling - floor, system.temperature_scale(state.temperature)) +
      (remembers_start ? problem.start.noise : 0);
  if (lowest >= floor - slack && highest <= ceiling + slack) return std::nullopt;
  return fmt::format("the temperature spans [{:.3g}, {:.3g}], outside its bounds [{:.3g}, {:.3g}]", lowest,
                     highest, floor, ceiling);
}

/// In a closed steady state, the heat through each wall times the wall's temperature adds up to the integral
/// of zeta |grad theta|^2 - s theta. With walls at 1 and 0 both sides are the Nusselt number.
std::optional<std::string> disagreement(const System& system, const State& state,
                                        const std::vector<WallHeat>& walls) {
  const auto carries = [](const WallHeat& wall) { return wall.carried != 0; };
  if (!state.rate.empty() || std::any_of(walls.begin(), walls.end(), carries)) return std::nullopt;
  const Problem& problem = system.problem();
  const Space& space = *system.layout().space(0);
  const double mean = system.layout().dot(system.discretization().heat().nodal_volumes(), state.temperature) /
                      system.volume();

  std::array<double, 4> sums{};
  auto& [dissipation, by_walls, net, gross] = sums;
  for (const WallHeat& wall : walls) {
    for (std::size_t i = 0; i < wall.nodes.size(); ++i) {
      by_walls += (state.temperature[wall.nodes[i].node] - mean) * wall.nodal_conducted[i];
      net += wall.nodal_conducted[i];
      gross += std::abs(wall.nodal_conducted[i]) / 2;
    }
  }
  const int points = system.discretization().method().form_points();
  Mapping mapping(space.mesh(), cell_quadrature(space.mesh().shape, points));
  Basis basis(space, mapping);
  const auto add_cell = [&](Index cell, const std::vector<View>& data) {
    mapping.move_to(cell);
    const auto& slopes = basis.gradients(state.temperature);
    const Vector& theta = basis.values(state.temperature);
    for (int q = 0; q < mapping.size(); ++q) {
      sums[0] += mapping.weights()[q] * data[0][q] * dot(slopes[q], slopes[q]);
      sums[1] += mapping.weights()[q] * data[1][q] * (theta[q] - mean);
      sums[2] += mapping.weights()[q] * data[1][q];
    }
  };
  for_each_sampled_cell(space.mesh(), points, {problem.diffusivity, problem.heat_source}, 0, add_cell);
  system.layout().communicator().sum_each(sums);
  if (gross < 1e-6 * system.temperature_scale(state.temperature)) return std::nullopt;

  // Walls that disagree with each other cannot both agree with the volume.
  const double share = std::max(std::abs(by_walls / dissipation - 1), std::abs(net / gross) / 2);
  if (share <= allowed_disagreement) return std::nullopt;
  return fmt::format("the heat through the walls and its estimate from the volume differ by {:.2g} %",
                     100 * share);
}

}  // namespace

std::optional<std::string> coarse_mesh_warning(const System& system, const State& state,
                                               const std::vector<WallHeat>& walls) {
  std::vector<std::string> signs;
  for (const auto& sign : {overshoot(system, state, walls), disagreement(system, state, walls)})
    if (sign) signs.push_back(*sign);
  if (signs.empty()) return std::nullopt;
  return fmt::format("the mesh is too coarse: {}; raise mesh.cells, mesh.grading or discretization.degree",
                     join(signs, ", and "));
}

}  // namespace lapwood
