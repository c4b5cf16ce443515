#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// Numbers that a state shares with its images: mirrored, turned, shifted, or upside down with hot for cold.
/// So no symmetry needs to be known.
struct Invariants {
  /// For each scalar, the means of |grad c|^2 and of (c - its mean)^2.
  Vector dissipation, variance;

  /// The root mean square of the speed, over that of diffusion.
  double peclet_number = 0;
};

Invariants invariants_of(const Equations& equations, const State& state);

/// Whether they agree as well as the domain's mesh can keep a symmetry.
bool are_images(const Invariants& one, const Invariants& other, const Domain& domain);

}  // namespace lapwood
