#pragma once

#include "core/case/run_reader.hpp"

namespace lapwood {

/// Throws InputError for a kind of solve that a flow alone or a hydrostatic wall does not allow.
void require_kind_for_site(const Node& kind, const RunPlan& plan);

/// Chooses the numerical defaults that suit wells, faults, storage and real fluids, and adds the warnings
/// about them. Throws InputError for what cannot go with them.
void adapt_to_site(const Node& document, RunPlan& plan);

}  // namespace lapwood
