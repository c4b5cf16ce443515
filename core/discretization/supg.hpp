#pragma once

#include "core/discretization/integral.hpp"
#include "core/discretization/sampler.hpp"
#include "core/model/model.hpp"

namespace lapwood {

/// This is the streamline-upwind Petrov-Galerkin stabilisation (Brooks and Hughes 1982). A cell gets
///   (tau u . grad v, R),     with R the residual of the equation's strong form.
/// The exact solution has R = 0, so the order is kept. tau runs smoothly from h/(2 k |u|) where the flow
/// dominates to h^2/((k^4 + 11 k^2) D) where diffusion does, which keeps the form coercive at every degree k.
///
/// A diffusivity that grows with the speed, by aL |u| along the flow, acts along the streamlines itself. So
/// it is left out of R, and tau fades as the cells shrink, to nothing where h < 2 k aL.
///
/// In the core of a well tau u diverges from the screen, and would make the mass matrix indefinite. All
/// fronts meet and mix there, so the core gets the diffusivity tau |u|^2 instead.
class Supg {
 public:
  Supg(const GaussPoints& points, const Space& space);

  Integrals integrals(Model model, int scalar) const;

  /// Returns the bindings with the entries of the metric, which the stabilisation's integrals name.
  Bindings with_metric(Bindings bindings) const;

 private:
  int degree_;

  /// The metric of the cells is half the sum of g g^T over their sides, where g points across the side and is
  /// as long as 1 over the cell's height there. Its entries are auxiliary fields.
  Medium metric_{0};
  std::vector<Coefficient> entries_;
};

}  // namespace lapwood
