#include "core/measures/resolution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/algebra/vectors.hpp"
#include "core/equations/scales.hpp"
#include "core/measures/bounds.hpp"
#include "core/measures/budget.hpp"
#include "core/measures/roughness.hpp"
#include "core/measures/volume.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// An error of a per cent shows in a figure, and in the second digit of a table.
constexpr double allowed_overshoot = 0.01, allowed_disagreement = 0.01;

/// Describes how far some values of a scalar leave its bounds, if that would show.
std::optional<std::string> overshoot(const Discretization& discretization, const State& state, int block,
                                     std::optional<Interval> values = {}) {
  const Interval bounds = bounds_at(discretization, state, block);
  const Scalar& scalar = discretization.problem().scalars[block];
  const Interval extremes =
      discretization.layout().extremes(discretization.layout().block(state.scalars, block));
  const double size = std::max(std::isfinite(bounds.width()) ? bounds.width() : 0, scale_of(extremes));
  return describe_excess(scalar, values.value_or(extremes), bounds,
                         allowed_overshoot * size + (state.rate_weight != 0 ? scalar.start.noise : 0));
}

/// Describes any mismatch in a closed steady state, where what enters and what is made, each times c, add up
/// to the integral of grad c . D grad c. With walls at 1 and 0 both sides are the Nusselt number.
std::optional<std::string> disagreement(const Discretization& discretization, const State& state, int block,
                                        const std::vector<WallFlux>& walls) {
  const Spaces& spaces = discretization.spaces();
  const ScalarDiscretization& scalar = discretization.scalar(block);
  const View values = discretization.layout().block(state.scalars, block);
  const double mean = spaces.mean(values);

  std::array<double, 3> sums{};
  auto& [supply, net, gross] = sums;
  const Bindings bindings = bindings_of(discretization, state);
  const Vector made = scalar.production(bindings);
  net = std::reduce(made.begin(), made.end());
  supply = local_dot(made, values) - mean * net;
  if (discretization.model().has_coupled_scalars)
    for (const double part : made) gross += std::abs(part) / 2;
  for (const WallFlux& wall : walls) {
    for (std::size_t i = 0; i < wall.nodes->size(); ++i) {
      if (!wall.nodes->is_owned(i)) continue;
      supply += (values[(*wall.nodes)[i]] - mean) * wall.nodal_conducted[i];
      net += wall.nodal_conducted[i];
      gross += std::abs(wall.nodal_conducted[i]) / 2;
    }
  }
  const Model& model = discretization.model();
  const VectorExpression gradient = model.gradient(Symbol::scalar(block));
  // The second is the dissipation of diffusion alone, which any other flux may cancel in the first.
  const Vector dissipation = discretization.over().integrals_of(
      {-dot(model.balances[block].flux, gradient),
       model.has_coupled_scalars ? dot(gradient, model.diffusivity(block) * gradient) : 0},
      bindings);
  spaces.nodes.communicator().sum_each(sums);
  // A flow of this size is known to a per cent, from solves that keep eight digits.
  constexpr double least_flow = 1e-6;
  if (gross < least_flow * scale_of(spaces.nodes.extremes(values))) return std::nullopt;

  // Walls that disagree with each other cannot both agree with the volume.
  const double share =
      std::max(std::abs(supply - dissipation[0]) / local_max_abs(dissipation), std::abs(net / gross) / 2);
  if (share <= allowed_disagreement) return std::nullopt;
  return fmt::format("the {} through the walls and its estimate from the volume differ by {:.2g} %",
                     scalar.scalar().names.substance, 100 * share);
}

/// Describes any mismatch in a steady state. With a through-flow only the walls' balance can be checked.
std::optional<std::string> discrepancy(Equations& equations, const State& state, int block,
                                       const BoundaryFlows& flows) {
  if (state.rate_weight != 0) return std::nullopt;
  const std::vector<WallFlux>& walls = flows.scalars[block];
  const auto carries = [](const WallFlux& wall) { return std::abs(wall.carried) > 0; };
  if (std::ranges::none_of(walls, carries) && equations.model().is_solenoidal())
    return disagreement(equations.discretization(), state, block, walls);
  const double share = std::abs(imbalance_of(equations, state, block, flows));
  if (share <= allowed_disagreement) return std::nullopt;
  return fmt::format("the {} that enters and that leaves differ by {:.2g} %",
                     equations.problem().scalars[block].names.substance, 100 * share);
}

/// Describes a sharp kink between cells, if there is one. That shows a misplaced front, which a through-flow
/// or dispersion can keep sharp while every balance holds and no bound is broken.
std::optional<std::string> kink(const Discretization& discretization, const State& state, int block) {
  // On fifteen meshes for Henry's dispersive wedge, the toe was off by more than a hundredth of the height
  // only where the kink exceeded 4 % of the range. A well resolved wedge has 2 %.
  constexpr double allowed_kink = 0.035;
  const Problem& problem = discretization.problem();
  const Scalar& scalar = problem.scalars[block];
  const auto is_crossed = [](const WallConditions& wall) { return wall.flow.lets_fluid_cross(); };
  // A well bends the fields within its core, which the mesh was made to resolve.
  if (problem.exact || !scalar.is_advected || !problem.wells.empty() ||
      (!discretization.model().diffusivity(block)[0][0].depends_on(Symbol::Kind::velocity) &&
       std::ranges::none_of(problem.walls, is_crossed)))
    return std::nullopt;
  const Layout& layout = discretization.layout();
  const auto [height, place] = sharpest_kink(discretization, state, block);
  const double share = height / scale_of(layout.extremes(layout.block(state.scalars, block)));
  if (share <= allowed_kink) return std::nullopt;
  return fmt::format("the {} has a kink of {:.2g} % of its range at {}, so a front there may be misplaced",
                     scalar.names.field, 100 * share,
                     describe_point(place, problem.dimension(), problem.case_units()));
}

}  // namespace

std::optional<std::string> coarse_mesh_warning(Equations& equations, const State& state,
                                               const BoundaryFlows& fluxes) {
  const Discretization& discretization = equations.discretization();
  std::vector<std::string> signs;
  for (int block = 0; block < std::ssize(fluxes.scalars); ++block)
    for (const auto& sign :
         {overshoot(discretization, state, block), discrepancy(equations, state, block, fluxes),
          kink(discretization, state, block)})
      if (sign) signs.push_back(*sign);
  if (signs.empty()) return std::nullopt;
  // The long steps of a run with wells leave ripples behind a front too.
  const bool has_long_steps = state.rate_weight != 0 && !equations.problem().wells.empty();
  return fmt::format("the mesh is too coarse: {}; raise {} or discretization.degree{}", join(signs, ", and "),
                     equations.problem().domain.refining_keys("mesh.cells, mesh.grading"),
                     has_long_steps ? ", and lower solve.time_tolerance or solve.dt" : "");
}

std::vector<std::string> front_warnings(const Discretization& discretization, const State& state,
                                        const Quantities* samples) {
  std::vector<std::string> warnings;
  for (int block = 0; const Scalar& scalar : discretization.problem().scalars) {
    std::optional<Interval> values;
    for (const auto& [what, name, value] : samples != nullptr ? *samples : Quantities())
      if (what.is({Quantity::Kind::scalar}) && what.scalar == scalar.names)
        values = values ? Interval{std::min(values->lower, value), std::max(values->upper, value)}
                        : Interval{value, value};
    if ((values || samples == nullptr) && overshoot(discretization, state, block, values))
      warnings.push_back(
          fmt::format("the mesh is too coarse for a front: at some time the {} {} leaves its bounds by more "
                      "than {} % of their range; raise {} or discretization.degree",
                      scalar.names.field, values ? "at a probe or in a well" : "in the files of fields",
                      100 * allowed_overshoot, discretization.problem().domain.refining_keys()));
    ++block;
  }
  return warnings;
}

std::optional<std::string> spoilt_rest_warning(const Equations& equations, const State& state,
                                               double divergence) {
  const Problem& problem = equations.problem();
  const Method& method = equations.discretization().method();
  if (method.formulation != Formulation::taylor_hood || equations.model().needs_velocity_field ||
      !std::ranges::all_of(problem.flow_data(), &Expression::is_zero))
    return std::nullopt;
  const Spaces& spaces = equations.discretization().spaces();
  // A true flow is smooth, and has little divergence. One that is all error changes from node to node.
  const double spacing =
      std::pow(spaces.volume / static_cast<double>(spaces.nodes.whole_size()), 1.0 / problem.dimension());
  const double roughness = spacing * divergence / std::sqrt(spaces.volume);
  const double side = problem.domain.shortest_side();
  // Below this speed, in units of diffusion, a flow moves no heat that would show.
  constexpr double harmless_speed = 3e-3;
  if (roughness * side < harmless_speed) return std::nullopt;
  const Scales scales = scales_of(equations, state);
  const double speed = scales.turnover_rate * side;
  // Isotherms that lean by more than 30 degrees drive a true flow.
  constexpr double driving_tilt = 0.5;
  if (scales.tilt > driving_tilt || roughness < speed) return std::nullopt;
  return "the velocity is mostly Taylor-Hood's error in balancing the weight of the fluid; switch to "
         "discretization.formulation: pressure";
}

std::optional<std::string> undisturbed_rest_warning(const Equations& equations, const State& state) {
  if (equations.problem().scalars.empty() || equations.problem().has_start() || state.rate_weight == 0)
    return std::nullopt;
  const Scales scales = scales_of(equations, state);
  // The lowest onset of a uniform layer, with open and fixed-flux walls, is near 2 pi^2.
  // A flow that has begun tilts the isotherms by more than this.
  constexpr double level = 1e-3;
  if (scales.tilt > level || scales.overturning_rate < 2 * scales.diffusion_rate) return std::nullopt;
  return "the fluid is still at rest, but that may be unstable, since nothing has disturbed it; add "
         "initial.noise";
}

}  // namespace lapwood
