#pragma once

#include "core/physics/law.hpp"

namespace lapwood {

Law forchheimer_law(const FlowLaw& flow, int dimension);

/// By rows. Beyond the dimension it is the identity.
using Tensor = std::array<Point, 3>;

/// Of a symmetric tensor.
inline Tensor inverse(const Tensor& a) {
  const Tensor cofactors{cross(a[1], a[2]), cross(a[2], a[0]), cross(a[0], a[1])};
  const double factor = 1 / dot(a[0], cofactors[0]);
  return {scaled(cofactors[0], factor), scaled(cofactors[1], factor), scaled(cofactors[2], factor)};
}

/// The drag (mu chi + F |u|) u at one point.
struct PointDrag {
  Tensor viscous;
  double forchheimer;

  /// Its derivative by u.
  Tensor tangent(const Point& u) const;

  /// The u at which it balances a force.
  Point velocity(const Point& force) const;
};

}  // namespace lapwood
