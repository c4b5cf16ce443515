#pragma once

#include "core/equations/equations.hpp"
#include "core/measures/quantities.hpp"

namespace lapwood {

/// What crosses one wall. Heat counts into the domain.
struct WallHeat {
  std::string name;
  const WallNodes* nodes = nullptr;

  /// Zero for a wall that others have covered.
  double area = 0;

  /// From the residual of the heat equation, which converges twice as fast as the gradient.
  double conducted = 0;

  /// The integral of -theta u.n.
  double carried = 0;

  /// The integral of dtheta/dn.
  double gradient = 0;

  /// For each node, the integral of its function times the conducted heat, and times the inflow.
  Vector nodal_conducted{}, nodal_inflow{};

  /// Positive shares of the area, and the integrals over them of the conducted heat and of dtheta/dn.
  Vector nodal_area{}, local_conducted{}, local_gradient{};
};

std::vector<WallHeat> wall_heat(Equations& equations, const State& state);

/// heat_flow, nusselt and nusselt_gradient of every wall, and heat_carried where fluid may cross.
Quantities wall_quantities(const Problem& problem, const std::vector<WallHeat>& walls);

}  // namespace lapwood
