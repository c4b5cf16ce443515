#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace lapwood {

/// Counts and positions of cells, nodes and vector entries.
using Index = std::ptrdiff_t;

/// (x, z, 0) in 2D and (x, y, z) in 3D: the vertical is always the last axis in use.
using Point = std::array<double, 3>;

using Vector = std::vector<double>;
using View = std::span<const double>;
using MutableView = std::span<double>;

inline double dot(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

}  // namespace lapwood
