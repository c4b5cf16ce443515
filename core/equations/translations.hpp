#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// Between periodic sides a pattern may stand anywhere, unless the problem itself varies along that axis.
/// These are the changes dc/dx that move it so, the Goldstone modes, orthonormal in the norm relative to the
/// scalars.
std::vector<Vector> translation_modes(const Equations& equations, View scalars);

}  // namespace lapwood
