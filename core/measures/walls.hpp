#pragma once

#include "core/equations/equations.hpp"
#include "core/measures/quantities.hpp"
#include "core/measures/wells.hpp"

namespace lapwood {

/// A WallFlux says how much of one scalar crosses one wall, into the domain.
struct WallFlux {
  std::string name;
  const WallNodes* nodes = nullptr;

  /// The area is zero for a wall that others have covered.
  double area = 0;

  /// The conducted flow comes from the equation's residual, which converges twice as fast as the gradient.
  double conducted = 0;

  /// These are the flow of what the fluid carries, and that of its mass.
  double carried = 0, inflow = 0;

  /// This is the integral of dc/dn.
  double gradient = 0;

  /// These hold the integral of each node's function times the conducted flux, and times the inflow.
  Vector nodal_conducted{}, nodal_inflow{};

  /// These hold each node's positive share of the area, and the integrals over it of that flux and of dc/dn.
  Vector nodal_area{}, local_conducted{}, local_gradient{};
};

/// A FluidFlow says how much fluid crosses one wall, into the domain. Its mass is in volumes of reference
/// fluid.
struct FluidFlow {
  double area = 0, volume = 0, mass = 0;

  /// These hold the integral of each node's function times the flux of mass, and its positive share of the
  /// area.
  Vector nodal_mass{}, nodal_area{};
};

/// The boundary flows are all that enters through the walls and the wells.
struct BoundaryFlows {
  /// These are indexed by scalar and then by wall.
  std::vector<std::vector<WallFlux>> scalars;

  /// There is an entry for each wall, unless the domain exchanges no fluid at all.
  std::vector<FluidFlow> fluid;

  std::vector<WellFlow> wells;
};

bool exchanges_fluid(const Problem& problem);

BoundaryFlows boundary_flows(Equations& equations, const State& state);

/// Returns the quantities of the wells and walls. For heat these are nusselt, nusselt_gradient and heat_flow
/// of every wall, and heat_carried where fluid may cross. For the fluid they are volume_flow and mass_flow.
Quantities wall_quantities(const Problem& problem, const BoundaryFlows& fluxes);

}  // namespace lapwood
