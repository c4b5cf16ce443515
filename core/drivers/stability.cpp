#include "core/drivers/stability.hpp"

#include <fmt/core.h>

#include <numbers>

#include "core/algebra/vectors.hpp"
#include "core/drivers/jacobian.hpp"
#include "core/drivers/scales.hpp"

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

/// Between periodic sides a pattern may stand anywhere. Moving it is a neutral mode, which says nothing of
/// its stability, and which the mesh turns into a slowly growing or decaying one.
bool is_a_shift(const System& system, const State& steady, const Eigenpair& mode) {
  const Domain& domain = system.problem().domain;
  if (!domain.is_periodic() || mode.value.imag() != 0) return false;
  const Mesh& mesh = system.layout().mesh();
  Mapping mapping(mesh, system.discretization().method().form_points());
  Basis basis(*system.layout().space(0), mapping);
  // The integrals of the mode times each slope, of the slopes squared, and of the mode squared.
  std::array<double, 7> sums{};
  for (Index cell = 0; cell < mesh.cell_count; ++cell) {
    mapping.move_to(cell);
    const Vector& values = basis.values(mode.real);
    const std::vector<Point>& slopes = basis.gradients(steady.temperature);
    for (int q = 0; q < mapping.size(); ++q) {
      for (int axis = 0; axis < 3; ++axis) {
        sums[axis] += mapping.weights()[q] * values[q] * slopes[q][axis];
        sums[3 + axis] += mapping.weights()[q] * slopes[q][axis] * slopes[q][axis];
      }
      sums[6] += mapping.weights()[q] * values[q] * values[q];
    }
  }
  mesh.communicator->sum_each(sums);
  double share = 0;
  for (int axis = 0; axis < 3; ++axis)
    if (domain.box.periodic[axis] && sums[3 + axis] > 1e-10 * (sums[3] + sums[4] + sums[5]))
      share += sums[axis] * sums[axis] / (sums[3 + axis] * sums[6]);
  return share > 0.95;
}

void require_possible_onset(const Scales& scales, double slope_scale, Monitor& monitor) {
  const std::string tilted = fmt::format(
      "the isotherms of the conduction state are not level (by {:.2g} %), so the fluid moves at any Rayleigh "
      "number",
      100 * scales.tilt);
  if (scales.tilt > 0.3)
    throw SolveError("there is no onset: " + tilted + "\n  remedy: use solve.kind: steady or continuation");
  if (scales.top_heaviness <= 1e-9 * slope_scale)
    throw SolveError(
        "there is no onset: nowhere does colder fluid lie on warmer, so conduction is stable at every "
        "Rayleigh "
        "number\n  remedy: heat from below, or from within");
  if (scales.tilt > 1e-4) monitor.warn(tilted + "; the critical value neglects that motion");
}

}  // namespace

double Spectrum::frequency_of(Complex lambda) { return std::abs(lambda.imag()) / (2 * std::numbers::pi); }

Spectrum linear_stability(System& system, const State& steady, int count, bool with_all_growing) {
  // (J + shift M)^-1 M has the eigenvalues 1/(shift - lambda). It maps the stable half plane into a disc,
  // with the rightmost modes near its rim. A shift as large as their frequencies keeps them well apart, and
  // makes the solves easy.
  const Scales scales = scales_of(system, steady);
  const double shift = 3 * scales.diffusion_rate +
                       std::max(5 * scales.turnover_rate, 0.7 * system.rayleigh() * scales.top_heaviness);
  Jacobian jacobian(system, steady, shift);
  SpectralSearch search = search_from_noise(system);
  search.map = [&](View x, View mass_x, MutableView y, double accuracy) {
    const bool is_stabilised = system.discretization().method().is_stabilised;
    jacobian.solve(is_stabilised ? View(system.storage(steady, x)) : mass_x, y, accuracy);
  };
  search.lambda_of = [shift](Complex mu) { return shift - 1.0 / mu; };
  search.count = count + static_cast<int>(std::ranges::count(system.problem().domain.box.periodic, true));
  if (with_all_growing) search.all_above = 0;
  search.tolerance = 1e-6;
  search.scale = scales.diffusion_rate;
  std::vector<Eigenpair> modes = rightmost_eigenpairs(system.layout(), search);
  std::erase_if(modes, [&](const Eigenpair& mode) { return is_a_shift(system, steady, mode); });
  return {std::move(modes), 10 * search.tolerance * search.scale};
}

Onset find_onset(System& system, int count, Monitor& monitor) {
  Onset onset{system.conduction_state(), {}};
  State& base = onset.conduction;
  system.set_rayleigh(0);
  system.solve_flow(base);
  system.solve_heat(base);
  require_possible_onset(scales_of(system, base), system.temperature_scale(base.temperature), monitor);

  // A neutral mode has A v + Ra u(v) . grad theta = 0, where u is the flow for Ra = 1.
  system.set_rayleigh(1);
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
    pair.value = 1 / pair.value.real();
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
