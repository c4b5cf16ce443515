#include "core/drivers/scales.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/discretization/sampling.hpp"
#include "core/fem/basis.hpp"

namespace lapwood {

Scales scales_of(const System& system, const State& state) {
  const Discretization& discretization = system.discretization();
  const Problem& problem = system.problem();
  const Mesh& mesh = discretization.mesh();
  const auto velocity = discretization.flow().velocity(state.flow);
  const Point& gravity = problem.gravity;
  const int points = discretization.method().degree;
  Mapping mapping(mesh, cell_quadrature(mesh.shape, points));
  Basis basis(discretization.heat().space(), mapping);

  double diffusivity = 0, speed_squared = 0, top_heaviness = 0, slope_squared = 0, vertical_squared = 0;
  const auto add_cell = [&](Index cell, const std::vector<View>& media) {
    mapping.move_to(cell);
    const Vector& weights = mapping.weights();
    for (const KnownField& component : velocity) {
      const Vector& speed = basis.values(component.nodal());
      for (int q = 0; q < mapping.size(); ++q) speed_squared += weights[q] * speed[q] * speed[q];
    }
    const auto& slopes = basis.gradients(state.temperature);
    for (int q = 0; q < mapping.size(); ++q) {
      const double downward = dot(gravity, slopes[q]);
      diffusivity += weights[q] * media[1][q];
      top_heaviness += weights[q] * std::max(downward, 0.0) / media[0][q];
      slope_squared += weights[q] * dot(slopes[q], slopes[q]);
      vertical_squared += weights[q] * downward * downward;
    }
  };
  for_each_sampled_cell(mesh, points, {problem.resistivity, problem.diffusivity}, 0, add_cell);

  const auto mean = [&](double integral) { return mesh.communicator->sum(integral) / system.volume(); };
  const double length =
      *std::min_element(problem.box.size.begin(), problem.box.size.begin() + mesh.dimension());
  const double slope = mean(slope_squared);
  return {.diffusion_rate = std::pow(std::numbers::pi / length, 2) * mean(diffusivity),
          .turnover_rate = std::sqrt(mean(speed_squared)) / length,
          .top_heaviness = mean(top_heaviness),
          .tilt = slope > 0 ? std::sqrt(std::max(0.0, 1 - mean(vertical_squared) / slope)) : 0};
}

}  // namespace lapwood
