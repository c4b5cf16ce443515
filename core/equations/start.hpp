#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// The steady scalars with the fluid at rest.
State conduction_state(Equations& equations);

/// The problem's start, with the walls' values. The flow is not yet solved for.
State initial_state(Equations& equations);

}  // namespace lapwood
