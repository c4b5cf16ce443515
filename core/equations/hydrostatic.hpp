#pragma once

#include "core/algebra/backend.hpp"
#include "core/discretization/discretization.hpp"

namespace lapwood {

/// Gives each hydrostatic wall the pressure of the columns of fluid that stand there at the start. A column
/// has the pressure of another open wall where it meets one. Otherwise its top has that of the start, or 0.
Problem with_hydrostatic_walls(Problem problem, const Method& method, const Backend& backend);

}  // namespace lapwood
