#pragma once

#include <string>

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
  /// For messages: the table that it was read as, and what that calls each axis.
  std::string name{};
  std::vector<std::string> axis_names{};

  bool operator==(const Grid&) const = default;

  /// The value, differentiated along each axis whose bit is set in `slopes`.
  double at(const Point& point, unsigned slopes = 0) const;
  /// The least and the greatest value in a box.
  Interval range(const std::array<Interval, 3>& box) const;
  /// The coordinates along an axis, within a window, at which the value jumps or its slope does.
  Vector breakpoints(int axis, Interval window) const;
};

}  // namespace lapwood
