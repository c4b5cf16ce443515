#pragma once

#include "core/support/types.hpp"

namespace lapwood {

/// Values on a rectangular grid of one to three axes. Beyond its ends the outermost values hold.
struct Grid {
  enum class Interpolation {
    linear,
    nearest,  ///< coordinates are the centres of cells
    step,     ///< a value holds from its coordinate up to the next
  };

  /// Each ascends.
  std::vector<Vector> axes;

  /// The first axis runs fastest.
  Vector values;
  Interpolation interpolation = Interpolation::linear;

  bool operator==(const Grid&) const = default;

  /// The value, differentiated along each axis whose bit is set in `slopes`.
  double at(const Point& point, unsigned slopes = 0) const;
};

}  // namespace lapwood
