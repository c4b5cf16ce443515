#pragma once

#include <map>

#include "core/algebra/linear_solver.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// Darcy flow with continuous Q(k) velocity and Q(k-1) pressure:
///   (v, chi u) - (div v, p) = -Ra (v, theta g) + (v, f) - <v.n, p_wall>,     -(q, div u) = 0.
/// A flow vector holds the components of u, then p.
class TaylorHood {
 public:
  TaylorHood(const Problem& problem, const SpacePointer& velocity, const SpacePointer& pressure,
             int points_per_axis);

  const Layout& layout() const { return layout_; }
  int pressure_block() const { return layout_.blocks() - 1; }

  Form darcy_form() const;
  LinearSystem linear_system() const;

  /// -(v, theta g): the load for Ra = 1.
  Form buoyancy_form(const Layout& temperature) const;

  /// (phi, u . grad theta) as a function of the flow: how the heat equation answers to a change of u.
  Form transport_form(const Layout& temperature, const SharedVector& theta) const;

  std::vector<KnownField> velocity(const SharedVector& flow) const;
  KnownField pressure(const SharedVector& flow) const {
    return {layout_.space(pressure_block()), flow, layout_.offset(pressure_block())};
  }

  /// What the sources and the walls contribute at one time.
  struct Data {
    Vector load;
    std::map<Index, double> fixed_values;
  };

  /// Throws InputError if more flows into a closed domain than out of it.
  Data data(double time) const;

  /// In a closed domain, shifts the pressure to zero mean.
  void normalise_pressure(MutableView flow) const;

 private:
  /// One component of the velocity, given on one wall.
  struct FixedComponent {
    int axis;
    bool is_normal;
    Expression value;
    std::vector<WallNode> nodes;
  };

  void spread_net_inflow(double time, Data& data) const;

  const Problem* problem_;
  Layout layout_;
  int points_per_axis_;
  Coefficient resistivity_;
  Vector pressure_volumes_;
  double volume_;
  std::vector<FixedComponent> fixed_;
};

}  // namespace lapwood
