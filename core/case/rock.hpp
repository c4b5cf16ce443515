#pragma once

#include "core/case/schema.hpp"
#include "core/case/values.hpp"

namespace lapwood {

/// The keys of the rock's properties, under `model` and under `regions.*`.
std::vector<CaseKey> rock_keys();

/// Gives the problem the rock of `model` and `physical`, and lays the regions over it.
void read_rock(const Node& document, const ValueReader& read, Problem& problem);

}  // namespace lapwood
