// With the diffusivity D of the pressure, a change that takes the time tau reaches the depth sqrt(D tau). For
// a tide of the frequency omega, tau = 2/omega gives the length in which the wave fades by a factor e.
#include "core/adaptivity/wall_layers.hpp"

#include "core/discretization/integration.hpp"
#include "core/model/derivative.hpp"
#include "core/physics/make_model.hpp"

namespace lapwood {
namespace {

/// Returns whether a wall disturbs the start, which is the given pressure or else the steady flow.
bool disturbs(const FlowCondition& wall, const Problem& problem) {
  if (wall.is_hydrostatic || !wall.lets_fluid_cross()) return false;
  const auto& start = problem.flow.start_pressure;
  return wall.inflow().depends_on(Symbol::time) ||
         (start ? !wall.is_open() || wall.value != *start : problem.is_closed());
}

/// Returns the range of a datum over its greatest rate.
double time_of_change(const Expression& datum, const Point& point, double end) {
  // The number of samples is prime, so that they meet all phases of a period. A jump, and any slow change,
  // counts as lasting the share `brief` of the run.
  constexpr int samples = 997;
  constexpr double brief = 0.01;
  const Expression rate = total_derivative(datum, Symbol::time);
  Vector values, rates;
  for (int i = 0; i < samples; ++i) {
    values.push_back(datum(point, end * (i + 0.5) / samples));
    rates.push_back(std::abs(rate(point, end * (i + 0.5) / samples)));
  }
  const double time = (std::ranges::max(values) - std::ranges::min(values)) / std::ranges::max(rates);
  // The time is rounded to a power of 2, so that a run which is extended a little keeps its mesh.
  return std::exp2(std::floor(std::log2(time > 0 ? std::min(time, brief * end) : brief * end)));
}

}  // namespace

bool has_layers_at_walls(const Problem& problem) {
  return problem.mesh_needs && problem.mesh_needs->end_time &&
         std::ranges::any_of(problem.walls,
                             [&](const WallConditions& wall) { return disturbs(wall.flow, problem); }) &&
         make_model(problem).stores_pressure();
}

std::vector<WallLayer> layers_at_walls(const Problem& problem, const Mesh& mesh) {
  if (!has_layers_at_walls(problem)) return {};
  const double end = problem.mesh_needs.value().end_time.value();
  const Model model = make_model(problem);
  // A bed that stores nothing has no layer, and must not hide that of a bed beside it.
  const Expression storage = derivative(model.fluid_storage, Symbol::pressure().along(Symbol::time));
  const Expression diffusivity = problem.at_typical_state(Expression::apply(
      Operation::select,
      {storage, model.density * model.mobility_at_rest().mean(model.dimension) / storage, 0}));
  const std::vector<Group> groups = problem.domain.walls();
  std::vector<WallLayer> layers;
  for (const WallConditions& wall : problem.walls)
    for (int group = 0; group < std::ssize(groups) && disturbs(wall.flow, problem); ++group) {
      if (!wall.selection.takes(groups, group)) continue;
      // The most diffusive bed carries the change, and this many points along a side of a box find it.
      constexpr int points_on_box = 20;
      const int side = mesh.is_box() ? 2 * problem.domain.box.axis_of_wall(group) + group % 2 : group;
      double most = 0, thickest = 0;
      std::optional<Point> place;
      Integration{mesh, mesh.is_box() ? points_on_box : 2, Where::on(mesh.walls[side].facets, true)}
          .for_each_piece({diffusivity, wall.selection.where.value_or(1)}, {}, {}, [&](const Piece& facet) {
            for (int q = 0; q < facet.mapping.size(); ++q) {
              if (facet.values[1][q] == 0) continue;
              place = facet.mapping.points()[q];
              most = std::max(most, facet.values[0][q]);
              for (const int vertex : mesh.cell_vertices(facet.mapping.cell()))
                thickest = std::max(thickest,
                                    dot(difference(*place, mesh.vertices[vertex]), facet.mapping.normal(q)));
            }
          });
      if (place && most > 0)
        layers.push_back({side, std::sqrt(most * time_of_change(wall.flow.value, *place, end)), thickest});
    }
  return layers;
}

}  // namespace lapwood
