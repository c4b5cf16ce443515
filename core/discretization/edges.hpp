#pragma once

#include "core/model/problem.hpp"

namespace lapwood {

/// A warning for each medium, source or wall datum that jumps inside cells rather than between them. Gauss
/// points then put the edge in the wrong place, or miss a thin layer altogether, and no refinement study can
/// tell.
std::vector<std::string> edges_inside_cells(const Problem& problem, const Mesh& mesh);

/// A warning for each region that no cell lies in.
std::vector<std::string> empty_regions(const Problem& problem, const Mesh& mesh);

}  // namespace lapwood
