#pragma once

#include "core/mesh/triangulation.hpp"
#include "core/model/site.hpp"

namespace lapwood {

/// Cuts a plane triangulation so that edges run along a fault's path, and vertices lie on its points.
void cut_along(const Fault& fault, Triangulation& cells);

/// Returns the chain of inner facets that follows the path of a fault in a whole mesh, which was cut along
/// it. Throws InputError if the path leaves the mesh, or runs along its boundary.
Wall facets_along(const Fault& fault, const Mesh& mesh, const CaseUnits& units);

}  // namespace lapwood
