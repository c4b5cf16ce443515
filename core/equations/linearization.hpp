#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// A failure that a shorter step, in time or in a parameter, may cure.
class StalledJacobian : public SolveError {
 public:
  using SolveError::SolveError;
};

/// One more unknown p and one more equation:  J d + column p = b,  row(d, p) = c.
/// Both must be scaled like a residual.
struct Border {
  Vector column;
  std::function<double(View d, double p)> row;
  double right_side = 0;
};

/// The exact derivative of weight M c + F(c) at one state, on the free nodes:
///   J d = (weight M + A(u)) d + u(d) . grad c.
/// It stays that of its state whatever the equations are used for meanwhile: it holds its own forms, and each
/// call sets their operators to those. The equations must outlive it.
class Linearization {
 public:
  /// Only a stabilisation needs dc/dt.
  Linearization(Equations& equations, const State& state, double mass_weight, std::optional<View> rate = {});

  Vector apply(View change) const;

  /// u(d) . grad c alone, at the price of a solve for the flow with this tolerance.
  Vector feedback(View change, double tolerance = solver_tolerance) const;

  /// GMRES from zero. Returns the border's unknown if there is one. Throws StalledJacobian unless the true
  /// residual falls by `reduction`. Where the flow is solved by iteration, `flow_change` gets the change of
  /// its unknowns that goes with the solution.
  double solve(View right_side, MutableView solution, double reduction, const Border* border = nullptr,
               Vector* flow_change = nullptr) const;

 private:
  class Blocks;

  Equations* equations_;
  FlowSolver::Tangent tangent_;
  double mass_weight_;
  Vector rayleigh_numbers_;

  /// For each scalar, as from FlowDiscretization::transport_forms.
  std::vector<Couplings<Form>> couplings_;

  /// Of the flow's equations, if GMRES has them.
  std::optional<double> flow_weight_;
};

}  // namespace lapwood
