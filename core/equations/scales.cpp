#include "core/equations/scales.hpp"

#include <cmath>
#include <numbers>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/physics/buoyancy.hpp"

namespace lapwood {

Scales scales_of(const Equations& equations, const State& state) {
  const Discretization& discretization = equations.discretization();
  const Problem& problem = equations.problem();
  const Mesh& mesh = discretization.mesh();
  const Point& gravity = problem.flow.gravity;
  const int points = discretization.method().degree;
  Mapping mapping(mesh, points);
  Basis basis(*discretization.spaces().scalar, mapping);
  const VelocityReader read_velocity = discretization.flow().velocity_reader(state.flow, mapping);
  // b over its largest weight, so that no square overflows.
  const double strength = local_max_abs(equations.rayleigh_numbers);
  Vector weights = equations.rayleigh_numbers, buoyancy;
  for (double& weight : weights) weight = strength > 0 ? weight / strength : 0;
  if (strength == 0) weights[0] = 1;
  sum_buoyancy(weights, state.scalars, buoyancy);
  Expression slowest = infinity;
  for (const Scalar& scalar : problem.scalars)
    slowest = Expression::apply(Operation::min,
                                {scalar.diffusivity.mean(mesh.dimension) / scalar.capacity, slowest});

  std::array<double, 5> means{};
  const auto add_cell = [&](Index cell, const std::vector<View>& media) {
    mapping.move_to(cell);
    const std::vector<Point> velocity =
        state.flow.unknowns ? read_velocity() : std::vector<Point>(mapping.size());
    const auto& slopes = basis.gradients(buoyancy);
    for (int q = 0; q < mapping.size(); ++q) {
      const double downward = dot(gravity, slopes[q]);
      const std::array parts{media[1][q], dot(velocity[q], velocity[q]),
                             strength * std::max(downward, 0.0) / media[0][q], dot(slopes[q], slopes[q]),
                             downward * downward};
      for (std::size_t i = 0; i < parts.size(); ++i)
        means[i] += mapping.weights()[q] * parts[i] / discretization.spaces().volume;
    }
  };
  for_each_sampled_cell(mesh, points, {problem.flow.resistivity.mean(mesh.dimension), slowest}, 0, add_cell);
  mesh.communicator->sum_each(means);
  const auto [diffusivity, speed_squared, overturning_rate, slope_squared, vertical_squared] = means;
  const double side = problem.domain.shortest_side();
  return {.diffusion_rate = std::pow(std::numbers::pi / side, 2) * diffusivity,
          .turnover_rate = std::sqrt(speed_squared) / side,
          .overturning_rate = overturning_rate,
          .tilt = slope_squared > 0 ? std::sqrt(std::max(0.0, 1 - vertical_squared / slope_squared)) : 0};
}

}  // namespace lapwood
