#pragma once

#include "core/discretization/fixed_values.hpp"
#include "core/discretization/streamline.hpp"

namespace lapwood {

/// The Galerkin form of dtheta/dt + u . grad theta - div(zeta grad theta) = s, perhaps stabilised.
class HeatDiscretization {
 public:
  HeatDiscretization(const Problem& problem, const SpacePointer& space, int points_per_axis,
                     bool is_stabilised);

  const Layout& layout() const { return layout_; }
  const Space& space() const { return *layout_.space(0); }
  const TensorCoefficient& diffusivity() const { return diffusivity_; }

  /// The integral of each shape function, and positive weights for norms.
  const Vector& nodal_volumes() const { return nodal_volumes_; }
  const Vector& nodal_weights() const { return space().mesh().is_box() ? nodal_volumes_ : nodal_weights_; }

  Form mass_form() const;

  /// mass_weight (v, theta) + (v, velocity . grad theta) + (grad v, zeta grad theta) + <v, transfer theta>
  Form form(double mass_weight, const VectorCoefficient& velocity) const;
  LinearSystem linear_system() const;

  /// (v, s) and what the walls put in.
  Vector load(double time) const;

  /// Null if there is none. It holds until it is asked for with another velocity.
  const Streamline* stabilisation(const VectorCoefficient& velocity) const;

  /// The derivative of the equations with respect to the velocity. Only a stabilisation needs the rate.
  std::vector<VelocityResponse> responses(const VectorCoefficient& velocity,
                                          const Streamline::Parts& state) const;

  /// Overwrites the nodes of fixed-temperature walls. A corner between two of them takes their mean.
  void impose_walls(double time, MutableView temperature) const;

 private:
  std::vector<MatrixEntry> transfer_entries() const;

  const Problem* problem_;
  Layout layout_;
  int points_per_axis_;
  bool is_stabilised_;
  TensorCoefficient diffusivity_;
  Vector nodal_volumes_, nodal_weights_;
  FixedValues wall_temperatures_;
  std::shared_ptr<const std::vector<MatrixEntry>> transfer_;
  mutable std::optional<Streamline> streamline_;
};

}  // namespace lapwood
