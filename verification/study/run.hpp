#pragma once

#include "verification/study/recorder.hpp"

namespace lapwood {

/// The scalars that one level leaves as the start of the next.
struct CoarseSolution {
  SpacePointer space{};
  Vector scalars{};

  /// A march in time may end in the wrong state on a coarse mesh. So its result is only trusted as a start
  /// once a finer mesh has marched to the same state.
  bool is_trusted = false;

  /// Whether the last run ended in another state than the one before it.
  bool has_jumped = false;
};

/// Says from a steady state's own quantities whether its stability is still wanted.
using StabilityRule = std::function<bool(const Quantities&)>;

struct RunContext {
  const Backend* backend = nullptr;
  Destination destination{};
  ProgressSink progress{};

  /// If set, a steady solve starts from what it holds, if anything, and leaves its answer there.
  CoarseSolution* coarse = nullptr;
  StabilityRule wants_stability{};
};

/// Carries out result.plan and fills in the rest. Throws SolveError, InputError or Interrupted; the time
/// series or branch so far is written even then.
void perform_run(RunResult& result, const RunContext& context);

}  // namespace lapwood
