#include "core/drivers/branch.hpp"

#include <cmath>

#include "core/algebra/vectors.hpp"
#include "core/equations/linearization.hpp"
#include "core/equations/scales.hpp"

namespace lapwood {

Branch::Branch(ProblemFamily family, double start, double range, const Method& method, const Backend& backend)
    : family_(std::move(family)),
      start_(start),
      parameter_scale_(range),
      method_(method),
      backend_(&backend),
      system_(std::make_unique<System>(family_(start), method, backend)) {}

System& Branch::system_at(double parameter) {
  Problem problem = family_(parameter);
  const double rayleigh = std::exchange(problem.scalars[0].buoyancy, system_->problem().rayleigh());
  if (!(problem == system_->problem())) system_ = std::make_unique<System>(problem, method_, *backend_);
  system_->set_rayleigh(rayleigh);
  return *system_;
}

void Branch::serialize(Archive& archive, BranchState& at) {
  archive.number("temperature_scale", temperature_scale_);
  archive.number("parameter", at.parameter);
  System& system = system_at(at.parameter);
  system.serialize(archive, "state", at.state);
  system.serialize(archive);
}

double Branch::dot(const Direction& a, const Direction& b) const {
  return system_->mean_product(a.temperature, b.temperature) / (temperature_scale_ * temperature_scale_) +
         a.parameter * b.parameter / (parameter_scale_ * parameter_scale_);
}

Direction Branch::normalised(Direction direction) const {
  const double length = std::sqrt(dot(direction, direction));
  scale(direction.temperature, 1 / length);
  direction.parameter /= length;
  return direction;
}

/// Also brings the state's wall temperatures and flow up to date.
Vector Branch::residual(State& state, double parameter) {
  System& system = system_at(parameter);
  system.move_to_time(state, 0);
  system.solve_flow(state);
  Vector residual = system.heat_residual(state);
  system.zero_fixed(residual);
  return residual;
}

/// Solves  J d + dF/dp d_p = F,  border . d = 0  for Newton's step, or with the right side (0, 1) for the
/// tangent. The bordered matrix is regular at a fold, where J is not.
Direction Branch::solve_bordered(BranchState& at, const Direction& border, double reduction,
                                 bool for_tangent) {
  // The difference is taken inwards along the range, where the problem is sure to be valid.
  const double nudge = ((at.parameter - start_) / parameter_scale_ < 0.5 ? 1e-6 : -1e-6) * parameter_scale_;
  State nudged = at.state;
  Vector sensitivity = residual(nudged, at.parameter + nudge);
  const Vector equations = residual(at.state, at.parameter);
  sensitivity = combination(1 / nudge, sensitivity, -1 / nudge, equations);

  const Layout& layout = system_->layout();
  const double unit = layout.norm(system_->mass() * Vector(layout.size(), 1.0)) * temperature_scale_ *
                      scales_of(*system_, at.state).diffusion_rate;
  const double to_parameter = parameter_scale_ / unit;
  scale(sensitivity, to_parameter);
  const auto across = [&](View d, double p) {
    return unit * dot(border, {{d.begin(), d.end()}, to_parameter * p});
  };
  const Border extra{std::move(sensitivity), across, for_tangent ? unit : 0};
  Direction solution{Vector(layout.size())};
  solution.parameter = to_parameter * Jacobian(*system_, at.state, 0)
                                          .solve(for_tangent ? Vector(layout.size()) : equations,
                                                 solution.temperature, reduction, &extra);
  return solution;
}

BranchState Branch::between(const BranchState& a, const BranchState& b, double share) {
  BranchState middle = a;
  middle.state.temperature = combination(1 - share, a.state.temperature, share, b.state.temperature);
  middle.parameter = std::lerp(a.parameter, b.parameter, share);
  residual(middle.state, middle.parameter);
  return middle;
}

std::optional<BranchState> Branch::step(const BranchState& from, const Direction& direction,
                                        double distance) {
  BranchState at = from;
  add_scaled(at.state.temperature, distance, direction.temperature);
  at.parameter += distance * direction.parameter;
  double reach = std::abs(distance) / 2 + 1e-6;
  for (int iteration = 0; iteration < 10; ++iteration) {
    Direction correction;
    try {
      correction = solve_bordered(at, direction, 1e-4, false);
    } catch (const StalledJacobian&) {
      break;
    }
    const double length = std::sqrt(dot(correction, correction));
    if (!(length <= reach)) break;
    reach = length;
    add_scaled(at.state.temperature, -1, correction.temperature);
    at.parameter -= correction.parameter;
    if (length < 1e-7) {
      residual(at.state, at.parameter);
      return at;
    }
  }
  return std::nullopt;
}

Direction Branch::tangent(const BranchState& at, const Direction& previous) {
  BranchState copy = at;
  return normalised(solve_bordered(copy, previous, 1e-6, true));
}

}  // namespace lapwood
