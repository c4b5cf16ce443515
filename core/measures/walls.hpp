#pragma once

#include "core/drivers/system.hpp"
#include "core/measures/quantities.hpp"

namespace lapwood {

/// What crosses one wall. Heat counts into the domain.
struct WallHeat {
  std::string name;
  double area = 0;

  /// From the residual of the heat equation, which converges twice as fast as the gradient.
  double conducted = 0;

  /// The integral of -theta u.n.
  double carried = 0;

  /// The integral of dtheta/dn.
  double gradient = 0;

  /// For each node, its share of the area, of `conducted` and of `gradient`.
  std::vector<WallNode> nodes{};
  Vector nodal_area{};
  Vector nodal_conducted{};
  Vector nodal_gradient{};
};

std::vector<WallHeat> wall_heat(System& system, const State& state);

/// heat_flow, nusselt and nusselt_gradient of every wall, and heat_carried where fluid may cross.
Quantities wall_quantities(const Problem& problem, const std::vector<WallHeat>& walls);

/// The local Nusselt number at each node, signed so that its mean is the wall's.
Table local_nusselt(const WallHeat& wall, int dimension);

std::vector<std::string> axis_names(int dimension);

}  // namespace lapwood
