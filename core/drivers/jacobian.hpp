#pragma once

#include "core/drivers/system.hpp"

namespace lapwood {

/// A failure that a shorter step, in time or in a parameter, may cure.
class StalledJacobian : public SolveError {
 public:
  using SolveError::SolveError;
};

/// The exact derivative of weight M theta + F(theta) at a state, on the free nodes:
///   J d = (weight M + A(u)) d + u(d) . grad theta,
/// at the price of one Darcy solve for each product. It holds until the system is given another state.
class Jacobian {
 public:
  Jacobian(System& system, const State& state, double mass_weight);

  void apply(View change, MutableView product, double accuracy = 1e-10) const;

  /// u(d) . grad theta alone.
  Vector feedback(View change, double accuracy = 1e-10) const;

  /// The heat solver's approximate inverse of the first term.
  void precondition(View residual, MutableView correction) const {
    solver_->precondition(residual, correction);
  }

  /// GMRES from zero. Throws StalledJacobian unless the residual falls by `reduction`.
  void solve(View right_side, MutableView solution, double reduction) const;

 private:
  System* system_;
  LinearSolver* solver_;
  const Operator* heat_;
  const Operator* transport_;
};

/// Solves map(y) = b with GMRES and judges the true residual. Throws StalledJacobian.
int solve_with_gmres(Gmres<double>& gmres, const LinearMap<double>& map, View b, MutableView y,
                     double reduction, const std::function<double(View)>& norm);

/// How exact the Darcy solves inside a product must be for a Krylov method to reach this reduction.
double product_accuracy(double reduction);

}  // namespace lapwood
