#pragma once

#include "core/discretization/flow.hpp"

namespace lapwood {

/// Streamline-upwind Petrov-Galerkin stabilisation (Brooks and Hughes 1982) for one velocity. A cell gets
///   (tau u . grad v, R),     with R the residual of the law's strong form.
/// The exact solution leaves no R, so the order is kept. tau runs smoothly from h/(2 k |u|) where the flow
/// dominates to h^2/((k^4 + 11 k^2) D) where diffusion does, which keeps the form coercive at every degree k.
///
/// Dispersion is a diffusion along the streamlines itself. So it is left out of R, and tau fades as the cells
/// shrink, to nothing where h < 2 k aL.
class Supg {
 public:
  /// The velocity, here and in the strong terms, is one at the quadrature points.
  Supg(Form diffusion, std::vector<Term> strong, Expression source, VectorCoefficient velocity,
       Coefficient dispersivity);

  /// The part that is linear in c, where dc/dt has the part mass_weight c.
  void add_terms(Form& form, double mass_weight) const;

  /// The parts of R that are given: the scalar's own, a nodal rate, and the source at a time.
  struct Parts {
    std::optional<View> values{}, rate{};
    std::optional<double> source_time{};
  };

  /// (tau u . grad v, R) for each shape function v.
  Vector weighted_residual(const Parts& parts) const;

  /// Its derivative with respect to the velocity, where R depends on that through convection alone.
  std::vector<VelocityResponse> responses(const Parts& parts) const;

 private:
  /// tau, and the gradient of its logarithm with respect to u.
  std::pair<double, Point> time_scale(const Mapping& mapping, int q, Index point) const;
  Vector residual(const Parts& parts) const;

  Layout layout_;
  int points_per_axis_;
  Index points_;
  TensorCoefficient diffusivity_{};
  Expression source_;
  VectorCoefficient velocity_, tau_velocity_;

  /// The terms of R, and each of them tested with tau u . grad v. Both have the roles of the law.
  std::vector<Term> strong_, tested_;
  Coefficient dispersivity_;
};

}  // namespace lapwood
