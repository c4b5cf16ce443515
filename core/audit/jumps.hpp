#pragma once

#include "core/model/breakpoints.hpp"
#include "core/model/problem.hpp"
#include "core/physics/data.hpp"

namespace lapwood {

/// Each of these expressions is constant but on one smooth line or surface. Those include all on which the
/// data may jump: in the volume, on the walls alone, and at the rims of walls.
struct Jumps {
  std::vector<Expression> in_volume, on_walls, of_rims;

  explicit Jumps(const Problem& problem);

  /// Returns whether any jump runs across the grid lines of a box.
  bool are_slanted() const;
};

/// Returns the places along an axis of a box at which these data jump or bend, or a part of a wall ends, in
/// ascending order.
std::vector<Breakpoint> edges_along(const Problem& problem, const std::vector<Datum>& data, int axis);

}  // namespace lapwood
