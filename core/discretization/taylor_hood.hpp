#pragma once

#include "core/discretization/wall_velocity.hpp"

namespace lapwood {

/// The law of the flow as it stands, with a continuous velocity of degree k and a pressure of degree k - 1.
///
/// On a slanted or curved wall u.n is right at the nodes alone. What leaks between them is put back by the
/// wall integrals <v.n, p> and <q, u.n + inflow>, which vanish on a box. So mass is conserved with any nodal
/// normals.
class TaylorHood : public FlowDiscretization {
 public:
  TaylorHood(const Problem& problem, const Spaces& spaces, int points_per_axis);

  Form form(const LinearDrag& drag) const override;
  Form drive_form(const FlowTangent& tangent) const override;
  LinearSystem linear_system() const override;
  Data data(double time) const override;
  Vector load_of(const LinearDrag& drag, const VectorCoefficient& force) const override;
  VectorCoefficient velocity_of(const SharedVector& unknowns, const LinearDrag& drag,
                                const VectorCoefficient& force) const override;
  VelocityReader velocity_reader(const Flow& flow, const Mapping& mapping) const override;
  Couplings<Form> transport_forms(const std::vector<VelocityResponse>& responses,
                                  const FlowTangent& tangent) const override;

 private:
  VectorCoefficient velocity_of(const Flow& flow) const override;
  std::vector<MatrixEntry> leak_entries() const;
  void add_slip_entries(std::vector<MatrixEntry>& entries) const;
  void add_wall_pressures(double time, MutableView load) const;
  double interpolated_inflow(const std::map<Index, double>& given) const;

  /// All but the drag.
  Form lasting_;
  WallVelocity walls_;
};

}  // namespace lapwood
