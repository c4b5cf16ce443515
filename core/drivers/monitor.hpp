#pragma once

#include <string>

#include "core/algebra/archive.hpp"
#include "core/support/interrupt.hpp"

namespace lapwood {

/// Saves a state to an archive, or restores it.
using Serializer = std::function<void(Archive&)>;

/// A moment between two steps, from which a solve could go on.
struct RestartPoint {
  int step;
  bool is_last;
  const Layout& layout;
  const Vector& scalars;
  Serializer serialize;
};

/// Where drivers speak to the user. This one hears nothing.
class Monitor {
 public:
  virtual ~Monitor() = default;

  /// Where a long solve stands; it may be dropped.
  virtual void progress(const std::string& /*message*/) {}

  /// Something that the driver decided, kept with the results.
  virtual void note(const std::string& /*message*/) {}

  /// A reason to distrust the results, kept with them.
  virtual void warn(const std::string& /*message*/) {}

  /// May save the state, and throws Interrupted if the user has asked for that.
  virtual void offer_checkpoint(const RestartPoint& /*point*/) { check_interrupt(); }

  /// Restores the state of an earlier restart point if the run is to go on from one, and says whether it did.
  virtual bool resume(const Serializer& /*serialize*/) { return false; }

  /// The same pair for the stages of a steady solve, which are few and may be long.
  virtual void offer_stage(const RestartPoint& /*point*/) { check_interrupt(); }
  virtual bool resume_stage(const Serializer& /*serialize*/) { return false; }
};

}  // namespace lapwood
