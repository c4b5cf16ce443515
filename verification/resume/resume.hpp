#pragma once

#include <filesystem>

#include "core/io/folder_lock.hpp"
#include "verification/results/results.hpp"

namespace lapwood {

/// The kind of restart says what a study does with the contents of its output folder.
enum class Restart {
  careful,    ///< replaces finished work, and refuses to destroy an unfinished run
  resume,     ///< keeps finished runs, and goes on from checkpoints
  overwrite,  ///< replaces anything
};

/// Returns the runs that need not be repeated. It changes nothing, and throws InputError if the study may not
/// start here: it would destroy an unfinished run, or what it is to resume is damaged or of another case.
std::vector<RunResult> inspect_folder(const std::filesystem::path& folder, const Study& study,
                                      Restart restart);

/// Returns the study with the choices that the folder's runs began with, if those differ from the present
/// defaults. The choices are the formulation, and `physical.means: sampled`, which the first release used.
std::optional<Study> as_started_in(const std::filesystem::path& folder, const Study& study);

/// Removes the checkpoints whose names begin with one of the prefixes, except those that the kept results
/// name.
void remove_checkpoints(const std::filesystem::path& folder, const std::vector<std::string>& prefixes = {""},
                        const std::vector<RunResult>& kept = {});

/// Returns "run-N", with which the names of a run's files begin.
std::string prefix_of(std::size_t index);

/// These return the path of a run's checkpoint, and the newest file that exists: that or the previous one.
std::filesystem::path checkpoint_of(const std::filesystem::path& folder, const std::string& prefix);
std::optional<std::filesystem::path> newest_checkpoint(const std::filesystem::path& folder,
                                                       const std::string& prefix);

/// Saves what tells this run from all others, or throws InputError if the archive is another's.
void serialize_identity(Archive& archive, const std::filesystem::path& file, const RunPlan& plan);

/// These return, for results.json, a hash of that identity and the conditions that stop the run.
std::string fingerprint_of(const RunPlan& plan);
std::string stops_of(const RunPlan& plan, const Study& study);

}  // namespace lapwood
