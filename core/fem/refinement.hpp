#pragma once

#include "core/mesh/mesh.hpp"

namespace lapwood {

/// Each cell of a mesh that is no box cut into 2^d. They follow its curved shape, and keep its walls and
/// zone.
Mesh refine(const std::shared_ptr<const Mesh>& coarse);

}  // namespace lapwood
