#pragma once

#include "core/case/values.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// Gives the problem the domain's walls and the parts that `boundaries` selects, all with default conditions.
void select_walls(const Node& boundaries, const ValueReader& read, Problem& problem);

/// Then sets the conditions that it lists.
void read_wall_conditions(const Node& boundaries, const ValueReader& read, Problem& problem);

/// What is a fault in a mesh file depends on the case: a contact that is not joined is meant, if the case
/// lists it.
void check_imported_walls(const Problem& problem, std::vector<std::string>& warnings);

}  // namespace lapwood
