#pragma once

#include "core/mesh/mesh.hpp"

namespace lapwood {

/// This rank's piece of a whole mesh that is no box. METIS shares the cells out, alike on every rank.
Mesh own_piece(const Mesh& whole, CommunicatorPointer communicator);

}  // namespace lapwood
