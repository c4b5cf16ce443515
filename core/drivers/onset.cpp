// Where conduction gives way to a steady mode (Horton and Rogers 1945, Lapwood 1948). Such a mode has
//   A v + Ra u(v) . grad c = 0,     with u(v) the flow that it drives at Ra = 1.
// So 1/Ra is an eigenvalue of -A^-1 u(v) . grad c, and the largest gives the critical value with no search in
// Ra.
#include "core/drivers/onset.hpp"

#include "core/algebra/vectors.hpp"
#include "core/equations/linearization.hpp"
#include "core/equations/rest.hpp"
#include "core/equations/start.hpp"

namespace lapwood {

Onset find_onset(Equations& equations, int count, Monitor& monitor) {
  // The flow's error enters the next solve, so it is kept smaller, down to what round-off allows.
  constexpr double flow_share = 1e-2, tightest_flow = 1e-11;
  // Two equal real values may come out as a pair, split by far more than their error.
  constexpr double real_pair = 1e-6;
  const Layout& layout = equations.layout();
  if (!is_zero(View(equations.rayleigh_numbers).subspan(1)))
    throw SolveError(
        "an onset is found only where no scalar but the first has buoyancy\n  remedy: use solve.kind: "
        "continuation");
  Onset onset{conduction_state(equations), {}};
  State& base = onset.conduction;
  double& rayleigh = equations.rayleigh_numbers[0];
  rayleigh = 0;
  equations.solve_flow(base);
  equations.solve_transport(base);

  // A negative Ra in the case asks for a negative onset, if there can be one.
  rayleigh = -1;
  const double sign = equations.problem().rayleigh() < 0 && is_top_heavy(equations, base) ? -1 : 1;
  rayleigh = sign;
  if (const auto warning = require_possible_onset(equations, base)) monitor.warn(*warning);
  const Linearization jacobian(equations, base, 0);
  rayleigh = 0;
  SpectralSearch search = search_from_noise(equations);
  search.map = [&](View x, View, MutableView y, double accuracy) {
    const Vector carried = jacobian.feedback(x, std::max(flow_share * accuracy, tightest_flow));
    for (int block = 0; block < layout.blocks(); ++block)
      equations.transport(block)
          .linear_solver(base.flow, 0)
          .solve(layout.block(carried, block), layout.mutable_block(y, block), {accuracy});
    scale(y, -1);
  };
  search.lambda_of = [](Complex inverse_rayleigh) { return inverse_rayleigh; };
  search.count = count;
  search.tolerance = 10 * solver_tolerance;
  for (Eigenpair& pair : rightmost_eigenpairs(layout, search)) {
    if (pair.value.real() <= 0 || std::abs(pair.value.imag()) > real_pair * pair.value.real()) break;
    pair.value = sign / pair.value.real();
    onset.modes.push_back(std::move(pair));
  }
  if (onset.modes.empty())
    throw SolveError(
        "no steady mode sets in first: with this through-flow the onset is oscillatory, or there is none\n"
        "  remedy: use solve.kind: continuation in model.rayleigh, which locates Hopf points");
  return onset;
}

}  // namespace lapwood
