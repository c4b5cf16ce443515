#include "core/equations/scales.hpp"

#include <cmath>
#include <numbers>
#include <tuple>
#include "core/model/derivative.hpp"

namespace lapwood {

Scales scales_of(const Equations& equations, const State& state, Vector buoyancy_weights) {
  const Discretization& discretization = equations.discretization();
  const Problem& problem = equations.problem();
  const Model& model = equations.model();
  if (buoyancy_weights.empty()) buoyancy_weights = discretization.buoyancy_weights();
  const double side = problem.domain.shortest_side();
  const double wavenumber_squared = std::pow(std::numbers::pi / side, 2);
  const Expression drag =
      at_rest(model.drag_tensor().mean(model.dimension)) + wavenumber_squared * model.stress_coefficient();
  const Point& gravity = problem.flow.gravity;
  const Expression weight = dot({gravity[0], gravity[1], gravity[2]}, model.momentum.force);
  const Integration rough{discretization.mesh(), discretization.method().degree};
  const Bindings bindings = discretization.bindings_of(state.flow, state.time, share(state.scalars));
  Scales scales{.diffusion_rate = infinity};
  double fastest_diffusion = 0, restoring_rate = 0;
  for (int block = 0; block < std::ssize(model.balances); ++block) {
    const double rayleigh = buoyancy_weights[block];
    const Expression& capacity = model.balances[block].capacity;
    const VectorExpression slope = model.gradient(Symbol::scalar(block));
    const Expression downward = dot({gravity[0], gravity[1], gravity[2]}, slope),
                     drive = (rayleigh - derivative(weight, Symbol::scalar(block))) * downward / capacity;
    // A mode that grows at the rate r meets the resistance drag + A r.
    const Expression inertia = model.momentum.capacity * Expression::apply(Operation::abs, {drive});
    const Expression rate =
        inertia.is_zero()
            ? drive / drag
            : 2 * drive / (drag + Expression::apply(Operation::sqrt, {drag * drag + 4 * inertia}));
    // A solid may conduct so well that it would outweigh the fluid in a plain mean.
    const Expression spreading = at_rest(model.diffusivity(block).mean(model.dimension)) / capacity;
    Vector means = rough.integrals_of(
        {problem.flow.has_solid ? 1 / spreading : spreading,
         block == 0 ? dot(model.velocity(), model.velocity()) : 0,
         Expression::apply(Operation::max, {rate, 0}), Expression::apply(Operation::max, {-rate, 0}),
         dot(slope, slope), downward * downward},
        bindings);
    for (double& mean : means) mean /= discretization.spaces().volume;
    const auto [diffusivity, speed_squared, overturning, restoring, slope_squared, vertical_squared] =
        std::tie(means[0], means[1], means[2], means[3], means[4], means[5]);
    const double diffusion_rate =
        wavenumber_squared * (problem.flow.has_solid ? 1 / diffusivity : diffusivity);
    // A declared field may have next to no diffusion, and then follows the others.
    constexpr double trace = 1e-6;
    if (!problem.scalars[block].names.is_declared() || diffusion_rate > trace * fastest_diffusion)
      scales.diffusion_rate = std::min(scales.diffusion_rate, diffusion_rate);
    fastest_diffusion = std::max(fastest_diffusion, diffusion_rate);
    scales.turnover_rate += std::sqrt(speed_squared) / side;
    scales.overturning_rate += overturning;
    restoring_rate += restoring;
    // The gradient of a uniform scalar is round-off, and points anywhere.
    const bool is_uniform = slope_squared * side * side <= solver_tolerance;
    if (slope_squared > 0 && (block == 0 || (rayleigh != 0 && !is_uniform)))
      scales.tilt = std::max(scales.tilt, std::sqrt(std::max(0.0, 1 - vertical_squared / slope_squared)));
  }
  if (problem.scalars.empty()) {
    const Expression storage = derivative(model.fluid_storage, Symbol::pressure().along(Symbol::time));
    const double slowness =
        rough.integrals_of({storage * drag}, bindings)[0] / discretization.spaces().volume;
    scales.diffusion_rate = slowness > 0 ? wavenumber_squared / slowness : 1;
  }
  if (problem.scalars.size() > 1) scales.wave_rate = std::sqrt(fastest_diffusion * restoring_rate);
  if (!model.accelerates()) return scales;
  scales.wave_rate = std::max(scales.wave_rate, restoring_rate);
  const double slowing =
      rough.integrals_of({model.momentum.capacity / drag}, bindings)[0] / discretization.spaces().volume;
  scales.diffusion_rate = std::min(scales.diffusion_rate, 1 / slowing);
  return scales;
}

}  // namespace lapwood
