#pragma once

#include "core/discretization/sampler.hpp"
#include "core/discretization/spaces.hpp"
#include "core/model/model.hpp"

namespace lapwood {

/// This error reports a state for which the laws do not hold. A shorter step may avoid it.
class StateOutOfRange : public SolveError {
 public:
  using SolveError::SolveError;
};

/// The valid range consists of the states that meet some constraints.
class ValidRange {
 public:
  ValidRange(const Problem& problem, std::vector<Constraint> constraints, const GaussPoints& points);

  /// Throws InputError unless each positive function of the scalars alone is positive for all values between
  /// those that the walls and the starts give.
  void require_for_data(const Spaces& spaces) const;

  /// Throws StateOutOfRange on all ranks, with the place, if a state is outside the range on any rank.
  void require(const Bindings& bindings) const;

 private:
  std::string fault_in_cells(const Constraint& constraint, const Coefficient& values,
                             const Bindings& bindings) const;
  std::string fault_on_wall(const Constraint& constraint, const Bindings& bindings) const;

  const Problem* problem_;
  const GaussPoints* points_;
  std::vector<Constraint> constraints_;

  /// It has a coefficient for each constraint, which is zero for one on a wall.
  Sampler sampler_;
};

/// Returns the extremes of the values that walls and wells give a scalar up to a time, and of its start if
/// that is asked for. The interval is empty if there are none.
Interval range_of_data(const Problem& problem, int index, const Spaces& spaces, bool with_start = true,
                       double until = 0);

}  // namespace lapwood
