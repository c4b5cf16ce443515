#pragma once

#include "core/discretization/sampled_law.hpp"
#include "core/discretization/wall_velocity.hpp"

namespace lapwood {

/// Darcy's law as it stands, with a continuous velocity of degree k and a pressure of degree k - 1.
///
/// On a slanted or curved wall u.n is right at the nodes alone. What leaks between them is put back by the
/// wall integrals <v.n, p> and <q, u.n + inflow>, which vanish on a box. So mass is conserved with any nodal
/// normals.
class TaylorHood : public FlowDiscretization {
 public:
  TaylorHood(const Problem& problem, const SpacePointer& velocity, const SpacePointer& pressure,
             int points_per_axis);

  Form form() const override;
  Form buoyancy_form() const override;
  LinearSystem linear_system() const override;
  Data data(double time) const override;
  VelocityReader velocity_reader(const Flow& flow, const Mapping& mapping) const override;
  Couplings<Form> transport_forms(const std::vector<VelocityResponse>& responses) const override;

 private:
  bool needs_buoyancy() const override { return false; }
  VectorCoefficient velocity_of(const Flow& flow) const override;
  std::vector<MatrixEntry> leak_entries() const;
  void add_wall_pressures(double time, MutableView load) const;
  double interpolated_inflow(const std::map<Index, double>& given) const;

  SampledLaw law_;
  WallVelocity walls_;
};

}  // namespace lapwood
