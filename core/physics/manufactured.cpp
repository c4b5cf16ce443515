#include "core/physics/manufactured.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/model/derivative.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

void require_divergence_free(const VectorExpression& velocity, const Domain& domain) {
  // Multiples of irrational steps spread the samples without landing on a line of symmetry.
  constexpr int samples = 50;
  const std::array steps{std::sqrt(2.0), std::sqrt(3.0), std::sqrt(5.0), std::sqrt(7.0)};
  for (int sample = 1; sample <= samples; ++sample) {
    Point point = domain.lower();
    for (int axis = 0; axis < domain.dimension(); ++axis)
      point[axis] += domain.size()[axis] * std::fmod(sample * steps[axis], 1.0);
    const double time = std::fmod(sample * steps[3], 1.0);
    double divergence = 0;
    double scale = 0;
    for (int axis = 0; axis < domain.dimension(); ++axis) {
      const double stretch = derivative(velocity[axis], axis)(point, time);
      divergence += stretch;
      scale += std::abs(stretch) + std::abs(velocity[axis](point, time)) / domain.size()[axis];
    }
    if (std::abs(divergence) > 1e-9 * scale)
      throw InputError(velocity[0].origin(),
                       fmt::format("the manufactured velocity has divergence {:.3g} at {}", divergence,
                                   describe_point(point, domain.dimension())),
                       "give a divergence-free one, such as (dpsi/dz, -dpsi/dx) for any psi");
  }
}

}  // namespace

void manufacture(Problem& problem, const ExactSolution& exact) {
  require_divergence_free(exact.velocity, problem.domain);
  const Expression& theta = exact.scalars[0];
  Expression source = derivative(theta, Expression::time_variable);
  VectorExpression slope;
  for (int axis = 0; axis < problem.dimension(); ++axis) slope[axis] = derivative(theta, axis);
  const VectorExpression drag = problem.flow.resistivity * exact.velocity;
  const VectorExpression conduction = problem.scalars[0].diffusivity * slope;
  for (int axis = 0; axis < problem.dimension(); ++axis) {
    const Expression force = drag[axis] + derivative(exact.pressure, axis) +
                             problem.rayleigh() * problem.flow.gravity[axis] * theta;
    problem.flow.force[axis] = force.with_origin(exact.pressure.origin());
    source = source + exact.velocity[axis] * slope[axis] - derivative(conduction[axis], axis);
  }
  problem.scalars[0].source = source.with_origin(theta.origin());
  for (WallConditions& wall : problem.walls) {
    if (wall.is_inner) continue;
    wall.flow = {.kind = FlowCondition::Kind::velocity, .velocity = exact.velocity};
    problem.scalars[0].walls[&wall - problem.walls.data()] = {ScalarCondition::Kind::dirichlet, theta};
  }
  problem.scalars[0].start.formula = theta;
  problem.exact = exact;
}

}  // namespace lapwood
