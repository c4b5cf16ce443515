#pragma once

#include "core/algebra/backend.hpp"

namespace lapwood::multigrid {

/// Sparse matrices, and GMRES with algebraic multigrid. Where that fails, LU takes over.
std::unique_ptr<Backend> make_backend();

}  // namespace lapwood::multigrid
