// Mechanical dispersion (Scheidegger 1961) adds to the diffusivity, with a length along the flow and one
// across it:
//   D(u) = aT |u| I + (aL - aT) u u^T/|u|
#include "core/physics/dispersion.hpp"

namespace lapwood {

Medium dispersion_tensor(const Dispersivity& dispersivity, int dimension) {
  // At rest D has no derivative, and round-off in u would choose one. So its cone is rounded off below this
  // speed: far above the errors of the solves, and far below any flow that disperses more than a scalar
  // diffuses.
  constexpr double stagnant = 1e-5;
  const auto& [along, across] = dispersivity;
  const VectorExpression u = state_velocity(dimension);
  const Expression square = u[0] * u[0] + u[1] * u[1] + u[2] * u[2];
  const Expression speed = Expression::apply(Operation::sqrt, {square + stagnant * stagnant});
  Medium tensor(0);
  for (int a = 0; a < dimension; ++a)
    for (int b = 0; b <= a; ++b)
      tensor.rows[a][b] = tensor.rows[b][a] =
          ((a == b ? across * square : 0) + (along - across) * u[a] * u[b]) / speed;
  return tensor;
}

}  // namespace lapwood
