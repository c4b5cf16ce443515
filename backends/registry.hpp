#pragma once

#include <deque>
#include <functional>
#include <string>

#include "core/algebra/backend.hpp"
#include "core/discretization/discretization.hpp"

namespace lapwood {

struct BackendOptions {
  /// As on the command line of a PETSc program.
  std::string petsc_options;
};

struct BackendEntry {
  std::string name;
  std::string description;

  /// Whether runs on it may go side by side in one process.
  bool is_thread_safe;

  /// The bytes that a run needs at its peak, roughly.
  double (*memory)(const Box& box, int degree);

  /// Null for a backend that this build left out.
  std::function<std::unique_ptr<Backend>(const BackendOptions& options)> make;
};

const std::deque<BackendEntry>& backends();

/// References to earlier entries stay valid. Throws InputError for a name that is taken. No other thread may
/// use the registry meanwhile.
void add_backend(BackendEntry entry);

/// `auto` is the fastest backend that fits. Throws InputError for one that is unknown or not built.
const BackendEntry& find_backend(const std::string& name, const Origin& origin = {});

}  // namespace lapwood
