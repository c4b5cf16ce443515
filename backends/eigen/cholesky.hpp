#pragma once

#include <memory>

#include "backends/eigen/factors.hpp"

namespace lapwood::eigen {

/// Returns the supernodal Cholesky factors of CHOLMOD, for an order of elimination. They suit a matrix that
/// is symmetric and positive definite, and then take a third of the time and half the memory of LU factors.
std::unique_ptr<Factors> make_cholesky(std::vector<long> order);

}  // namespace lapwood::eigen
