#pragma once

#include "core/drivers/monitor.hpp"
#include "core/drivers/stability.hpp"

namespace lapwood {

struct Onset {
  State conduction;

  /// Each value is a Rayleigh number of the first scalar at which the mode is neutral, the critical one
  /// first.
  std::vector<Eigenpair> modes;

  /// Of the critical mode.
  double frequency = 0;
};

/// Throws SolveError if the conduction state is not at rest, or if no Rayleigh number unsettles it.
Onset find_onset(Equations& equations, int count, Monitor& monitor);

}  // namespace lapwood
