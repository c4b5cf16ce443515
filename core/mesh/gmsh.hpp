#pragma once

#include "core/mesh/domain.hpp"
#include "core/mesh/gmsh_file.hpp"

namespace lapwood {

/// The whole mesh of a file, with its cells turned anticlockwise and in 2D laid in the (x, z) plane.
/// Physical groups become walls and regions; in a file with none, the entities do. What is left of the
/// boundary is the wall "unnamed". Throws InputError, naming the element, for a mesh that cannot be solved
/// on. `periodic` is where the case asks to join the sides that $Periodic pairs, if it does.
ImportedMesh make_gmsh_mesh(const GmshFile& file, const std::optional<Origin>& periodic = {});

}  // namespace lapwood
