// Pseudo-arclength continuation (Keller 1977). From a point with the unit tangent t, Newton's method solves
//   F(c, p) = 0,     t . ((c, p) - point) = distance.
// The extra row keeps the matrix regular at a fold, where J is not.
#include "core/drivers/branch.hpp"

#include <cmath>

#include "core/algebra/vectors.hpp"
#include "core/equations/linearization.hpp"
#include "core/equations/scales.hpp"
#include "core/physics/buoyancy.hpp"

namespace lapwood {
namespace {

/// Of the range, for dF/dp. It balances the error of a forward difference against that of the solves, which
/// are far better than their tolerance.
constexpr double difference_step = 1e-6;

/// What is asked of the linear solves: a correction is repeated, and a tangent is not.
constexpr double corrector_forcing = 1e-4, tangent_forcing = 1e-6;

}  // namespace

Branch::Branch(ProblemFamily family, double start, double range, const Method& method, const Backend& backend)
    : family_(std::move(family)),
      start_(start),
      parameter_scale_(range),
      method_(method),
      backend_(&backend),
      equations_(std::make_unique<Equations>(family_(start), method, backend)) {}

Equations& Branch::equations_at(double parameter) {
  if (parameter == parameter_) return *equations_;
  Problem problem = family_(parameter);
  Vector buoyancy = buoyancy_weights(problem);
  for (std::size_t i = 0; i < buoyancy.size(); ++i)
    problem.scalars[i].buoyancy = equations_->problem().scalars[i].buoyancy;
  if (!(problem == equations_->problem()))
    equations_ = std::make_unique<Equations>(problem, method_, *backend_, &equations_->discretization());
  equations_->rayleigh_numbers = std::move(buoyancy);
  parameter_ = parameter;
  return *equations_;
}

void Branch::serialize(Archive& archive, BranchState& at) {
  for (std::size_t i = 0; i < scales_.size(); ++i)
    archive.number(equations_->problem().scalars[i].names.field + "_scale", scales_[i]);
  archive.number("parameter", at.parameter);
  Equations& equations = equations_at(at.parameter);
  serialize_state(archive, equations.discretization(), at.state);
  serialize_solvers(archive, equations);
}

double Branch::dot(const Direction& a, const Direction& b) const {
  return norm().dot(a.scalars, b.scalars) + a.parameter * b.parameter / (parameter_scale_ * parameter_scale_);
}

Direction Branch::normalised(Direction direction) const {
  const double length = std::sqrt(dot(direction, direction));
  scale(direction.scalars, 1 / length);
  direction.parameter /= length;
  return direction;
}

/// Also brings the state's wall values and flow up to date.
Vector Branch::residual(State& state, double parameter) {
  Equations& equations = equations_at(parameter);
  equations.move_to_time(state, 0);
  equations.solve_flow(state);
  return equations.residual(state);
}

/// Solves  J d + dF/dp d_p = F,  border . d = 0  for Newton's step, or with the right side (0, 1) for the
/// tangent.
Direction Branch::solve_bordered(BranchState& at, const Direction& border, double reduction,
                                 bool for_tangent) {
  // The difference is taken inwards along the range, where the problem is sure to be valid.
  const double increment =
      ((at.parameter - start_) / parameter_scale_ < 0.5 ? difference_step : -difference_step) *
      parameter_scale_;
  State shifted = at.state;
  Vector sensitivity = residual(shifted, at.parameter + increment);
  const Vector equations = residual(at.state, at.parameter);
  sensitivity = combination(1 / increment, sensitivity, -1 / increment, equations);

  const Layout& layout = equations_->layout();
  const double unit = layout.norm(equations_->mass(Vector(layout.size(), 1.0))) * norm().largest_scale() *
                      scales_of(*equations_, at.state).diffusion_rate;
  const double to_parameter = parameter_scale_ / unit;
  scale(sensitivity, to_parameter);
  const auto across = [&](View d, double p) {
    return unit * dot(border, {{d.begin(), d.end()}, to_parameter * p});
  };
  const Border extra{std::move(sensitivity), across, for_tangent ? unit : 0};
  Direction solution{Vector(layout.size())};
  solution.parameter = to_parameter * Linearization(*equations_, at.state, 0)
                                          .solve(for_tangent ? Vector(layout.size()) : equations,
                                                 solution.scalars, reduction, &extra);
  return solution;
}

BranchState Branch::between(const BranchState& a, const BranchState& b, double share) {
  BranchState middle = a;
  middle.state.scalars = combination(1 - share, a.state.scalars, share, b.state.scalars);
  middle.parameter = std::lerp(a.parameter, b.parameter, share);
  residual(middle.state, middle.parameter);
  return middle;
}

std::optional<BranchState> Branch::step(const BranchState& from, const Direction& direction, double distance,
                                        double reach) {
  BranchState at = from;
  add_scaled(at.state.scalars, distance, direction.scalars);
  at.parameter += distance * direction.parameter;
  // A correction of more than half the step may lead to another branch; and each must be shorter than the
  // last.
  double longest = std::max(std::abs(distance) / 2, reach) + 10 * tolerance;
  for (int iteration = 0; iteration < most_corrections; ++iteration) {
    Direction correction;
    try {
      correction = solve_bordered(at, direction, corrector_forcing, false);
    } catch (const StateOutOfRange&) {
      // The branch itself ends there, if even so short a step does.
      constexpr double short_step = 1e-4;
      if (std::abs(distance) < short_step) throw;
      break;
    } catch (const StalledJacobian&) {
      break;
    }
    const double length = std::sqrt(dot(correction, correction));
    if (!(length <= longest)) break;
    longest = length;
    add_scaled(at.state.scalars, -1, correction.scalars);
    at.parameter -= correction.parameter;
    if (length < tolerance) {
      residual(at.state, at.parameter);
      return at;
    }
  }
  return std::nullopt;
}

Direction Branch::tangent(const BranchState& at, const Direction& previous) {
  BranchState copy = at;
  return normalised(solve_bordered(copy, previous, tangent_forcing, true));
}

}  // namespace lapwood
