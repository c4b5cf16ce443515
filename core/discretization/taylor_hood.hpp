#pragma once

#include "core/discretization/wall_velocity.hpp"

namespace lapwood {

/// Darcy flow with a continuous velocity of degree k and a pressure of degree k - 1:
///   (v, chi u) - (div v, p) = -Ra (v, theta g) + (v, f) - <v.n, p_wall>,     -(q, div u) = 0.
/// The unknowns are the components of u, then p.
///
/// On a slanted or curved wall u.n is right at the nodes alone. What leaks between them is put back by the
/// wall integrals <v.n, p> and <q, u.n + inflow>, which vanish on a box. So mass is conserved with any nodal
/// normals.
class TaylorHood : public FlowDiscretization {
 public:
  TaylorHood(const Problem& problem, const SpacePointer& velocity, const SpacePointer& pressure,
             int points_per_axis);

  Form darcy_form() const override;
  Form buoyancy_form() const override;
  LinearSystem linear_system() const override;
  Data data(double time) const override;
  VelocityReader velocity_reader(const Flow& flow, const Mapping& mapping) const override;
  std::array<Form, 2> transport_forms(const std::vector<VelocityResponse>& responses) const override;

 private:
  bool needs_buoyancy() const override { return false; }
  VectorCoefficient velocity_of(const Flow& flow) const override;
  std::vector<MatrixEntry> leak_entries() const;
  void add_wall_pressures(double time, MutableView load) const;
  double interpolated_inflow(const std::map<Index, double>& given) const;

  TensorCoefficient resistivity_;
  WallVelocity walls_;
};

}  // namespace lapwood
