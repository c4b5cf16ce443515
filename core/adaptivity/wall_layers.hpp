#pragma once

#include "core/mesh/mesh.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// Where the rock stores fluid, a change on a wall reaches only into a layer beside that wall.
struct WallLayer {
  /// This is the index of a wall of a mesh file, or on a box 2 axis + side.
  int wall;
  double depth;

  /// This is the thickness of the thickest cell on the wall.
  double cell;
};

bool has_layers_at_walls(const Problem& problem);

/// Returns the layers of a time run, for the whole mesh of the problem's domain. A box must have all its
/// sides.
std::vector<WallLayer> layers_at_walls(const Problem& problem, const Mesh& mesh);

/// A cell of degree 3 resolves a layer to 1e-3 while it is thinner than this share of the layer's depth, plus
/// its distance from the wall.
inline constexpr double cell_per_depth = 0.7;

}  // namespace lapwood
