#pragma once

#include "core/fem/space.hpp"
#include "core/mesh/locator.hpp"

namespace lapwood {

/// The position of every node.
std::vector<Point> node_positions(const Space& space);

/// The value of a function at a point of a cell.
double value_at(const Space& space, View nodal, const CellPoint& point);

/// A function at the nodes of a space on any other mesh, with NaN at those far outside its own. It may be
/// held whole by each rank, or be shared out in any way. `nodal` may hold several, one after another.
Vector interpolate(const Space& from, View nodal, const Space& to, int functions = 1);

}  // namespace lapwood
