#pragma once

#include "core/discretization/discretization.hpp"

namespace lapwood {

/// About how far the second-order cells of a mesh lie from the smooth walls that they stand for. Refinement
/// follows the cells, and so cannot show this; the slight kinks between them do. Zero for straight cells.
double wall_displacement(const Discretization& discretization);

/// About how far straight cells lie from curved walls and borders of regions, if their slight kinks stand for
/// such.
double polygon_displacement(const Mesh& whole);

}  // namespace lapwood
