#pragma once

#include "core/algebra/coefficient.hpp"

namespace lapwood {

/// How far a finite element function is from the exact one, cell by cell, in the square of an energy norm.
struct LocalErrors {
  /// As [cell][direction]. On a box each axis is a direction; other meshes have one.
  Vector squares;

  /// The square of the function's own norm, in each cell and in the whole domain.
  Vector energies;
  double energy = 0;
};

inline int directions_of(const Mesh& mesh) { return mesh.is_box() ? mesh.dimension : 1; }

/// Two degrees are taken off, and one must be left.
inline constexpr int least_degree_for_errors = 3;

enum class EnergyOf { gradient, value };

/// The norm is that of the gradient with a medium, or of the value with its first entry.
LocalErrors local_errors(const Space& space, View nodal, const TensorCoefficient& medium, int points_per_axis,
                         EnergyOf what = EnergyOf::gradient);

}  // namespace lapwood
