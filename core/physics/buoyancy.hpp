#pragma once

#include "core/physics/law.hpp"

namespace lapwood {

/// The force, from the one block of b to the components of the velocity.
Law buoyancy_law(const FlowLaw& flow, int dimension);

/// The Rayleigh number of each scalar.
Vector buoyancy_weights(const Problem& problem);

/// b at the nodes, from the scalars one after another.
void sum_buoyancy(View weights, View scalars, Vector& buoyancy);

}  // namespace lapwood
