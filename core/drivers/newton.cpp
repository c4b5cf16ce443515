// Inexact Newton (Dembo, Eisenstat and Steihaug 1982) solves J d = F(c) to a relative residual eta, and
// subtracts d from c. It has no line search, since the callers can shorten their step in time or in a
// parameter. It fails as soon as the steps do not contract (the monotonicity test of Deuflhard 2004).
#include "core/drivers/newton.hpp"

#include "core/algebra/vectors.hpp"
#include "core/equations/linearization.hpp"
#include "core/equations/scales.hpp"
#include "core/equations/translations.hpp"

namespace lapwood {
namespace {

/// An inexact step may be a little longer than the one before, even where exact ones would shrink.
constexpr double most_growth = 1.2;

/// The error that is left is only estimated, so it must beat the tolerance by this factor.
constexpr double safety = 10;

/// The forcing term eta follows the error, which keeps convergence quadratic. But the last solve need only
/// bring the error to `final_share` of the tolerance (Eisenstat and Walker 1996 on oversolving), and no solve
/// is worth more than six digits.
constexpr double final_share = 0.3 / safety, least_forcing = 1e-6;

double forcing_for(double error, const NewtonSettings& settings) {
  return std::min(std::max({error, final_share * settings.tolerance / error, least_forcing}),
                  settings.forcing);
}

/// Steps within this factor of the tolerance are partly the error of the flow, and need not contract.
constexpr double noise = 100;

/// Round-off grows with the contrast of the rock and the slenderness of the cells. Steps up to this length
/// may be pure round-off.
constexpr double noise_of_thin_cells = 1e-6;

/// Translation modes make J singular. A mass term of this share of the diffusion rate lifts them, and slows
/// the convergence of the others by as little.
constexpr double regularisation = 1e-2;

/// A mesh prefers some places for a pattern, and pulls it there. A pull beyond this is physical, such as that
/// of a travelling wave, and may not be left out.
constexpr double most_phase_error = 1e-3;

/// A scalar that the others drive may be uniform until the first step. Its range is then no measure of that
/// step, and it gets a scale by which the step is short enough.
void admit_new_fields(const Equations& equations, View scalars, View step, Vector& least_scales) {
  constexpr double new_by = 4, room = 2;
  const Norm before = equations.norm(scalars), after = equations.norm(combination(1, scalars, -1, step));
  const Layout& layout = equations.layout();
  least_scales.resize(layout.blocks());
  for (int block = 0; block < layout.blocks(); ++block)
    if (after.scales()[block] > new_by * before.scales()[block])
      least_scales[block] = std::max(least_scales[block], room * layout.max_abs(layout.block(step, block)));
}

/// Iterates with steps that have no part along the `translations`. The removed parts add up to a drift d, and
/// F(c) = shift M d is solved. So the residual vanishes even where the mesh pulls at the pattern.
NewtonResult iterate_newton(Equations& equations, State& state, const TimeDerivative& derivative,
                            const NewtonSettings& settings, const std::vector<Vector>& translations = {},
                            double shift = 0) {
  State iterate = state;
  iterate.flow = derivative.applied_to(std::move(iterate.flow));
  const Vector weights = equations.row_weights(state.scalars);
  Vector residual;
  // Where the scalars only mix in the wells, that mixture converges with them and needs no derivative.
  const bool holds_flow = derivative.weight != 0 && !equations.model().is_solenoidal() &&
                          !equations.model().scalars_act_on_flow() &&
                          is_zero(equations.discretization().buoyancy_weights());
  const bool is_linear = holds_flow && equations.discretization().is_linear_in_scalars();
  double forcing = is_linear ? settings.tolerance : settings.forcing;
  Vector drift(translations.empty() ? 0 : state.scalars.size());
  const auto evaluate = [&](double reduction_of_flow) {
    equations.solve_flow(iterate, reduction_of_flow);
    residual = equations.residual(iterate, derivative);
    if (!translations.empty()) {
      add_scaled(residual, -shift, equations.mass(drift));
      equations.zero_fixed(residual);
    }
    return equations.size_of(residual, weights);
  };

  double residual_norm = evaluate(forcing / safety);
  double longest = settings.longest_step, last_length = 0;
  Vector step(residual.size()), flow_step;
  const Norm start_norm = equations.norm(state.scalars);
  Vector least_scales = settings.least_scales;
  NewtonResult result;
  while (result.iterations < settings.max_iterations) {
    ++result.iterations;
    const bool needs_rate = derivative.history && equations.discretization().has_varying_mass();
    const Vector rate = needs_rate ? derivative.rate_at(iterate.scalars) : Vector();
    try {
      Linearization(equations, iterate,
                    {.mass_weight = derivative.weight,
                     .shift = shift,
                     .rate = needs_rate ? std::optional<View>(rate) : std::nullopt,
                     .holds_flow = holds_flow})
          .solve(residual, step, forcing, {}, translations.empty() ? &flow_step : nullptr);
    } catch (const StalledJacobian&) {
      return result;
    }
    for (const Vector& mode : translations) {
      const double part = start_norm.dot(step, mode);
      add_scaled(step, -part, mode);
      add_scaled(drift, part, mode);
    }
    if (equations.model().has_coupled_scalars && result.iterations == 1)
      admit_new_fields(equations, iterate.scalars, step, least_scales);
    const double length = equations.norm(iterate.scalars).at_least(least_scales).max(step);
    if (!(length <= std::max(longest, noise_of_thin_cells))) return result;
    longest = std::min(settings.longest_step, std::max(most_growth * length, noise * solver_tolerance));
    add_scaled(iterate.scalars, -1, step);

    // The next step takes the flow for exact, so the flow must be as accurate as that step is to be. If it is
    // moved along with the scalars it starts with their error, and otherwise with that of the step before.
    double reduction_of_flow = forcing_for(length * std::max(forcing, length), settings);
    // A rank without cells has an empty step either way.
    if (!translations.empty() || holds_flow || equations.flow_solver().is_direct())
      reduction_of_flow *= forcing;
    else
      iterate.flow.unknowns = share(combination(1, *iterate.flow.unknowns, -1, flow_step));

    // The next step is expected to shrink as the residual did, but no faster than quadratically. The constant
    // of that convergence is taken as 1, unless two iterations of a time step have shown it to be less.
    const double before = std::exchange(residual_norm, evaluate(reduction_of_flow));
    const double contraction = length / std::exchange(last_length, length);
    const double quadratic = is_linear                ? 0
                             : derivative.weight != 0 ? std::min(length, contraction * contraction)
                                                      : length;
    const double error = length * std::max(before > 0 ? residual_norm / before : 0, quadratic);
    const bool is_at_round_off = length < noise_of_thin_cells && residual_norm > before / 2 &&
                                 residual_norm <= equations.round_off_level(iterate, derivative);
    if (std::min(length, safety * error) <= settings.tolerance || is_at_round_off) {
      result.converged = translations.empty() || start_norm.rms(drift) <= most_phase_error;
      // Scalars that hardly feel the flow say nothing of its error, and a site's budget of water needs more
      // digits than they do.
      const bool may_lag =
          derivative.weight == 0 ? result.iterations == 1 : !holds_flow && !equations.model().is_solenoidal();
      if (result.converged && may_lag && !equations.flow_solver().is_direct() &&
          settings.tolerance < noise_of_thin_cells)
        equations.solve_flow(iterate);
      if (result.converged) state = std::move(iterate);
      return result;
    }
    forcing = forcing_for(error, settings);
    if (settings.observe) settings.observe(iterate);
  }
  return result;
}

/// Iterates on the flow and the scalars together. A flow with inertia costs as much to solve for as a step
/// does, and for scalars that are still wrong it may have no solution nearby.
NewtonResult iterate_with_flow(Equations& equations, State& state, const TimeDerivative& derivative,
                               const NewtonSettings& settings) {
  // A stage of a steady solve multiplies the speed by up to this factor.
  constexpr double most_gain_of_speed = 4;
  const FlowDiscretization& flow = equations.discretization().flow();
  State iterate = state;
  iterate.flow = derivative.applied_to(std::move(iterate.flow));
  Vector step(state.scalars.size()), flow_step, least_scales = settings.least_scales;
  double forcing = settings.forcing, last = infinity;
  NewtonResult result;
  while (result.iterations++ < settings.max_iterations) {
    const Vector of_flow = equations.flow_residual(iterate);
    Vector residual = equations.residual(iterate, derivative);
    residual.insert(residual.end(), of_flow.begin(), of_flow.end());
    const Vector rate = derivative.history ? derivative.rate_at(iterate.scalars) : Vector();
    const Linearization jacobian(equations, iterate, derivative.weight,
                                 derivative.history ? std::optional<View>(rate) : std::nullopt);
    try {
      jacobian.solve(residual, step, forcing, {}, &flow_step);
    } catch (const StalledJacobian&) {
      result.converged = jacobian.is_round_off(residual, iterate);
      if (result.converged) state = std::move(iterate);
      return result;
    }
    if (equations.model().has_coupled_scalars && result.iterations == 1)
      admit_new_fields(equations, iterate.scalars, step, least_scales);
    const double of_scalars = equations.norm(iterate.scalars).at_least(least_scales).max(step);
    const View velocity = flow.nodal_velocity(iterate.flow);
    const double change =
        flow.layout().communicator().max(local_max_abs(View(flow_step).first(velocity.size())));
    const double length = std::max(of_scalars, change / equations.speed_of(velocity));
    const bool is_noise = length < noise_of_thin_cells && length > last / 2;
    if (!is_noise && !(of_scalars <= settings.longest_step &&
                       length <= std::min(most_growth * last, most_gain_of_speed + settings.longest_step)))
      return result;
    add_scaled(iterate.scalars, -1, step);
    iterate.flow.unknowns = share(combination(1, *iterate.flow.unknowns, -1, flow_step));

    const double error = length * std::max(forcing, length);
    if (std::min(length, safety * error) <= settings.tolerance || is_noise) {
      // These calls give the flow its velocity, and check that the laws hold.
      equations.flow_residual(iterate);
      equations.residual(iterate, derivative);
      state = std::move(iterate);
      result.converged = true;
      return result;
    }
    last = length;
    forcing = forcing_for(error, settings);
    if (settings.observe) settings.observe(iterate);
  }
  return result;
}

}  // namespace

NewtonResult solve_newton(Equations& equations, State& state, const TimeDerivative& derivative,
                          const NewtonSettings& settings) {
  try {
    if (equations.problem().scalars.empty()) {
      state.flow = equations.flow_of({}, state.time, derivative.applied_to(state.flow));
      return {.converged = true};
    }
    const auto translations =
        derivative.weight == 0 ? translation_modes(equations, state.scalars) : std::vector<Vector>{};
    if (!translations.empty()) {
      const double shift = regularisation * scales_of(equations, state).diffusion_rate;
      NewtonResult result = iterate_newton(equations, state, derivative, settings, translations, shift);
      if (result.converged) return result;
    }
    if (equations.model().has_inertia()) return iterate_with_flow(equations, state, derivative, settings);
    return iterate_newton(equations, state, derivative, settings);
  } catch (const StateOutOfRange&) {
    return {.fault = std::current_exception()};
  }
}

}  // namespace lapwood
