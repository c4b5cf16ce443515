#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// The scales estimate the rates of change near a state, to within a small factor. Drivers take their first
/// steps and their shifts from them, so that the user need not give these.
struct Scales {
  /// The diffusion rate is pi^2 D/(sigma L^2) of the slowest scalar, with L the shortest side. It is that of
  /// the momentum if that is slower still, and that of the pressure if there is no scalar.
  double diffusion_rate = 0;

  /// The turnover rate is the root mean square of the speed, over L.
  double turnover_rate = 0;

  /// The overturning rate bounds how fast a layer at rest can overturn. It is the sum over the scalars of
  ///   the mean of max(0, Ra (g . grad c)/(sigma H)),
  /// where H is the resistance to a slow roll as wide as L.
  double overturning_rate = 0;

  /// Where one scalar stabilises what another drives, the layer may oscillate at about this rate.
  double wave_rate = 0;

  /// The tilt is |g x grad c|/|grad c| in the mean square, for the first scalar or for any buoyant one if
  /// that gives more. Fluid can rest only if the tilt is zero.
  double tilt = 0;
};

/// Returns the scales of a state. The scalars have their weights in the buoyancy, unless others are given.
Scales scales_of(const Equations& equations, const State& state, Vector buoyancy_weights = {});

}  // namespace lapwood
