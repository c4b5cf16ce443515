#pragma once

#include <string>

namespace lapwood {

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
};

}  // namespace lapwood
