// Mechanical dispersion (Scheidegger 1961) adds to the diffusivity, with a length aL along the flow and a
// length aT across it:
//   flux = -D(u) grad c,     D(u) = aT |u| I + (aL - aT) u u^T/|u|
#include "core/model/derivative.hpp"
#include "core/physics/laws.hpp"

namespace lapwood {

void add_dispersion(const Problem& /*problem*/, const Law& law, Model& model) {
  // At rest D has no derivative, and round-off in u would choose one. So the kink of |u| is rounded off below
  // this speed, which is far above the errors of the solves and far below any flow that disperses more than a
  // scalar diffuses.
  constexpr double stagnant = 1e-5;
  const Expression &along = law.coefficients[0], &across = law.coefficients[1];
  const VectorExpression u = model.velocity();
  const Expression square = dot(u, u),
                   speed = Expression::apply(Operation::sqrt, {square + stagnant * stagnant});
  Medium tensor(0);
  for (int a = 0; a < model.dimension; ++a)
    for (int b = 0; b <= a; ++b)
      tensor.rows[a][b] = tensor.rows[b][a] =
          ((a == b ? across * square : 0) + (along - across) * u[a] * u[b]) / speed;
  VectorExpression& flux = model.balances[law.scalar].flux;
  const Symbol c = Symbol::scalar(law.scalar);
  flux =
      flux - model.density * derivative(model.balances[law.scalar].carried, c) * (tensor * model.gradient(c));
}

}  // namespace lapwood
