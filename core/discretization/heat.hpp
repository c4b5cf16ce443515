#pragma once

#include "core/algebra/linear_solver.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// The Galerkin form of dtheta/dt + u . grad theta - div(zeta grad theta) = s.
class HeatDiscretization {
 public:
  HeatDiscretization(const Problem& problem, const SpacePointer& space, int points_per_axis);

  const Layout& layout() const { return layout_; }
  const Space& space() const { return *layout_.space(0); }

  /// The integral of each shape function. On Gauss-Lobatto nodes these are a quadrature rule.
  const Vector& nodal_volumes() const { return nodal_volumes_; }

  Form mass_form() const;

  /// mass_weight (v, theta) + (v, velocity . grad theta) + (grad v, zeta grad theta)
  Form form(double mass_weight, const std::vector<KnownField>& velocity) const;
  LinearSystem linear_system() const;

  /// (v, s) and the fixed wall fluxes.
  Vector load(double time) const;

  /// Overwrites the nodes of fixed-temperature walls. A corner between two of them takes their mean.
  void impose_walls(double time, MutableView temperature) const;

 private:
  struct FixedWall {
    Expression temperature;
    std::vector<WallNode> nodes;
  };

  const Problem* problem_;
  Layout layout_;
  int points_per_axis_;
  Coefficient diffusivity_;
  Vector nodal_volumes_;
  std::vector<FixedWall> fixed_walls_;
};

}  // namespace lapwood
