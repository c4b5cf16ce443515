#include "core/drivers/newton.hpp"

#include <algorithm>
#include <cmath>

#include "core/algebra/vectors.hpp"
#include "core/drivers/jacobian.hpp"

namespace lapwood {

NewtonResult solve_newton(System& system, State& state, const TimeDerivative& derivative,
                          const NewtonSettings& settings) {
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
    Jacobian jacobian(system, iterate, derivative.weight,
                      needs_rate ? std::optional<View>(rate) : std::nullopt);
    try {
      jacobian.solve(residual, step, forcing);
    } catch (const StalledJacobian&) {
      return result;
    }
    const double length = layout.max_abs(step) / system.temperature_scale(iterate.temperature);
    if (!(length <= reach)) return result;
    reach = std::min(settings.reach, 1.2 * length);
    add_scaled(iterate.temperature, -1, step);

    // The next step would be about as much shorter as the residual is smaller.
    const double before = std::exchange(norm, evaluate());
    const double error = length * std::max(before > 0 ? norm / before : 0, length);
    if (std::min(length, 10 * error) <= settings.tolerance) {
      state = std::move(iterate);
      result.converged = true;
      return result;
    }
    forcing = std::min(std::max({error, 0.03 * settings.tolerance / error, 1e-6}), settings.forcing);
  }
  return result;
}

}  // namespace lapwood
