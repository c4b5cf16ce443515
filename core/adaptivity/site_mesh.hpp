#pragma once

#include "core/model/problem.hpp"

namespace lapwood {

/// Gives a problem with mesh needs a mesh that follows its beds and faults, and is refined towards its wells.
/// A box stays a box unless it has the path of a fault. The sizes of the cells are multiplied by the
/// fineness. Throws InputError for a well or a fault outside the mesh.
void fit_mesh_to_site(Problem& problem, double fineness = 1);

}  // namespace lapwood
