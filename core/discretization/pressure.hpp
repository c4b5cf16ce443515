#pragma once

#include "core/discretization/fixed_values.hpp"
#include "core/discretization/flow.hpp"

namespace lapwood {

/// In this formulation of a flow without stresses, only the pressure is unknown. It has the scalars' space:
///   drag(u) = force - grad p  at each quadrature point,     (q, fluid_storage) - (grad q, density u) = <q,
///   density inflow>.
/// The velocity may jump with the medium. Each scalar is among the q, so it balances to round-off.
class PressureFormulation : public FlowDiscretization {
 public:
  explicit PressureFormulation(const Common& common);

  LinearSystem linear_system() const override;
  Integrals in_unknowns(Integrals form) const override;
  std::optional<Vector> nodal_inflow(const Flow& flow) const override;
  std::optional<Vector> accurate_defect(const Flow& flow) const override;

 private:
  static Definition define(const Common& common);
  Data make_data(double time) const override;
  VectorCoefficient velocity_of(const Flow& flow) const override;

  FixedValues wall_pressures_;

  /// This samples the diagonal of the inverse drag tensor, if the velocity can be a KnownField.
  std::optional<Sampler> mobilities_;
};

}  // namespace lapwood
