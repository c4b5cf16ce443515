#pragma once

#include "core/algebra/arnoldi.hpp"
#include "core/drivers/monitor.hpp"
#include "core/equations/equations.hpp"

namespace lapwood {

/// Modes that grow like exp(lambda t) near a steady state, fastest first. Conjugates are both there.
struct Spectrum {
  std::vector<Eigenpair> modes;

  /// Growth rates below this cannot be told from zero.
  double resolution = 0;

  double growth_rate() const { return modes[0].value.real(); }
  double frequency() const { return frequency_of(modes[0].value); }
  bool is_stable() const { return growth_rate() <= resolution; }

  static double frequency_of(Complex lambda);
};

/// The `count` rightmost solutions of -J v = lambda M v, after all the growing ones if those are asked for.
Spectrum linear_stability(System& system, const State& steady, int count, bool with_all_growing = false);

struct Onset {
  State conduction;

  /// Each value is a Rayleigh number at which the mode is neutral, the critical one first.
  std::vector<Eigenpair> modes;
};

/// Throws SolveError if the conduction state is not at rest, or if no Rayleigh number unsettles it.
Onset find_onset(System& system, int count, Monitor& monitor);

}  // namespace lapwood
