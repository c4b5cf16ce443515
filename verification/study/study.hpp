#pragma once

#include <filesystem>

#include "core/case/run_reader.hpp"
#include "verification/checks/expectations.hpp"

namespace lapwood {

/// What tells a run from the others of its study.
using Settings = std::vector<std::pair<std::string, Node>>;

struct PlannedRun {
  Settings settings;
  RunPlan plan;
};

/// Runs that follow each other and differ only in how finely they resolve one thing.
struct Refinement {
  Refined kind = Refined::mesh;
  int levels = 1;
};

struct AccuracyGoal {
  /// Relative to each quantity.
  double target = 0;

  /// Empty for the defaults.
  std::vector<std::string> quantities{};
};

/// A case file, read and expanded into its runs.
struct Study {
  std::filesystem::path file;
  std::string name;
  std::string description;
  std::vector<std::string> tags;

  /// With the command line's settings applied.
  Node document;
  std::vector<PlannedRun> runs;
  std::optional<Refinement> refinement;
  std::optional<AccuracyGoal> accuracy;
  std::vector<Check> checks;
};

/// Each override is "key.path=value"; one that names a swept key replaces that sweep. Throws InputError.
/// The errors that the document has shown so far are listed with it.
Study make_study(Node document, const std::vector<std::string>& overrides = {}, ErrorList errors = {});
Study load_study(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

/// The key that a refinement changes, and the size of a run's steps in it. For the degree k that is 2^-k,
/// so that an order counts the halvings of the error for each degree.
std::string key_of(Refined kind);
double step_size(const RunPlan& plan, Refined kind);

/// Along the axes of a box, or in all of another mesh.
Node cells_as_node(const Domain& domain);

/// Puts the key last.
void set_setting(Settings& settings, const std::string& key, Node value);
std::string describe(const Settings& settings);

}  // namespace lapwood
