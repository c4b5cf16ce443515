#pragma once

#include "core/physics/law.hpp"

namespace lapwood {

/// In the velocity of the state.
Medium dispersion_tensor(const Dispersivity& dispersivity, int dimension);

}  // namespace lapwood
