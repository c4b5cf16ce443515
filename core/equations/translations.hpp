#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// Between periodic sides a pattern may stand anywhere, unless the problem itself varies along that axis.
/// These are the changes of a temperature that move it so, orthonormal in the system's mean product.
std::vector<Vector> free_shifts(const System& system, View temperature);

}  // namespace lapwood
