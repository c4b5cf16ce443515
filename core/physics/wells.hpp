#pragma once

#include "core/model/problem.hpp"

namespace lapwood {

/// The core of a well is at least so many radii wide. Its resistance is then positive everywhere.
inline constexpr double least_radii_in_core = 4;

/// Returns two unit vectors across a segment of a well's screen. On the axis both are the radial one.
std::array<Point, 2> axes_across(const Well& well, std::size_t segment, const Domain& domain);

/// Returns how far the core of a well reaches along each of those vectors, at a place in a zone of the mesh.
std::array<double, 2> reach_of_core(const Problem& problem, const Well& well, std::size_t segment, int zone);

}  // namespace lapwood
