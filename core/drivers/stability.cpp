#include "core/drivers/stability.hpp"

#include <fmt/format.h>

#include <numbers>

#include "core/algebra/vectors.hpp"
#include "core/equations/linearization.hpp"
#include "core/equations/scales.hpp"
#include "core/equations/translations.hpp"

namespace lapwood {
namespace {

/// Noise has a part along every mode, whatever the symmetry of the state.
SpectralSearch search_from_noise(const System& system) {
  SpectralSearch search;
  search.weight = [&system](View x) { return system.mass() * x; };
  search.start = system.layout().noise(0);
  system.zero_fixed(search.start);
  return search;
}

/// Moving a pattern is a neutral mode. It says nothing of the pattern's stability, and the mesh turns it into
/// a slowly growing or decaying one.
bool is_a_shift(const System& system, const std::vector<Vector>& shifts, const Eigenpair& mode) {
  double share = 0;
  for (const Vector& shift : shifts) share += std::pow(system.mean_product(shift, mode.real), 2);
  return share > 0.9 * system.mean_product(mode.real, mode.real);
}

bool is_top_heavy(const System& system, const State& state) {
  return scales_of(system, state).overturning_rate > 1e-9 * system.temperature_scale(state.temperature);
}

/// Negative for a fluid that warmth makes heavier, if such a fluid can overturn.
double sign_of_onset(System& system, const State& conduction) {
  system.set_rayleigh(-1);
  return system.problem().rayleigh() < 0 && is_top_heavy(system, conduction) ? -1 : 1;
}

void require_possible_onset(const System& system, const State& conduction, Monitor& monitor) {
  if (!system.has_free_temperatures())
    throw SolveError("there is no onset on this mesh: the walls fix every node\n  remedy: " +
                     remedy_of_coarse_mesh(system.discretization()));
  const Scales scales = scales_of(system, conduction);
  const std::string tilted = fmt::format(
      "the isotherms of the conduction state are not level (by {:.2g} %), so the fluid moves at any Rayleigh "
      "number",
      100 * scales.tilt);
  // The isotherms of a uniform temperature are round-off.
  constexpr double round_off = 1e-6;
  const auto [lowest, highest] = system.layout().extremes(conduction.temperature);
  const bool is_uniform = highest - lowest <= round_off * system.temperature_scale(conduction.temperature);
  if (scales.tilt > 0.3 && !is_uniform)
    throw SolveError("there is no onset: " + tilted + "\n  remedy: use solve.kind: steady or continuation");
  if (is_uniform || !is_top_heavy(system, conduction))
    throw SolveError(
        "there is no onset: nowhere does colder fluid lie on warmer, so conduction is stable at every "
        "Rayleigh number\n  remedy: heat from below, or from within");
  if (scales.tilt > 1e-4) monitor.warn(tilted + "; the critical value neglects that motion");
}

}  // namespace

double Spectrum::frequency_of(Complex lambda) { return std::abs(lambda.imag()) / (2 * std::numbers::pi); }

Spectrum linear_stability(System& system, const State& steady, int count, bool with_all_growing) {
  // (J + shift M)^-1 M has the eigenvalues 1/(shift - lambda). It maps the stable half plane into a disc,
  // with the rightmost modes near its rim. A shift as large as their frequencies keeps them well apart, and
  // makes the solves easy.
  const Scales scales = scales_of(system, steady);
  const double shift =
      3 * scales.diffusion_rate + std::max(5 * scales.turnover_rate, 0.7 * scales.overturning_rate);
  Jacobian jacobian(system, steady, shift);
  SpectralSearch search = search_from_noise(system);
  search.map = [&](View x, View mass_x, MutableView y, double accuracy) {
    const bool is_stabilised = system.discretization().method().is_stabilised;
    // lambda = shift - 1/mu cancels about a digit, which the solves make up for.
    jacobian.solve(is_stabilised ? View(system.storage(steady, x)) : mass_x, y, 0.1 * accuracy);
  };
  search.lambda_of = [shift](Complex mu) { return shift - 1.0 / mu; };
  const std::vector<Vector> shifts = free_shifts(system, steady.temperature);
  search.count = count + static_cast<int>(shifts.size());
  if (with_all_growing) search.all_above = 0;
  search.tolerance = 1e-6;
  search.scale = scales.diffusion_rate;
  std::vector<Eigenpair> modes = rightmost_eigenpairs(system.layout(), search);
  std::erase_if(modes, [&](const Eigenpair& mode) {
    return std::abs(mode.value) < 0.1 * search.scale && is_a_shift(system, shifts, mode);
  });
  return {std::move(modes), 10 * search.tolerance * search.scale};
}

Onset find_onset(System& system, int count, Monitor& monitor) {
  Onset onset{system.conduction_state(), {}};
  State& base = onset.conduction;
  system.set_rayleigh(0);
  system.solve_flow(base);
  system.solve_heat(base);

  // A neutral mode has A v + |Ra| u(v) . grad theta = 0, where u is the flow for |Ra| = 1.
  const double sign = sign_of_onset(system, base);
  system.set_rayleigh(sign);
  require_possible_onset(system, base, monitor);
  const Jacobian jacobian(system, base, 0);
  LinearSolver& heat = system.heat_solver(base, 0);
  SpectralSearch search = search_from_noise(system);
  search.map = [&](View x, View, MutableView y, double accuracy) {
    heat.solve(jacobian.feedback(x, std::max(1e-2 * accuracy, 1e-11)), y, {accuracy});
    scale(y, -1);
  };
  search.lambda_of = [](Complex inverse_rayleigh) { return inverse_rayleigh; };
  search.count = count;
  search.tolerance = 1e-9;
  for (Eigenpair& pair : rightmost_eigenpairs(system.layout(), search)) {
    if (pair.value.real() <= 0 || std::abs(pair.value.imag()) > 1e-6 * pair.value.real()) break;
    pair.value = sign / pair.value.real();
    onset.modes.push_back(std::move(pair));
  }
  system.set_rayleigh(0);
  if (onset.modes.empty())
    throw SolveError(
        "no steady mode sets in first: with this through-flow the onset is oscillatory, or there is none\n"
        "  remedy: use solve.kind: continuation in model.rayleigh, which locates Hopf points");
  return onset;
}

}  // namespace lapwood
