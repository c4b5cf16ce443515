#pragma once

#include "core/mesh/mesh.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// Returns whether the case is a time run with storage, in which some wall disturbs the start.
bool has_layers_at_walls(const Problem& problem);

/// Returns the layers of a time run, for the whole mesh of the problem's domain. A box must have all its
/// sides.
std::vector<WallLayer> layers_at_walls(const Problem& problem, const Mesh& mesh);

/// A cell of degree 3 resolves a layer to 1e-3 while it is thinner than this share of the layer's depth, plus
/// its distance from the wall.
inline constexpr double cell_per_depth = 0.7;

}  // namespace lapwood
