#include "core/measures/resolution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/equations/scales.hpp"
#include "core/measures/bounds.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

constexpr double allowed_overshoot = 0.01;
constexpr double allowed_disagreement = 0.01;

std::optional<std::string> overshoot(const Equations& equations, const State& state) {
  const bool remembers_start = state.rate_weight != 0;
  const auto bounds = temperature_bounds(equations, remembers_start);
  if (!bounds) return std::nullopt;
  const double size = std::max(bounds->width(), equations.norm(state.scalars).largest_scale());
  return describe_excess(
      equations, state, *bounds,
      allowed_overshoot * size + (remembers_start ? equations.problem().scalars[0].start.noise : 0));
}

/// In a closed steady state, the heat through each wall times the wall's temperature adds up to the integral
/// of zeta |grad theta|^2 - s theta. With walls at 1 and 0 both sides are the Nusselt number.
std::optional<std::string> disagreement(const Equations& equations, const State& state,
                                        const std::vector<WallHeat>& walls) {
  const auto carries = [](const WallHeat& wall) { return std::abs(wall.carried) > 0; };
  if (state.rate_weight != 0 || std::any_of(walls.begin(), walls.end(), carries)) return std::nullopt;
  const Problem& problem = equations.problem();
  const Space& space = *equations.layout().space(0);
  const double mean =
      equations.layout().dot(equations.discretization().spaces().nodal_volumes, state.scalars) /
      equations.discretization().spaces().volume;

  std::array<double, 4> sums{};
  auto& [dissipation, by_walls, net, gross] = sums;
  for (const WallHeat& wall : walls) {
    for (std::size_t i = 0; i < wall.nodes->size(); ++i) {
      if (!wall.nodes->is_owned(i)) continue;
      by_walls += (state.scalars[(*wall.nodes)[i]] - mean) * wall.nodal_conducted[i];
      net += wall.nodal_conducted[i];
      gross += std::abs(wall.nodal_conducted[i]) / 2;
    }
  }
  const int points = equations.discretization().method().form_points();
  Mapping mapping(space.mesh(), points);
  Basis basis(space, mapping);
  const TensorCoefficient diffusivity = sampled(problem.scalars[0].diffusivity, space.mesh(), points);
  const auto add_cell = [&](Index cell, const std::vector<View>& data) {
    mapping.move_to(cell);
    const auto& slopes = basis.gradients(state.scalars);
    const Vector& theta = basis.values(state.scalars);
    for (int q = 0; q < mapping.size(); ++q) {
      double conduction = 0;
      for (int axis = 0; axis < 3; ++axis)
        conduction +=
            slopes[q][axis] * dot(value_at(diffusivity[axis], cell * mapping.size() + q), slopes[q]);
      sums[0] += mapping.weights()[q] * conduction;
      sums[1] += mapping.weights()[q] * data[0][q] * (theta[q] - mean);
      sums[2] += mapping.weights()[q] * data[0][q];
    }
  };
  for_each_sampled_cell(space.mesh(), points, {problem.scalars[0].source}, 0, add_cell);
  equations.layout().communicator().sum_each(sums);
  if (gross < 1e-6 * equations.norm(state.scalars).largest_scale()) return std::nullopt;

  // Walls that disagree with each other cannot both agree with the volume.
  const double share = std::max(std::abs(by_walls / dissipation - 1), std::abs(net / gross) / 2);
  if (share <= allowed_disagreement) return std::nullopt;
  return fmt::format("the heat through the walls and its estimate from the volume differ by {:.2g} %",
                     100 * share);
}

}  // namespace

std::optional<std::string> coarse_mesh_warning(const Equations& equations, const State& state,
                                               const std::vector<WallHeat>& walls) {
  std::vector<std::string> signs;
  for (const auto& sign : {overshoot(equations, state), disagreement(equations, state, walls)})
    if (sign) signs.push_back(*sign);
  if (signs.empty()) return std::nullopt;
  return fmt::format("the mesh is too coarse: {}; raise {} or discretization.degree", join(signs, ", and "),
                     equations.problem().domain.is_box() ? "mesh.cells, mesh.grading" : "mesh.refine");
}

std::optional<std::string> spoilt_rest_warning(const Equations& equations, const State& state,
                                               double divergence) {
  const Problem& problem = equations.problem();
  const Method& method = equations.discretization().method();
  if (method.formulation != Formulation::taylor_hood ||
      !std::ranges::all_of(problem.flow_data(), &Expression::is_zero))
    return std::nullopt;
  // A true flow is smooth, and has little divergence. One that is all error changes from node to node.
  const double spacing = std::pow(
      equations.discretization().spaces().volume / static_cast<double>(equations.layout().whole_size()),
      1.0 / problem.dimension());
  const double roughness = spacing * divergence / std::sqrt(equations.discretization().spaces().volume);
  const double side = problem.domain.shortest_side();
  // Below this, in units of diffusion, a flow moves no heat that would show.
  if (roughness * side < 3e-3) return std::nullopt;
  const Scales scales = scales_of(equations, state);
  const double speed = scales.turnover_rate * side;
  if (scales.tilt > 0.5 || roughness < speed) return std::nullopt;
  return "the velocity is mostly Taylor-Hood's error in balancing the weight of the fluid; switch to "
         "discretization.formulation: pressure";
}

std::optional<std::string> undisturbed_rest_warning(const Equations& equations, const State& state) {
  if (equations.problem().has_start() || state.rate_weight == 0) return std::nullopt;
  const Scales scales = scales_of(equations, state);
  // The lowest onset of a uniform layer, with open and fixed-flux walls, is near 2 pi^2.
  if (scales.tilt > 1e-3 || scales.overturning_rate < 2 * scales.diffusion_rate) return std::nullopt;
  return "the fluid is still at rest, but that may be unstable, since nothing has disturbed it; add "
         "initial.noise";
}

}  // namespace lapwood
