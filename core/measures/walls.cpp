#include "core/measures/walls.hpp"

#include <algorithm>
#include <map>

#include "core/discretization/sampling.hpp"

namespace lapwood {
namespace {

/// The heat that the wall's condition gives, or else the gradient's estimate of it.
Vector conducted_at(const Problem& problem, const ScalarCondition& condition, const State& state,
                    const Mapping& mapping, Basis& basis) {
  Vector flux = condition.value.evaluate(mapping.points(), state.time);
  if (condition.kind == ScalarCondition::Kind::robin) {
    const Vector transfer = condition.transfer.evaluate(mapping.points());
    const Vector& theta = basis.values(state.scalars);
    for (int q = 0; q < mapping.size(); ++q) flux[q] = transfer[q] * (flux[q] - theta[q]);
  } else if (condition.is_dirichlet()) {
    std::vector<Point> fluxes = basis.gradients(state.scalars);
    multiply_by(problem.scalars[0].diffusivity, mapping, fluxes);
    for (int q = 0; q < mapping.size(); ++q) flux[q] = dot(fluxes[q], mapping.normal(q));
  }
  return flux;
}

/// Vertices of a triangular facet may have functions of zero integral, so there nodes share the area evenly.
bool has_triangular_facets(const Mesh& mesh) {
  return mesh.dimension == 3 && mesh.communicator->any(mesh.simplex_count > 0);
}

WallHeat integrate_wall(const Discretization& discretization, const State& state, std::size_t index,
                        bool shares_evenly) {
  const Space& space = *discretization.spaces().scalar;
  const WallConditions& conditions = discretization.problem().walls[index];
  const WallNodes& nodes = discretization.spaces().wall_nodes[index];
  WallHeat heat{conditions.name, &nodes};
  const std::array sums{&heat.nodal_conducted, &heat.nodal_inflow, &heat.nodal_area, &heat.local_conducted,
                        &heat.local_gradient};
  for (Vector* sum : sums) sum->resize(nodes.size());
  Mapping mapping(space.mesh(), discretization.method().form_points());
  Basis basis(space, mapping);
  const VelocityReader read_velocity = discretization.flow().velocity_reader(state.flow, mapping);

  for (const Facet& facet : space.mesh().walls[index].facets) {
    mapping.move_to(facet);
    const int points = mapping.size();
    const Vector flux = conducted_at(discretization.problem(),
                                     discretization.problem().scalars[0].walls[index], state, mapping, basis);
    Vector inflow = given_inflow(conditions.flow, mapping, state.flow.time), slope(points);
    const std::vector<Point> velocity = conditions.flow.is_open() ? read_velocity() : std::vector<Point>();
    const std::vector<Point>& gradients = basis.gradients(state.scalars);
    for (int q = 0; q < points; ++q) {
      slope[q] = dot(gradients[q], mapping.normal(q));
      if (conditions.flow.is_open()) inflow[q] = -dot(velocity[q], mapping.normal(q));
    }
    const std::vector<int>& on_side = space.element(facet.cell).nodes_on_side(facet.side);
    const Vector& shapes = basis.shape_values();
    for (const int local : on_side) {
      const std::size_t place = nodes.place_of(space.cell_nodes(facet.cell)[local]);
      for (int q = 0; q < points; ++q) {
        const double weight = mapping.weights()[q] * shapes[local * points + q];
        const double area =
            shares_evenly ? mapping.weights()[q] / static_cast<double>(on_side.size()) : weight;
        const std::array parts{weight * flux[q], weight * inflow[q], area, area * flux[q], area * slope[q]};
        for (std::size_t i = 0; i < sums.size(); ++i) (*sums[i])[place] += parts[i];
      }
    }
  }
  for (Vector* sum : sums) nodes.sum_shared(*sum);
  return heat;
}

/// The residual at a fixed node is what enters there. Where two fixed walls meet, each keeps its own
/// estimate, and the small remainder is shared by area.
void take_from_residual(View entering, const std::vector<WallHeat*>& fixed_walls, Vector WallHeat::*nodal) {
  struct Claim {
    double estimate = 0;
    double area = 0;
  };
  std::map<Index, Claim> claims;
  for (const WallHeat* wall : fixed_walls)
    for (std::size_t i = 0; i < wall->nodes->size(); ++i) {
      Claim& claim = claims[(*wall->nodes)[i]];
      claim.estimate += (wall->*nodal)[i];
      claim.area += wall->nodal_area[i];
    }
  for (WallHeat* wall : fixed_walls)
    for (std::size_t i = 0; i < wall->nodes->size(); ++i) {
      const Index node = (*wall->nodes)[i];
      (wall->*nodal)[i] += (entering[node] - claims[node].estimate) * wall->nodal_area[i] / claims[node].area;
    }
}

void add_up(WallHeat& wall, const State& state, const Communicator& communicator) {
  std::array<double, 4> totals{};
  for (std::size_t i = 0; i < wall.nodes->size(); ++i) {
    if (!wall.nodes->is_owned(i)) continue;
    const std::array parts{wall.nodal_area[i], wall.nodal_conducted[i], wall.local_gradient[i],
                           wall.nodal_inflow[i] * state.scalars[(*wall.nodes)[i]]};
    std::ranges::transform(totals, parts, totals.begin(), std::plus{});
  }
  communicator.sum_each(totals);
  std::tie(wall.area, wall.conducted, wall.gradient, wall.carried) = std::tuple_cat(totals);
}

}  // namespace

std::vector<WallHeat> wall_heat(Equations& equations, const State& state) {
  const Discretization& discretization = equations.discretization();
  const std::vector<WallConditions>& conditions = equations.problem().walls;
  const bool shares_evenly = has_triangular_facets(discretization.mesh());
  std::vector<WallHeat> walls(conditions.size());
  std::vector<WallHeat*> fixed, open;
  for (std::size_t index = 0; index < walls.size(); ++index) {
    walls[index] = integrate_wall(discretization, state, index, shares_evenly);
    if (equations.problem().scalars[0].walls[index].is_dirichlet()) fixed.push_back(&walls[index]);
    if (conditions[index].flow.is_open()) open.push_back(&walls[index]);
  }
  take_from_residual(equations.transport(0).inflow(state), fixed, &WallHeat::nodal_conducted);
  if (const auto inflow = open.empty() ? std::nullopt : discretization.flow().nodal_inflow(state.flow))
    take_from_residual(*inflow, open, &WallHeat::nodal_inflow);
  for (WallHeat& wall : walls) {
    if (!shares_evenly) wall.local_conducted = wall.nodal_conducted;
    add_up(wall, state, equations.layout().communicator());
  }
  return walls;
}

Quantities wall_quantities(const Problem& problem, const std::vector<WallHeat>& walls) {
  std::array<Quantities, 4> kinds;
  for (std::size_t index = 0; index < walls.size(); ++index) {
    const WallHeat& wall = walls[index];
    if (wall.area == 0) continue;
    kinds[0].set("nusselt." + wall.name, std::abs(wall.conducted) / wall.area);
    kinds[1].set("nusselt_gradient." + wall.name, std::abs(wall.gradient) / wall.area);
    kinds[2].set("heat_flow." + wall.name, wall.conducted);
    if (problem.walls[index].flow.lets_fluid_cross()) kinds[3].set("heat_carried." + wall.name, wall.carried);
  }
  Quantities quantities;
  for (const Quantities& kind : kinds) quantities.merge(kind);
  return quantities;
}

}  // namespace lapwood
