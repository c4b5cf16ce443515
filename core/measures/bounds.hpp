#pragma once

#include "core/drivers/monitor.hpp"
#include "core/drivers/settings.hpp"
#include "core/equations/equations.hpp"

namespace lapwood {

/// Where only steady wall temperatures heat the domain, the maximum principle keeps the temperature between
/// their extremes and those of the start. Empty for any other problem.
std::optional<Interval> temperature_bounds(const Equations& equations, bool with_start);

/// In words, if the temperature leaves the bounds by more than the slack.
std::optional<std::string> describe_excess(const Equations& equations, const State& state, Interval bounds,
                                           double slack);

/// Watches a time run for a temperature that leaves the bounds by their whole range. Such an error feeds the
/// flow that causes it. Error-controlled steps follow it to infinity, so the run ends there. Long fixed steps
/// may damp it again, so they get a warning, and end only once it is far larger.
class BlowUpWatch {
 public:
  BlowUpWatch(const Equations& equations, const Stepping& stepping, Monitor& monitor);

  /// Throws SolveError.
  void look_at(const State& state);

 private:
  const Equations& equations_;
  Monitor& monitor_;
  std::optional<Interval> bounds_;
  double fatal_ranges_;
  bool has_seen_start_ = false;
  bool has_warned_ = false;
};

}  // namespace lapwood
