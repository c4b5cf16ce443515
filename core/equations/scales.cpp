#include "core/equations/scales.hpp"

#include <cmath>
#include <numbers>

#include "core/discretization/sampling.hpp"

namespace lapwood {

Scales scales_of(const System& system, const State& state) {
  const Discretization& discretization = system.discretization();
  const Problem& problem = system.problem();
  const Mesh& mesh = discretization.mesh();
  const Point& gravity = problem.flow.gravity;
  const int points = discretization.method().degree;
  Mapping mapping(mesh, points);
  Basis basis(*discretization.spaces().scalar, mapping);
  const VelocityReader read_velocity = discretization.flow().velocity_reader(state.flow, mapping);

  std::array<double, 5> means{};
  const auto add_cell = [&](Index cell, const std::vector<View>& media) {
    mapping.move_to(cell);
    const std::vector<Point> velocity =
        state.flow.unknowns ? read_velocity() : std::vector<Point>(mapping.size());
    const auto& slopes = basis.gradients(state.temperature);
    for (int q = 0; q < mapping.size(); ++q) {
      const double downward = dot(gravity, slopes[q]);
      const std::array parts{media[1][q], dot(velocity[q], velocity[q]),
                             std::max(system.rayleigh() * downward, 0.0) / media[0][q],
                             dot(slopes[q], slopes[q]), downward * downward};
      for (std::size_t i = 0; i < parts.size(); ++i)
        means[i] += mapping.weights()[q] * parts[i] / system.volume();
    }
  };
  for_each_sampled_cell(
      mesh, points,
      {problem.flow.resistivity.mean(mesh.dimension), problem.scalars[0].diffusivity.mean(mesh.dimension)}, 0,
      add_cell);
  mesh.communicator->sum_each(means);
  const auto [diffusivity, speed_squared, overturning_rate, slope_squared, vertical_squared] = means;
  const double side = problem.domain.shortest_side();
  return {.diffusion_rate = std::pow(std::numbers::pi / side, 2) * diffusivity,
          .turnover_rate = std::sqrt(speed_squared) / side,
          .overturning_rate = overturning_rate,
          .tilt = slope_squared > 0 ? std::sqrt(std::max(0.0, 1 - vertical_squared / slope_squared)) : 0};
}

}  // namespace lapwood
