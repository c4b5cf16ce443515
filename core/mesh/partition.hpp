#pragma once

#include "core/mesh/mesh.hpp"

namespace lapwood {

/// This rank's piece of a whole mesh that is no box. METIS shares the cells out, alike on every rank.
Mesh own_piece(const Mesh& whole, CommunicatorPointer communicator);

/// The reverse, on every rank. Cells are in the order of their ids. A box comes out as any other mesh.
Mesh whole_mesh(const Mesh& piece);

}  // namespace lapwood
