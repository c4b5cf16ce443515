#pragma once

#include "verification/study/run.hpp"

namespace lapwood {

/// Gives a level its context, and takes its result.
struct LevelHooks {
  std::function<RunContext(int level)> context;
  std::function<void(RunResult)> store;
};

/// Solves a run on ever finer discretizations of its own choosing, each from the one before, until the
/// estimated error of every quantity meets the goal. From the third level on, results carry
/// uncertainty.QUANTITY. Throws SolveError, with what was reached, if the goal is out of reach.
void reach_accuracy(const RunResult& run, const AccuracyGoal& goal, const LevelHooks& hooks);

}  // namespace lapwood
