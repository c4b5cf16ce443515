#include "core/physics/manufactured.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/model/derivative.hpp"
#include "core/physics/make_model.hpp"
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
    double divergence = domain.extrusion.is_axisymmetric ? velocity[0](point, time) / point[0] : 0;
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

/// Returns an expression with the exact solution in place of the fields.
Expression at_solution(const Expression& expression, const Model& model, const ExactSolution& exact) {
  return expression.substituted([&](const Symbol& symbol) -> std::optional<Expression> {
    using Kind = Symbol::Kind;
    if (!symbol.is_field()) return std::nullopt;
    Expression function = symbol.kind == Kind::velocity   ? exact.velocity[symbol.index]
                          : symbol.kind == Kind::pressure ? exact.pressure
                          : symbol.kind == Kind::scalar   ? exact.scalars[symbol.index]
                                                          : at_solution(model.buoyancy, model, exact);
    for (const int coordinate : {symbol.derivative, symbol.second_derivative})
      if (coordinate != no_derivative) function = derivative(function, coordinate);
    return function;
  });
}

}  // namespace

void manufacture(Problem& problem, const ExactSolution& exact) {
  require_divergence_free(exact.velocity, problem.domain);
  const Model model = make_model(problem);
  for (int index = 0; Scalar & scalar : problem.scalars) {
    const Expression& value = exact.scalars[index];
    scalar.source = (scalar.source + at_solution(model.scalar_residual(index++), model, exact))
                        .with_origin(value.origin());
    scalar.start.formula = value;
    for (std::size_t wall = 0; wall < problem.walls.size(); ++wall)
      if (!problem.walls[wall].is_inner) scalar.walls[wall] = {ScalarCondition::Kind::dirichlet, value};
  }
  for (int axis = 0; axis < model.dimension; ++axis)
    problem.flow.force[axis] =
        (problem.flow.force[axis] + at_solution(model.momentum_residual(axis), model, exact))
            .with_origin(exact.pressure.origin());
  for (WallConditions& wall : problem.walls)
    if (!wall.is_inner) wall.flow = {.kind = FlowCondition::Kind::velocity, .velocity = exact.velocity};
  problem.flow.start = exact.velocity;
  problem.exact = exact;
}

}  // namespace lapwood
