#pragma once

#include "backends/registry.hpp"
#include "verification/recorder.hpp"
#include "verification/resume.hpp"

namespace lapwood {

struct RunnerOptions {
  /// Empty for no files.
  std::filesystem::path folder{};
  int threads = 1;
  bool judges_checks = false;
  BackendOptions backend{};

  /// It may be called from several threads.
  ProgressSink progress{};
  Restart restart = Restart::careful;
};

const BackendEntry& backend_of(const RunPlan& plan);

/// Exact on a box, and otherwise an estimate.
double flow_unknowns(const RunPlan& plan);

/// The bytes that the largest run of a study needs, roughly.
double estimated_memory(const Study& study);

/// Throws InputError for a backend that is not there, or a run that cannot fit in this machine.
void require_feasible(const Study& study);

/// Throws InputError for what shows only on the mesh of some run, such as a resistivity that is not positive.
/// Returns what can be warned of before solving.
std::vector<std::string> require_valid_data(const Study& study);

/// Performs every run, side by side where that is safe and faster. One that fails does not stop the others,
/// and the folder holds all that has finished at any moment. Throws InputError if the folder is not to be
/// had.
StudyResult run_study(const Study& study, const RunnerOptions& options);

}  // namespace lapwood
