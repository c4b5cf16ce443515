#include "core/physics/manufactured.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/model/derivative.hpp"
#include "core/physics/brinkman.hpp"
#include "core/physics/buoyancy.hpp"
#include "core/physics/darcy.hpp"
#include "core/physics/forchheimer.hpp"
#include "core/physics/transport.hpp"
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
    constexpr double round_off = 1e-9;
    if (std::abs(divergence) > round_off * scale)
      throw InputError(velocity[0].origin(),
                       fmt::format("the manufactured velocity has divergence {:.3g} at {}", divergence,
                                   describe_point(point, domain.dimension())),
                       "give a divergence-free one, such as (dpsi/dz, -dpsi/dx) for any psi");
  }
}

}  // namespace

void manufacture(Problem& problem, const ExactSolution& exact) {
  require_divergence_free(exact.velocity, problem.domain);
  const int dimension = problem.dimension();
  std::vector fields(exact.velocity.begin(), exact.velocity.end());
  fields.insert(fields.end(), exact.scalars.begin(), exact.scalars.end());
  Expression buoyancy;
  for (std::size_t index = 0; index < problem.scalars.size(); ++index) {
    Scalar& scalar = problem.scalars[index];
    const Expression& value = exact.scalars[index];
    buoyancy = buoyancy + scalar.buoyancy * value;
    scalar.source =
        apply_law(transport_law(scalar, dimension), 0, {value}, fields).with_origin(value.origin());
    scalar.start.formula = value;
    for (std::size_t wall = 0; wall < problem.walls.size(); ++wall)
      if (!problem.walls[wall].is_inner) scalar.walls[wall] = {ScalarCondition::Kind::dirichlet, value};
  }
  std::vector flow(exact.velocity.begin(), exact.velocity.begin() + dimension);
  flow.push_back(exact.pressure);
  for (int axis = 0; axis < dimension; ++axis) {
    Expression force = -apply_law(buoyancy_law(problem.flow, dimension), axis, {buoyancy}, fields);
    for (const auto law_of : {darcy_law, forchheimer_law, brinkman_law})
      force = force + apply_law(law_of(problem.flow, dimension), axis, flow, fields);
    problem.flow.force[axis] = force.with_origin(exact.pressure.origin());
  }
  for (WallConditions& wall : problem.walls)
    if (!wall.is_inner) wall.flow = {.kind = FlowCondition::Kind::velocity, .velocity = exact.velocity};
  problem.exact = exact;
}

}  // namespace lapwood
