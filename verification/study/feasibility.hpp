#pragma once

#include "backends/registry.hpp"
#include "verification/study/study.hpp"

namespace lapwood {

/// What can be known of a study before it is solved.

const BackendEntry& backend_of(const RunPlan& plan);

/// Exact on a box, and otherwise an estimate.
double flow_unknowns(const RunPlan& plan);

/// The bytes that a run needs, roughly, and those of the largest.
double memory_of(const Study& study, const RunPlan& planned);
double estimated_memory(const Study& study);

/// Throws InputError for a backend that is not there, or a run that cannot fit in this machine.
void require_feasible(const Study& study);

/// Throws InputError for what shows only on the mesh of some run, such as a resistivity that is not positive.
/// Returns what can be warned of before solving.
std::vector<std::string> require_valid_data(const Study& study);

}  // namespace lapwood
