#pragma once

#include <optional>
#include <string>

namespace lapwood {

enum class SolveKind { steady, picard, transient, onset, continuation, states };
enum class TimeScheme { bdf2, lagged_euler, imex, semi_implicit };

/// No solution grows to this many times the range of its start and data, and no discrete one comes back.
inline constexpr double blow_up_factor = 100;

struct Stepping {
  TimeScheme scheme = TimeScheme::bdf2;

  /// Without a fixed length dt, the steps are error-controlled.
  std::optional<double> dt{};
  double tolerance = 1e-6;

  /// Below `tightest` the errors of the solves decide the steps, and above `loosest` a step means nothing.
  static constexpr double tightest = 1e-11, loosest = 0.1;

  /// The forcing term is the loosest reduction that BDF2 asks of a linear solve.
  double forcing = 1e-4;

  /// Lagged Euler may repeat a step this many times with the flow of its own result.
  int inner_iterations = 0;
};

/// A time run stops at the first of these conditions that holds.
struct Stops {
  std::optional<int> steps{};
  std::optional<double> end_time{};

  /// The steady tolerance bounds the 2-norm of the nodal change in a step.
  std::optional<double> steady_tolerance{};
};

struct ContinuationSettings {
  std::string parameter;
  double from = 0;
  double to = 0;

  /// The longest step is this share of the way from `from` to `to`.
  double step = 0.1;
  int max_points = 200;

  /// The continuation switches branches at this branch point, counted from 1. The sign picks the side.
  int switch_at = 0;
};

struct SolveSettings {
  SolveKind kind = SolveKind::steady;
  bool stability = true;
  int modes = 4;
  std::optional<int> passes;
  Stepping stepping;
  Stops stops;
  ContinuationSettings continuation;
};

}  // namespace lapwood
