#pragma once

#include "core/algebra/backend.hpp"

namespace lapwood::eigen {

/// Sparse LU for both equations.
std::unique_ptr<Backend> make_direct_backend();

/// The paper's route: the pressure Schur complement with UMFPACK for the velocity block, and GMRES for heat.
std::unique_ptr<Backend> make_schur_backend();

}  // namespace lapwood::eigen
