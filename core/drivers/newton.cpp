#include "core/drivers/newton.hpp"

#include <algorithm>
#include <cmath>

#include "core/algebra/vectors.hpp"
#include "core/equations/linearization.hpp"
#include "core/equations/scales.hpp"
#include "core/equations/translations.hpp"

namespace lapwood {
namespace {

/// The steps have no part along the `shifts`, for which `damping` keeps the Jacobian regular. Only a
/// negligible part may be left out in the end: the creep of a pattern towards the places that the mesh
/// prefers.
NewtonResult iterate_newton(System& system, State& state, const TimeDerivative& derivative,
                            const NewtonSettings& settings, const std::vector<Vector>& shifts = {},
                            double damping = 0) {
  const Layout& layout = system.layout();
  State iterate = state;
  Vector residual;
  const auto evaluate = [&] {
    system.solve_flow(iterate);
    residual = system.heat_residual(iterate, derivative);
    system.zero_fixed(residual);
    return layout.norm(residual);
  };

  double norm = evaluate();
  double forcing = settings.forcing;
  double reach = settings.reach;
  Vector step(layout.size());
  NewtonResult result;
  while (result.iterations < settings.max_iterations) {
    ++result.iterations;
    const bool needs_rate = derivative.history && system.discretization().method().is_stabilised;
    const Vector rate = needs_rate ? derivative.rate_at(iterate.temperature) : Vector();
    Jacobian jacobian(system, iterate, derivative.weight + damping,
                      needs_rate ? std::optional<View>(rate) : std::nullopt);
    try {
      jacobian.solve(residual, step, forcing);
    } catch (const StalledJacobian&) {
      return result;
    }
    double creep = 0;
    for (const Vector& shift : shifts) {
      const double part = system.mean_product(step, shift);
      add_scaled(step, -part, shift);
      creep += std::abs(part) / system.temperature_scale(iterate.temperature);
    }
    const double length = layout.max_abs(step) / system.temperature_scale(iterate.temperature);
    if (!(length <= reach)) return result;
    reach = std::min(settings.reach, 1.2 * length);
    add_scaled(iterate.temperature, -1, step);

    // The next step would be about as much shorter as the residual is smaller.
    const double before = std::exchange(norm, evaluate());
    const double error = length * std::max(before > 0 ? norm / before : 0, length);
    if (std::min(length, 10 * error) <= settings.tolerance) {
      if (creep > 1e-3) return result;
      state = std::move(iterate);
      result.converged = true;
      return result;
    }
    forcing = std::min(std::max({error, 0.03 * settings.tolerance / error, 1e-6}), settings.forcing);
  }
  return result;
}

}  // namespace

NewtonResult solve_newton(System& system, State& state, const TimeDerivative& derivative,
                          const NewtonSettings& settings) {
  if (const auto shifts =
          derivative.weight == 0 ? free_shifts(system, state.temperature) : std::vector<Vector>{};
      !shifts.empty()) {
    const double damping = 1e-2 * scales_of(system, state).diffusion_rate;
    if (const NewtonResult result = iterate_newton(system, state, derivative, settings, shifts, damping);
        result.converged)
      return result;
  }
  return iterate_newton(system, state, derivative, settings);
}

}  // namespace lapwood
