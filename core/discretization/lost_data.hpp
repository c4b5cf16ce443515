#pragma once

#include <cmath>

#include "core/physics/data.hpp"

namespace lapwood {

/// A datum as it is given, against the same as the Gauss points of a mesh see it. A bed that lies between
/// them is lost on every mesh that is coarser than it, and those meshes then agree with each other.
struct LostData {
  /// The relative difference of the cells' means, averaged over the domain or the wall.
  double share = 0;
  /// If that is enough to matter, a warning that names the worst bed.
  std::optional<std::string> warning{};

  /// As Discretization::data_error.
  double error() const {
    if (warning) return infinity;
    return share;
  }
};

/// Throws InputError for a medium that is not positive between the samples.
LostData lost_data(const Problem& problem, const Datum& datum, const Mesh& mesh, int points_per_axis);

}  // namespace lapwood
