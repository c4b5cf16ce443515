#include "core/drivers/jacobian.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/algebra/vectors.hpp"
#include "core/support/stopwatch.hpp"

namespace lapwood {

double product_accuracy(double reduction) { return std::clamp(1e-3 * reduction, 1e-11, 1e-5); }

int solve_with_gmres(Gmres<double>& gmres, const LinearMap<double>& map, View b, MutableView y,
                     double reduction, const std::function<double(View)>& norm) {
  constexpr int max_iterations = 1000;
  const double start = norm(b);
  std::fill(y.begin(), y.end(), 0.0);
  Vector residual(b.begin(), b.end());
  Vector work(b.size());
  int iterations = 0;
  for (double left = start; !(left <= reduction * start);) {
    const double aim = std::min(0.7 * reduction * start / left, 0.1);
    iterations += gmres.solve(map, residual, work, aim, max_iterations - iterations).iterations;
    add_scaled(y, 1, work);
    map(y, work);
    residual = combination(1, b, -1, work);
    const double before = std::exchange(left, norm(residual));
    if (!(left <= reduction * start) && (!(left < before / 2) || iterations >= max_iterations))
      throw StalledJacobian(
          fmt::format("the Jacobian solve failed: the true residual is {:.1e} of its start after {} "
                      "iterations, where {:.1e} "
                      "was asked",
                      left / start, iterations, reduction));
  }
  return iterations;
}

Jacobian::Jacobian(System& system, const State& state, double mass_weight)
    : system_(&system),
      solver_(&system.heat_solver(state, mass_weight)),
      heat_(&system.heat_operator(state, mass_weight)),
      transport_(&system.transport_operator(state)) {}

Vector Jacobian::feedback(View change, double accuracy) const {
  Vector product = *transport_ * system_->flow_change(change, accuracy);
  system_->zero_fixed(product);
  return product;
}

void Jacobian::apply(View change, MutableView product, double accuracy) const {
  heat_->apply(change, product);
  system_->zero_fixed(product);
  add_scaled(product, 1, feedback(change, accuracy));
}

void Jacobian::solve(View right_side, MutableView solution, double reduction) const {
  const Stopwatch watch;
  const double darcy_before = system_->darcy_work().seconds;
  const Layout& layout = system_->layout();
  Vector free_side(right_side.begin(), right_side.end());
  system_->zero_fixed(free_side);
  std::fill(solution.begin(), solution.end(), 0.0);
  // The last product is the check of the true residual, and it leaves the solution behind.
  const auto map = [&](View y, MutableView product) {
    precondition(y, solution);
    apply(solution, product, product_accuracy(reduction));
  };
  Vector y(right_side.size());
  SolverWork& work = system_->heat_work();
  work.iterations += solve_with_gmres(system_->krylov_workspace(), map, free_side, y, reduction,
                                      [&](View x) { return layout.norm(x); });
  work.solves += 1;
  work.seconds += watch.seconds() - (system_->darcy_work().seconds - darcy_before);
}

}  // namespace lapwood
