#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// How fast things happen near a state, to within a small factor. Drivers take their first steps and
/// their shifts from these, so that the user need not.
struct Scales {
  /// pi^2 D/(sigma L^2) of the slowest scalar, with L the shortest side.
  double diffusion_rate = 0;

  /// The root mean square of the speed, over L.
  double turnover_rate = 0;

  /// The mean of (g . grad b)/chi where it is positive, which is where the fluid is top-heavy. It
  /// bounds how fast a layer at rest can overturn.
  double overturning_rate = 0;

  /// |g x grad b|/|grad b| in the mean square, or with no buoyancy that of the first scalar. Fluid can rest
  /// only where it is zero.
  double tilt = 0;
};

Scales scales_of(const Equations& equations, const State& state);

}  // namespace lapwood
