#pragma once

#include "core/physics/law.hpp"

namespace lapwood {

Law transport_law(const Scalar& scalar, int dimension);

/// Its D: diffusion and dispersion.
Medium total_diffusivity(const Scalar& scalar, int dimension);

}  // namespace lapwood
