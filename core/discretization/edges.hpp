#pragma once

#include "core/physics/data.hpp"

namespace lapwood {

/// A warning if the datum jumps inside cells rather than between them. Gauss points then put the edge in the
/// wrong place, and no refinement study can tell.
std::optional<std::string> edge_inside_cells(const Problem& problem, const Datum& datum, const Mesh& mesh);

/// A warning for each region that no cell lies in, or that later ones cover wholly.
std::vector<std::string> idle_regions(const Problem& problem, const Mesh& mesh);

}  // namespace lapwood
