// Inertia in the pores adds a drag that is quadratic in the speed (Forchheimer 1901):
//   F |u| u,     with the derivative  F (|u| I + u u^T/|u|),  which tends to zero with u.
// It is the gradient of the convex F |u|^3/3, so one velocity balances each force, and Newton's method finds
// it.
#include "core/physics/forchheimer.hpp"

namespace lapwood {

Law forchheimer_law(const FlowLaw& flow, int dimension) {
  const VectorExpression u = state_velocity(dimension);
  const Expression speed = Expression::apply(Operation::sqrt, {u[0] * u[0] + u[1] * u[1] + u[2] * u[2]});
  Law law;
  for (int a = 0; a < dimension && !flow.forchheimer.is_zero(); ++a)
    law.push_back({Role::drag, {a}, {a}, flow.forchheimer * speed});
  return law;
}

Tensor PointDrag::tangent(const Point& u) const {
  const double speed = length(u);
  Tensor sum = viscous;
  for (int a = 0; a < 3 && speed > 0; ++a) {
    move_by(sum[a], forchheimer * u[a] / speed, u);
    sum[a][a] += forchheimer * speed;
  }
  return sum;
}

Point PointDrag::velocity(const Point& force) const {
  // After a relative change this small the error is its square. Far fewer steps than the most are ever taken.
  constexpr double last_change = 1e-8, round_off = 1e-15;
  constexpr int most_steps = 100;
  const double size = length(force);
  if (size == 0) return {};
  // The root of a quadratic. It is the answer if the force lies along a principal axis, and else a start.
  const double along = dot(force, combine(viscous, force)) / size / size;
  Point u = scaled(force, 2 / (along + std::sqrt(along * along + 4 * forchheimer * size)));
  for (int step = 0; step < most_steps; ++step) {
    Point imbalance = difference(force, combine(viscous, u));
    move_by(imbalance, -forchheimer * length(u), u);
    if (length(imbalance) <= round_off * size) break;
    const Point change = combine(inverse(tangent(u)), imbalance);
    move_by(u, 1, change);
    if (length(change) <= last_change * length(u)) break;
  }
  return u;
}

}  // namespace lapwood
