#include "core/measures/walls.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/fem/basis.hpp"

namespace lapwood {
namespace {

/// Integrates all but the residual. Until that is known, nodal_conducted holds the given flux of a flux wall
/// and the gradient's estimate on a fixed-temperature wall.
WallHeat integrate_wall(const Discretization& discretization, const State& state, std::size_t index) {
  const Space& space = discretization.heat().space();
  const Wall& wall = space.mesh().walls[index];
  const Problem& problem = discretization.problem();
  const HeatCondition& condition = problem.walls[index].heat;
  const auto velocity = discretization.flow().velocity(state.flow);

  WallHeat heat{.name = wall.name, .nodes = space.wall_nodes(wall)};
  heat.nodal_area = heat.nodal_conducted = heat.nodal_gradient = Vector(heat.nodes.size());
  const auto add_facet = [&](const Mapping& mapping, Basis& basis) {
    const int points = mapping.size();
    const Vector zeta = problem.diffusivity.evaluate(mapping.points());
    Vector slope(points), flux(points), outflow(points);
    const auto& gradients = basis.gradients(state.temperature);
    for (int q = 0; q < points; ++q) {
      slope[q] = dot(gradients[q], mapping.normal(q));
      flux[q] = zeta[q] * slope[q];
    }
    if (!condition.fixes_temperature()) flux = condition.value.evaluate(mapping.points(), state.time);
    for (std::size_t axis = 0; axis < velocity.size(); ++axis) {
      const Vector& component = basis.values(velocity[axis].nodal());
      for (int q = 0; q < points; ++q)
        outflow[q] += mapping.weights()[q] * component[q] * mapping.normal(q)[axis];
    }
    heat.carried -= local_dot(outflow, basis.values(state.temperature));

    for (const int local : space.element().nodes_on_side(mapping.rule().side)) {
      const auto at =
          std::lower_bound(heat.nodes.begin(), heat.nodes.end(), space.cell_nodes(mapping.cell())[local],
                           [](const WallNode& node, Index number) { return node.node < number; }) -
          heat.nodes.begin();
      for (int q = 0; q < points; ++q) {
        const double weight = mapping.weights()[q] * basis.shape_values()[local * points + q];
        heat.nodal_area[at] += weight;
        heat.nodal_conducted[at] += weight * flux[q];
        heat.nodal_gradient[at] += weight * slope[q];
      }
    }
  };
  for_each_facet(space, wall, discretization.method().form_points(), add_facet);
  return heat;
}

/// The residual at a fixed node is the heat that enters there. Where two fixed walls meet, each keeps what
/// the gradient gives it, and the small remainder is shared by area.
void take_from_residual(const Problem& problem, View entering, std::vector<WallHeat>& walls) {
  struct Claim {
    double heat = 0;
    double area = 0;
  };
  std::map<Index, Claim> claims;
  const auto for_each_fixed_node = [&](const auto& visit) {
    for (std::size_t index = 0; index < walls.size(); ++index) {
      WallHeat& wall = walls[index];
      if (!problem.walls[index].heat.fixes_temperature()) continue;
      for (std::size_t i = 0; i < wall.nodes.size(); ++i)
        visit(wall.nodes[i].node, wall.nodal_conducted[i], wall.nodal_area[i]);
    }
  };
  for_each_fixed_node([&](Index node, double heat, double area) {
    claims[node].heat += heat;
    claims[node].area += area;
  });
  for_each_fixed_node([&](Index node, double& heat, double area) {
    heat += (entering[node] - claims[node].heat) * area / claims[node].area;
  });
}

bool lets_fluid_cross(const FlowCondition& flow) {
  const auto moves = [](const Expression& component) { return !component.is_zero(); };
  return flow.kind == FlowCondition::Kind::pressure || moves(flow.value) ||
         std::any_of(flow.velocity.begin(), flow.velocity.end(), moves);
}

}  // namespace

std::vector<WallHeat> wall_heat(System& system, const State& state) {
  std::vector<WallHeat> walls;
  for (std::size_t index = 0; index < system.problem().walls.size(); ++index)
    walls.push_back(integrate_wall(system.discretization(), state, index));
  take_from_residual(system.problem(), system.heat_entering(state), walls);
  const Communicator& communicator = system.layout().communicator();
  const auto total = [&](const Vector& parts) {
    return communicator.sum(std::reduce(parts.begin(), parts.end()));
  };
  for (WallHeat& wall : walls) {
    wall.area = total(wall.nodal_area);
    wall.conducted = total(wall.nodal_conducted);
    wall.gradient = total(wall.nodal_gradient);
    wall.carried = communicator.sum(wall.carried);
  }
  return walls;
}

Quantities wall_quantities(const Problem& problem, const std::vector<WallHeat>& walls) {
  Quantities quantities;
  for (const WallHeat& wall : walls)
    quantities.set("nusselt." + wall.name, std::abs(wall.conducted) / wall.area);
  for (const WallHeat& wall : walls)
    quantities.set("nusselt_gradient." + wall.name, std::abs(wall.gradient) / wall.area);
  for (const WallHeat& wall : walls) quantities.set("heat_flow." + wall.name, wall.conducted);
  for (std::size_t index = 0; index < walls.size(); ++index)
    if (lets_fluid_cross(problem.walls[index].flow))
      quantities.set("heat_carried." + walls[index].name, walls[index].carried);
  return quantities;
}

Table local_nusselt(const WallHeat& wall, int dimension) {
  Table table{axis_names(dimension)};
  table.columns.insert(table.columns.end(), {"nusselt", "nusselt_gradient"});
  const double sign = wall.conducted < 0 ? -1 : 1;
  for (std::size_t i = 0; i < wall.nodes.size(); ++i) {
    auto& row =
        table.rows.emplace_back(wall.nodes[i].position.begin(), wall.nodes[i].position.begin() + dimension);
    row.emplace_back(sign * wall.nodal_conducted[i] / wall.nodal_area[i]);
    row.emplace_back(sign * wall.nodal_gradient[i] / wall.nodal_area[i]);
  }
  return table;
}

std::vector<std::string> axis_names(int dimension) {
  if (dimension == 2) return {"x", "z"};
  return {"x", "y", "z"};
}

}  // namespace lapwood
