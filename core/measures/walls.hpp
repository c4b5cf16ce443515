#pragma once

#include "core/equations/equations.hpp"
#include "core/measures/quantities.hpp"

namespace lapwood {

/// How much of one scalar crosses one wall, into the domain.
struct WallFlux {
  std::string name;
  const WallNodes* nodes = nullptr;

  /// Zero for a wall that others have covered.
  double area = 0;

  /// From the residual of the equation, which converges twice as fast as the gradient.
  double conducted = 0;

  /// The integrals of -c u.n and of -u.n.
  double carried = 0, inflow = 0;

  /// The integral of dc/dn.
  double gradient = 0;

  /// For each node, the integral of its function times the conducted flux, and times the inflow.
  Vector nodal_conducted{}, nodal_inflow{};

  /// Positive shares of the area, and the integrals over them of the conducted flux and of dc/dn.
  Vector nodal_area{}, local_conducted{}, local_gradient{};
};

/// For each scalar, one for each wall.
using WallFluxes = std::vector<std::vector<WallFlux>>;

WallFluxes wall_fluxes(Equations& equations, const State& state);

/// For heat these are nusselt, nusselt_gradient and heat_flow of every wall, and heat_carried where fluid may
/// cross.
Quantities wall_quantities(const Problem& problem, const WallFluxes& fluxes);

}  // namespace lapwood
