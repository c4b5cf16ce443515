#pragma once

#include "core/discretization/discretization.hpp"

namespace lapwood {

/// About how far the second-order cells of a mesh lie from the smooth walls that they stand for. Refinement
/// follows the cells, and so cannot show this; the slight kinks between them do. Zero for straight cells.
double wall_displacement(const Discretization& discretization);

}  // namespace lapwood
