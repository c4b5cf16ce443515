#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// The CFL condition: about the longest step with which explicit advection stays stable in this flow.
/// Infinite for a fluid at rest.
double stable_step(const Equations& equations, const Flow& flow);

}  // namespace lapwood
