#include "core/equations/scales.hpp"

#include <cmath>
#include <numbers>

#include "core/discretization/sampling.hpp"

namespace lapwood {

Scales scales_of(const Equations& equations, const State& state) {
  const Discretization& discretization = equations.discretization();
  const Problem& problem = equations.problem();
  const Mesh& mesh = discretization.mesh();
  const int points = discretization.method().degree;
  const double side = problem.domain.shortest_side();
  const double wavenumber_squared = std::pow(std::numbers::pi / side, 2);
  Mapping mapping(mesh, points);
  Basis basis(*discretization.spaces().scalar, mapping);
  const VelocityReader read_velocity = discretization.flow().velocity_reader(state.flow, mapping);
  Vector drives;
  discretization.flow().gather_drives(equations.rayleigh_numbers, state.scalars, drives);
  const Coefficient viscosity = discretization.flow().drag().viscosity(share(std::move(drives)));
  const Index points_of_forms = points_per_cell(mesh, discretization.method().form_points());
  Scales scales{.diffusion_rate = infinity};
  double fastest_diffusion = 0, restoring_rate = 0;
  for (int block = 0; const Scalar& scalar : problem.scalars) {
    const double rayleigh = equations.rayleigh_numbers[block];
    std::array<double, 6> means{};
    const auto add_cell = [&](Index cell, const std::vector<View>& media) {
      mapping.move_to(cell);
      const auto velocity =
          state.flow.unknowns && block == 0 ? read_velocity() : std::vector<Point>(mapping.size());
      const auto& slopes = basis.gradients(equations.layout().block(state.scalars, block));
      for (int q = 0; q < mapping.size(); ++q) {
        const double downward = dot(problem.flow.gravity, slopes[q]);
        const double drag = media[0][q] * viscosity[cell * points_of_forms + points_of_forms / 2];
        const double rate = rayleigh * downward / (drag + media[2][q] * wavenumber_squared);
        const std::array parts{media[1][q],          dot(velocity[q], velocity[q]), std::max(rate, 0.0),
                               std::max(-rate, 0.0), dot(slopes[q], slopes[q]),     downward * downward};
        for (std::size_t i = 0; i < parts.size(); ++i)
          means[i] += mapping.weights()[q] * parts[i] / discretization.spaces().volume;
      }
    };
    for_each_sampled_cell(mesh, points,
                          {problem.flow.resistivity.mean(mesh.dimension) * scalar.capacity,
                           scalar.diffusivity.mean(mesh.dimension) / scalar.capacity,
                           problem.flow.darcy_number * scalar.capacity},
                          0, add_cell);
    mesh.communicator->sum_each(means);
    const auto [diffusivity, speed_squared, overturning, restoring, slope_squared, vertical_squared] = means;
    const double diffusion_rate = wavenumber_squared * diffusivity;
    scales.diffusion_rate = std::min(scales.diffusion_rate, diffusion_rate);
    fastest_diffusion = std::max(fastest_diffusion, diffusion_rate);
    scales.turnover_rate += std::sqrt(speed_squared) / side;
    scales.overturning_rate += overturning;
    restoring_rate += restoring;
    // The slope of a uniform scalar is round-off, and points anywhere.
    const bool is_uniform = slope_squared * side * side <= solver_tolerance;
    if (slope_squared > 0 && (block == 0 || (rayleigh != 0 && !is_uniform)))
      scales.tilt = std::max(scales.tilt, std::sqrt(std::max(0.0, 1 - vertical_squared / slope_squared)));
    ++block;
  }
  if (problem.scalars.size() > 1) scales.wave_rate = std::sqrt(fastest_diffusion * restoring_rate);
  return scales;
}

}  // namespace lapwood
