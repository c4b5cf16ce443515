#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// Tolerance and reach are shares of the temperature's scale.
struct NewtonSettings {
  double tolerance = 1e-10;

  /// It gives up on a step longer than this, rather than jump to a solution far from its start.
  double reach = 0.6;
  int max_iterations = 12;

  /// The loosest reduction asked of a linear solve.
  double forcing = 1e-2;
};

struct NewtonResult {
  bool converged = false;
  int iterations = 0;
};

/// Inexact Newton on the coupled equations. If it converges, the state holds the solution and its flow;
/// if not, the state is as it was.
NewtonResult solve_newton(System& system, State& state, const TimeDerivative& derivative,
                          const NewtonSettings& settings);

}  // namespace lapwood
