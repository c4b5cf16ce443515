#pragma once

#include "core/support/communicator.hpp"

namespace lapwood::petsc {

/// Starts MPI, once for the process, and gives all of its ranks.
CommunicatorPointer start_mpi();

}  // namespace lapwood::petsc
