#pragma once

#include "core/physics/law.hpp"

namespace lapwood {

/// In the velocity of the state, unless it is given.
Law transport_law(const Scalar& scalar, int dimension, const std::optional<VectorExpression>& velocity = {});

/// Whether the scalar is made or destroyed inside the domain.
bool has_sources_or_sinks(const Scalar& scalar, int dimension);

}  // namespace lapwood
