#pragma once

#include "core/discretization/fixed_values.hpp"
#include "core/discretization/flow.hpp"

namespace lapwood {

/// Darcy flow with the pressure alone unknown, in the scalars' space, and K the inverse of chi:
///   u = -K (grad p + b g - f)  at the quadrature points,     -(grad q, u) = <q, inflow>.
/// The velocity may jump with the medium. Each scalar is among the q, so it balances to round-off.
class PressureFormulation : public FlowDiscretization {
 public:
  PressureFormulation(const Problem& problem, const SpacePointer& space, int points_per_axis);

  Form form() const override;
  Form buoyancy_form() const override;
  LinearSystem linear_system() const override;
  Data data(double time) const override;
  VelocityReader velocity_reader(const Flow& flow, const Mapping& mapping) const override;
  Couplings<Form> transport_forms(const std::vector<VelocityResponse>& responses) const override;
  std::optional<Vector> nodal_inflow(const Flow& flow) const override;

 private:
  bool needs_buoyancy() const override { return true; }
  VectorCoefficient velocity_of(const Flow& flow) const override;

  /// -(grad p + b g) at the points of a basis.
  std::vector<Point> drive(const Flow& flow, Basis& basis) const;

  /// K times a vector, at every quadrature point.
  VectorCoefficient times_mobility(std::array<Vector, 3> vector) const;

  const Space& space() const { return *layout().space(0); }

  Medium mobility_;
  TensorCoefficient sampled_mobility_;
  FixedValues wall_pressures_;
};

}  // namespace lapwood
