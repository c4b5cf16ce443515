#include "core/measures/volume.hpp"

#include <cmath>
#include <numeric>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/fem/basis.hpp"
#include "core/model/derivative.hpp"

namespace lapwood {
namespace {

double max_speed(const std::vector<KnownField>& velocity) {
  Vector squares(velocity[0].space->size());
  for (const KnownField& component : velocity) {
    const View speed = component.nodal();
    for (std::size_t node = 0; node < squares.size(); ++node) squares[node] += speed[node] * speed[node];
  }
  return std::sqrt(velocity[0].space->mesh().communicator->max(local_max_abs(squares)));
}

/// k + 1 Gauss points integrate the square of a derivative exactly.
double divergence_norm(const Discretization& discretization, const std::vector<KnownField>& velocity) {
  const Mesh& mesh = discretization.mesh();
  Mapping mapping(mesh, cell_quadrature(mesh.shape, discretization.method().form_points()));
  Basis basis(*velocity[0].space, mapping);
  Vector divergence(mapping.size());
  double square = 0;
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    mapping.move_to(cell);
    std::fill(divergence.begin(), divergence.end(), 0.0);
    for (int axis = 0; axis < mesh.dimension(); ++axis) {
      const Vector& stretch = basis.derivatives(velocity[axis].nodal(), axis);
      for (int q = 0; q < mapping.size(); ++q) divergence[q] += stretch[q];
    }
    for (int q = 0; q < mapping.size(); ++q) square += mapping.weights()[q] * divergence[q] * divergence[q];
  }
  return std::sqrt(mesh.communicator->sum(square));
}

double heat_imbalance(const System& system, const State& state, const std::vector<WallHeat>& walls) {
  const HeatDiscretization& heat = system.discretization().heat();
  Vector source(heat.layout().size());
  add_volume_load(heat.space(), system.discretization().method().form_points(), system.problem().heat_source,
                  state.time, source);
  Vector terms{heat.layout().communicator().sum(std::reduce(source.begin(), source.end())),
               state.rate.empty() ? 0 : -heat.layout().dot(heat.nodal_volumes(), state.rate)};
  for (const WallHeat& wall : walls) terms.insert(terms.end(), {wall.conducted, wall.carried});
  // Where no heat moves at all, the terms are round-off and their ratio means nothing.
  const double largest = std::max(local_max_abs(terms), 1e-3 * system.temperature_scale(state.temperature));
  return std::reduce(terms.begin(), terms.end()) / largest;
}

/// The integrals of e and of e^2 for e = computed - exact - shift.
std::array<double, 2> error_moments(const KnownField& computed, const Expression& exact, double time,
                                    int points, double shift = 0) {
  const Mesh& mesh = computed.space->mesh();
  Mapping mapping(mesh, cell_quadrature(mesh.shape, points));
  Basis basis(*computed.space, mapping);
  std::array<double, 2> moments{};
  for_each_sampled_cell(mesh, points, {exact}, time, [&](Index cell, const std::vector<View>& samples) {
    mapping.move_to(cell);
    const Vector& values = values_of(computed, basis);
    for (int q = 0; q < mapping.size(); ++q) {
      const double error = values[q] - samples[0][q] - shift;
      moments[0] += mapping.weights()[q] * error;
      moments[1] += mapping.weights()[q] * error * error;
    }
  });
  mesh.communicator->sum_each(moments);
  return moments;
}

}  // namespace

Quantities volume_quantities(const System& system, const State& state, const std::vector<WallHeat>& walls) {
  const Discretization& discretization = system.discretization();
  const auto velocity = discretization.flow().velocity(state.flow);
  Quantities quantities;
  quantities.set(
      "mean_temperature",
      system.layout().dot(discretization.heat().nodal_volumes(), state.temperature) / system.volume());
  quantities.set("max_speed", max_speed(velocity));
  quantities.set("divergence_l2", divergence_norm(discretization, velocity));
  quantities.set("heat_imbalance", heat_imbalance(system, state, walls));
  return quantities;
}

Quantities error_norms(const Discretization& discretization, const State& state) {
  const Problem& problem = discretization.problem();
  if (!problem.exact) return {};
  const ExactSolution& exact = *problem.exact;
  const auto moments = [&](const KnownField& computed, const Expression& wanted, double shift = 0) {
    return error_moments(computed, wanted, state.time, discretization.method().norm_points(), shift);
  };

  const auto velocity = discretization.flow().velocity(state.flow);
  KnownField temperature{discretization.heat().layout().space(0), share(state.temperature)};
  const double temperature_square = moments(temperature, exact.temperature)[1];
  double velocity_square = 0;
  double slope_square = 0;
  double volume = 1;
  for (int axis = 0; axis < problem.dimension(); ++axis) {
    velocity_square += moments(velocity[axis], exact.velocity[axis])[1];
    temperature.derivative = axis;
    slope_square +=
        moments(temperature, derivative(exact.temperature, axis).with_origin(exact.temperature.origin()))[1];
    volume *= problem.box.size[axis];
  }
  // In a closed domain pressures compare only up to a constant.
  const KnownField pressure = discretization.flow().pressure(state.flow);
  const double offset = problem.is_closed() ? moments(pressure, exact.pressure)[0] / volume : 0;

  Quantities quantities;
  quantities.set("error_l2.velocity", std::sqrt(velocity_square));
  quantities.set("error_l2.pressure", std::sqrt(moments(pressure, exact.pressure, offset)[1]));
  quantities.set("error_l2.temperature", std::sqrt(temperature_square));
  quantities.set("error_h1.temperature", std::sqrt(temperature_square + slope_square));
  return quantities;
}

}  // namespace lapwood
