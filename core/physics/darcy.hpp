#pragma once

#include "core/physics/law.hpp"

namespace lapwood {

/// The blocks are the components of the velocity, then the pressure.
Law darcy_law(const FlowLaw& flow, int dimension);

}  // namespace lapwood
