#pragma once

#include "core/equations/equations.hpp"

namespace lapwood {

/// A failure that a shorter step, in time or in a parameter, may cure.
class StalledJacobian : public SolveError {
 public:
  using SolveError::SolveError;
};

/// One more unknown p and one more equation:  J d + column p = b,  row(d, p) = c.
/// Both must be scaled like a heat residual.
struct Border {
  Vector column;
  std::function<double(View d, double p)> row;
  double right_side = 0;
};

/// The exact derivative of weight M theta + F(theta) at a state, on the free nodes:
///   J d = (weight M + A(u)) d + u(d) . grad theta.
/// It holds until the system is given another state. Only a stabilisation needs the state's dtheta/dt.
class Jacobian {
 public:
  Jacobian(System& system, const State& state, double mass_weight, std::optional<View> rate = {});

  void apply(View change, MutableView product) const;

  /// u(d) . grad theta alone, at the price of a Darcy solve with this tolerance.
  Vector feedback(View change, double tolerance = 1e-10) const;

  /// GMRES from zero, with the heat solver as the preconditioner. Returns the border's unknown if there is
  /// one. Throws StalledJacobian unless the true residual falls by `reduction`.
  double solve(View right_side, MutableView solution, double reduction, const Border* border = nullptr);

 private:
  void add_direct_feedback(View change, MutableView product) const;
  void apply_preconditioned(View y, MutableView change, MutableView product, bool is_verified);

  System* system_;
  LinearSolver* solver_;
  const Operator* heat_;
  std::array<const Operator*, 2> transport_;

  /// With a direct Darcy solver, each product eliminates the flow. With an iterative one that would nest one
  /// iteration in another; the flow then stays among the unknowns, its equations weighted like those of heat.
  bool keeps_flow_;
  double flow_weight_ = 1;
  Vector load_, flow_, carried_;
};

}  // namespace lapwood
