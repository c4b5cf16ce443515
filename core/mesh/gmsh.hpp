#pragma once

#include "core/mesh/domain.hpp"
#include "core/mesh/gmsh_file.hpp"

namespace lapwood {

/// The whole mesh of a file, with its cells turned anticlockwise and in 2D laid in the (x, z) plane.
/// Physical groups become walls and regions; in a file with none, the entities do. What is left of the
/// boundary is the wall "unnamed". Throws InputError, naming the element, for a mesh that cannot be solved
/// on.
ImportedMesh make_gmsh_mesh(const GmshFile& file);

}  // namespace lapwood
