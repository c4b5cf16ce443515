#pragma once

#include "backends/sparse/matrix.hpp"

namespace lapwood::multigrid {

/// Chooses coarse unknowns among those of a matrix, and gives the interpolation from them. It has no column
/// if the diagonal dominates everywhere, so that smoothing does all.
sparse::Matrix interpolation_for(const sparse::Matrix& matrix);

}  // namespace lapwood::multigrid
