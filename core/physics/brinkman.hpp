#pragma once

#include "core/physics/law.hpp"

namespace lapwood {

Law brinkman_law(const FlowLaw& flow, int dimension);

}  // namespace lapwood
