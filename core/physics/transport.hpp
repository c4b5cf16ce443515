#pragma once

#include "core/physics/law.hpp"

namespace lapwood {

/// In the velocity of the state, unless it is given.
Law transport_law(const Scalar& scalar, int dimension, const std::optional<VectorExpression>& velocity = {});

}  // namespace lapwood
