#pragma once

#include <nlohmann/json_fwd.hpp>

#include "verification/study/study.hpp"

namespace lapwood {

inline constexpr const char* problem_file = "problem.json";

/// Returns the diagram of the study's first run, or no text if its mesh is too large to draw. All ranks must
/// call it together.
std::string problem_json(const Study& study, const std::vector<std::string>& warnings);

/// Writes problem.json, and returns false if the mesh is too large for it.
bool write_problem(const std::filesystem::path& folder, const Study& study,
                   const std::vector<std::string>& warnings);

/// Returns the wells, the faults and the probes of a run, in the case's units.
nlohmann::ordered_json site_json(const RunPlan& plan);

}  // namespace lapwood
