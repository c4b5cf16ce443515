#pragma once

#include "core/drivers/monitor.hpp"
#include "core/drivers/settings.hpp"
#include "core/equations/state.hpp"

namespace lapwood {

/// Returns the bounds of the maximum principle, which are the extremes of the walls' values and, if asked, of
/// the start. Returns nothing unless steady wall values alone feed the scalar.
std::optional<Interval> bounds_of(const Discretization& discretization, int block, bool with_start);

/// Returns the bounds of a state, from the data up to its time. An end is infinite if a flux or a source may
/// push the scalar beyond it. A real fluid also warms or cools by its expansion, for which they are widened
/// if asked.
Interval bounds_at(const Discretization& discretization, const State& state, int block,
                   bool with_expansion = true);

/// Returns a description in words if a scalar with these extremes leaves the bounds by more than the slack.
std::optional<std::string> describe_excess(const Scalar& scalar, Interval extremes, Interval bounds,
                                           double slack);

/// Watches a time run for a scalar that leaves its bounds by their whole range. Such an error feeds the flow
/// that causes it. Error-controlled steps follow it to infinity, so the run ends there. Long fixed steps may
/// damp it again, so they get a warning, and end only once it is far larger.
class BlowUpWatch {
 public:
  BlowUpWatch(const Discretization& discretization, const Stepping& stepping, Monitor& monitor);

  /// Checks a state, and throws SolveError if the run is blowing up.
  void check(const State& state);

 private:
  const Discretization& discretization_;
  Monitor& monitor_;
  std::vector<std::optional<Interval>> bounds_;
  double fatal_ranges_;
  bool has_fixed_explicit_steps_;
  bool has_seen_start_ = false;
};

}  // namespace lapwood
