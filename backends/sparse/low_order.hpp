#pragma once

#include "backends/sparse/matrix.hpp"
#include "core/algebra/form.hpp"

namespace lapwood::sparse {

/// A form of mass, diffusion and convection on a box, by finite differences between neighbouring nodes. For
/// mass and diffusion this is spectrally equivalent to the form at any degree (Orszag 1980). Convection is
/// central, with just enough diffusion added to keep an M-matrix. Algebraic multigrid copes well with such a
/// matrix, and badly with the dense rows of a high degree or with Galerkin's convection.
Matrix low_order_matrix(const Form& form);

}  // namespace lapwood::sparse
