#pragma once

#include "core/discretization/flow.hpp"

namespace lapwood {

/// Streamline-upwind Petrov-Galerkin stabilisation (Brooks and Hughes 1982) for one velocity. In each cell it
/// adds
///   (tau u . grad v, R),     R = dtheta/dt + u . grad theta - div(zeta grad theta) - s.
/// The exact solution leaves no R, so the order is kept. tau runs smoothly from h/(2 k |u|) where the flow
/// dominates to h^2/((k^4 + 11 k^2) zeta) where diffusion does, which keeps the form coercive at every degree
/// k.
class Streamline {
 public:
  Streamline(const Problem& problem, Layout layout, int points_per_axis, const TensorCoefficient& diffusivity,
             const VectorCoefficient& velocity);

  bool is_for(const VectorCoefficient& velocity) const { return velocity == given_velocity_; }

  /// The part that is linear in theta, where dtheta/dt has the part mass_weight theta.
  void add_terms(Form& form, double mass_weight) const;

  /// The parts of R that are given: theta's own, a nodal rate, and the source at a time.
  struct Parts {
    std::optional<View> temperature{}, rate{};
    std::optional<double> source_time{};
  };

  /// (tau u . grad v, R) for each shape function v.
  Vector weighted_residual(const Parts& parts) const;

  /// Its derivative with respect to the velocity.
  std::vector<VelocityResponse> responses(const Parts& parts) const;

 private:
  /// tau, and the gradient of its logarithm with respect to u.
  std::pair<double, Point> time_scale(const Mapping& mapping, int q, Index point) const;
  Vector residual(const Parts& parts) const;

  const Problem* problem_;
  Layout layout_;
  int points_per_axis_;
  Index points_;
  TensorCoefficient diffusivity_;
  VectorCoefficient given_velocity_, velocity_;

  /// tau u, and u - div zeta.
  VectorCoefficient lean_, drift_;
  std::vector<Term> steady_terms_;
};

}  // namespace lapwood
