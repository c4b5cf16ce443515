#pragma once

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
  std::unique_ptr<Backend> (*make)(const BackendOptions& options);
};

const std::vector<BackendEntry>& backends();

/// `auto` is the fastest backend that fits. Throws InputError for one that is unknown or not built.
const BackendEntry& find_backend(const std::string& name, const Origin& origin = {});

}  // namespace lapwood
