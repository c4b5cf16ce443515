#pragma once

#include "backends/registry.hpp"

namespace lapwood {

/// PETSc and the dozens of libraries behind it take longer to load than a small case takes to solve. So that
/// backend and MPI are in a module, loaded when they are needed. The factory is empty in a build without
/// them.
decltype(BackendEntry::make) petsc_factory();
double most_petsc_unknowns();

/// Whether mpiexec or a batch system started this program.
bool has_launcher();

/// If so, makes its ranks the world. Throws InputError if there are several and this build has no MPI.
void join_launcher();

}  // namespace lapwood
