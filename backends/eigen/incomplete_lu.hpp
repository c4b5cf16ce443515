#pragma once

#include <memory>

#include "backends/eigen/factors.hpp"

namespace lapwood::eigen {

/// Returns the factors ILU(0), which have no entries beyond the matrix's own (Saad 2003, 10.3.2). They suit a
/// matrix whose pivots stay positive.
std::unique_ptr<Factors> make_incomplete_lu();

}  // namespace lapwood::eigen
