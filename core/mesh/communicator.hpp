#pragma once

#include <memory>

#include "core/support/types.hpp"

namespace lapwood {

/// How a nodal vector is stored on this rank: owned entries first, then ghosts.
struct Ownership {
  Index owned = 0;
  Index ghosts = 0;

  Index size() const { return owned + ghosts; }
};

/// All that ranks say to each other. This class is the run on one rank, where there is nothing to say.
class Communicator {
 public:
  virtual ~Communicator() = default;

  /// Replaces each entry by its sum over the ranks.
  virtual void sum_each(MutableView /*values*/) const {}
  virtual double max(double value) const { return value; }

  /// Adds what ranks assembled into their ghosts to the owners, and hands the totals back to the ghosts.
  virtual void sum_shared(const Ownership& /*ownership*/, MutableView /*values*/) const {}

  double sum(double value) const {
    sum_each({&value, 1});
    return value;
  }
  double min(double value) const { return -max(-value); }
};

}  // namespace lapwood
