#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// How fast things happen near a state, to within a small factor. Drivers take their first steps and
/// their shifts from these, so that the user need not.
struct Scales {
  /// pi^2 zeta / L^2, with L the shortest side.
  double diffusion_rate = 0;

  /// The root mean square of the speed, over L.
  double turnover_rate = 0;

  /// The mean of Ra (g . grad theta) / chi where it is positive, which is where the fluid is top-heavy. It
  /// bounds how fast a layer at rest can overturn.
  double overturning_rate = 0;

  /// |g x grad theta| / |grad theta| in the mean square. Fluid can rest only where it is zero.
  double tilt = 0;
};

Scales scales_of(const System& system, const State& state);

}  // namespace lapwood
