#pragma once

#include "core/model/problem.hpp"

namespace lapwood {

/// A warning for each wall that holds the fluid by Brinkman's term in a layer too thin for its cells.
std::vector<std::string> unresolved_shear_layers(const Problem& problem, const Mesh& mesh, int degree);

}  // namespace lapwood
