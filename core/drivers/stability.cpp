// Linear stability by shift and invert (Meerbergen and Roose 1996). A disturbance v exp(lambda t) obeys
//   -J v = lambda M v,     so  (J + shift M)^-1 M v = v/(shift - lambda).
// That maps the stable half plane into a disc, with the rightmost modes near its rim, where Arnoldi's method
// finds them first. A shift as large as their frequencies keeps them well apart, and makes the solves easy.
#include "core/drivers/stability.hpp"

#include <numbers>

#include "core/equations/linearization.hpp"
#include "core/equations/scales.hpp"
#include "core/equations/translations.hpp"

namespace lapwood {
namespace {

/// lambda = shift - 1/mu cancels about a digit.
constexpr double cancellation = 10;

/// It should be as large as the growth rates, which are a share of the overturning rate, and as the
/// frequencies, which are some turns of a roll. The factors were fitted by trial on the bundled cases; they
/// change the work, and no eigenvalue.
double shift_for(const Scales& scales) {
  return 3 * scales.diffusion_rate +
         std::max({5 * scales.turnover_rate, 0.7 * scales.overturning_rate, scales.wave_rate});
}

/// Moving a pattern is a neutral mode. It says nothing of the pattern's stability, and the mesh turns it into
/// a slowly growing or decaying one. So a mode counts as such if it is slow beside diffusion, and nearly all
/// translation.
bool is_translation(const Eigenpair& mode, const std::vector<Vector>& translations, const Norm& norm,
                    const Scales& scales) {
  constexpr double slow = 0.1, nearly_all = 0.9;
  double square = 0;
  for (const Vector& translation : translations) square += std::pow(norm.dot(translation, mode.real), 2);
  return std::abs(mode.value) < slow * scales.diffusion_rate &&
         square > nearly_all * norm.dot(mode.real, mode.real);
}

}  // namespace

double Spectrum::frequency_of(Complex lambda) { return std::abs(lambda.imag()) / (2 * std::numbers::pi); }

SpectralSearch search_from_noise(const Equations& equations) {
  SpectralSearch search;
  search.weight = [&equations](View x) { return equations.mass(x); };
  search.start = equations.layout().noise(0);
  equations.zero_fixed(search.start);
  return search;
}

Spectrum linear_stability(Equations& equations, const State& steady, int count, bool with_all_growing,
                          double tolerance) {
  const Scales scales = scales_of(equations, steady);
  const double shift = shift_for(scales);
  const Linearization jacobian(equations, steady, shift);
  SpectralSearch search = search_from_noise(equations);
  search.map = [&](View x, View mass_x, MutableView y, double accuracy) {
    const auto storage = [&](int block) { return equations.transport(block).storage(steady.flow, x); };
    const bool is_stabilised = equations.discretization().method().is_stabilised;
    jacobian.solve(is_stabilised ? View(equations.layout().by_block(storage)) : mass_x, y,
                   accuracy / cancellation);
  };
  search.lambda_of = [shift](Complex mu) { return shift - 1.0 / mu; };
  const std::vector<Vector> translations = translation_modes(equations, steady.scalars);
  search.count = count + static_cast<int>(translations.size());
  if (with_all_growing) search.all_above = 0;
  search.tolerance = tolerance;
  search.scale = scales.diffusion_rate;
  std::vector<Eigenpair> modes = rightmost_eigenpairs(equations.layout(), search);
  const Norm norm = equations.norm(steady.scalars);
  std::erase_if(modes,
                [&](const Eigenpair& mode) { return is_translation(mode, translations, norm, scales); });
  return {std::move(modes), cancellation * search.tolerance * search.scale};
}

}  // namespace lapwood
