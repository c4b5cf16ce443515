#pragma once

#include "core/model/problem.hpp"

namespace lapwood {

/// This rank's piece of the problem's mesh, with the problem's walls. Throws InputError for a listed wall
/// that gets no facet, and adds a warning for one whose edge runs through facets.
std::shared_ptr<const Mesh> make_mesh(const Problem& problem, std::vector<std::string>& warnings);

}  // namespace lapwood
