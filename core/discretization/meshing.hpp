#pragma once

#include "core/model/problem.hpp"

namespace lapwood {

/// This rank's piece of the problem's mesh, with the problem's walls. Throws InputError for a listed wall
/// that gets no facet, and adds a warning for one whose edge runs through facets.
std::shared_ptr<const Mesh> make_mesh(const Problem& problem, std::vector<std::string>& warnings);

/// With the domain's own walls.
Mesh bare_mesh(const Domain& domain);

/// A wall's `where` that holds within this share of the end of a box is meant to select that end, and no
/// strip beside it.
inline constexpr double end_of_side = 1.1e-3;

}  // namespace lapwood
