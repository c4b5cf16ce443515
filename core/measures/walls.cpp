#include "core/measures/walls.hpp"

#include <algorithm>
#include <unordered_map>

namespace lapwood {
namespace {

/// Tells whether the nodes of a facet share its area evenly. The function of a vertex may have zero integral,
/// on a triangle or on the axis.
bool shares_area_evenly(const Mesh& mesh) {
  return mesh.extrusion.is_axisymmetric ||
         (mesh.dimension == 3 && mesh.communicator->any(mesh.simplex_count > 0));
}

WallFlux integrate_wall(const Discretization& discretization, const Bindings& bindings, double flow_time,
                        int block, std::size_t index, bool shares_evenly) {
  const Space& space = *discretization.spaces().scalar;
  const WallConditions& conditions = discretization.problem().walls[index];
  const WallNodes& nodes = discretization.spaces().wall_nodes[index];
  WallFlux wall{conditions.name, &nodes};
  const std::array sums{&wall.nodal_conducted, &wall.nodal_inflow, &wall.nodal_area, &wall.local_conducted,
                        &wall.local_gradient};
  for (Vector* sum : sums) sum->resize(nodes.size());
  // On a wall that fixes the scalar or the pressure, the gradient gives an estimate of what enters.
  const Model& model = discretization.model();
  const Balance& balance = model.balances[block];
  const bool is_fixed = discretization.problem().scalars[block].walls[index].is_dirichlet(),
             is_open = conditions.flow.is_open();
  Mapping mapping(space.mesh(), discretization.method().form_points());
  Basis basis(space, mapping);
  Evaluator estimates(
      {is_fixed ? -dot(balance.flux, wall_normal()) : 0, is_open ? -dot(model.velocity(), wall_normal()) : 0,
       dot(model.gradient(Symbol::scalar(block)), wall_normal())},
      mapping, bindings);
  Evaluator given_flux({is_fixed ? 0 : balance.wall_fluxes[index]}, mapping, bindings, false);
  Evaluator given_inflow({is_open ? 0 : conditions.flow.inflow()}, mapping, {{}, flow_time}, false);

  for (const Facet& facet : space.mesh().walls[index].facets) {
    mapping.move_to(facet);
    const int points = mapping.size();
    const std::vector<Vector>& estimated = estimates();
    const Vector &flux = is_fixed ? estimated[0] : given_flux()[0],
                 &inflow = is_open ? estimated[1] : given_inflow()[0], &slope = estimated[2];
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
  return wall;
}

/// Corrects the nodal fluxes by the residual, which at a fixed node is what enters there. Where two fixed
/// walls meet, each keeps its own estimate, and the small remainder is shared by area.
void take_from_residual(View entering, const std::vector<WallFlux*>& fixed_walls, Vector WallFlux::*nodal) {
  struct Claim {
    double estimate = 0;
    double area = 0;
  };
  std::unordered_map<Index, Claim> claims;
  for (const WallFlux* wall : fixed_walls)
    for (std::size_t i = 0; i < wall->nodes->size(); ++i) {
      Claim& claim = claims[(*wall->nodes)[i]];
      claim.estimate += (wall->*nodal)[i];
      claim.area += wall->nodal_area[i];
    }
  for (WallFlux* wall : fixed_walls)
    for (std::size_t i = 0; i < wall->nodes->size(); ++i) {
      const Index node = (*wall->nodes)[i];
      (wall->*nodal)[i] += (entering[node] - claims[node].estimate) * wall->nodal_area[i] / claims[node].area;
    }
}

void add_up(WallFlux& wall, View nodal, const Communicator& communicator) {
  std::array<double, 5> totals{};
  for (std::size_t i = 0; i < wall.nodes->size(); ++i) {
    if (!wall.nodes->is_owned(i)) continue;
    const std::array parts{wall.nodal_area[i], wall.nodal_conducted[i], wall.local_gradient[i],
                           wall.nodal_inflow[i] * nodal[(*wall.nodes)[i]], wall.nodal_inflow[i]};
    std::ranges::transform(totals, parts, totals.begin(), std::plus{});
  }
  communicator.sum_each(totals);
  std::tie(wall.area, wall.conducted, wall.gradient, wall.carried, wall.inflow) = std::tuple_cat(totals);
}

}  // namespace

WallFluxes wall_fluxes(Equations& equations, const State& state) {
  const Discretization& discretization = equations.discretization();
  const Problem& problem = equations.problem();
  const bool shares_evenly = shares_area_evenly(discretization.mesh());
  const auto inflow = problem.is_closed() ? std::nullopt : discretization.flow().nodal_inflow(state.flow);
  const Bindings bindings = discretization.bindings_of(state.flow, state.time, share(state.scalars));
  WallFluxes fluxes(problem.scalars.size(), std::vector<WallFlux>(problem.walls.size()));
  for (int block = 0; block < std::ssize(fluxes); ++block) {
    std::vector<WallFlux>& walls = fluxes[block];
    std::vector<WallFlux*> fixed, open;
    for (std::size_t index = 0; index < walls.size(); ++index) {
      walls[index] = integrate_wall(discretization, bindings, state.flow.time, block, index, shares_evenly);
      if (problem.scalars[block].walls[index].is_dirichlet()) fixed.push_back(&walls[index]);
      if (problem.walls[index].flow.is_open()) open.push_back(&walls[index]);
    }
    take_from_residual(equations.transport(block).wall_residual(state), fixed, &WallFlux::nodal_conducted);
    if (inflow) take_from_residual(*inflow, open, &WallFlux::nodal_inflow);
    for (WallFlux& wall : walls) {
      if (!problem.scalars[block].is_advected) std::ranges::fill(wall.nodal_inflow, 0.0);
      if (!shares_evenly) wall.local_conducted = wall.nodal_conducted;
      add_up(wall, equations.layout().block(state.scalars, block), equations.layout().communicator());
    }
  }
  return fluxes;
}

Quantities wall_quantities(const Problem& problem, const WallFluxes& fluxes) {
  using enum Quantity::Kind;
  std::array<Quantities, 4> kinds;
  for (std::size_t block = 0; block < fluxes.size(); ++block)
    for (std::size_t index = 0; index < problem.walls.size(); ++index) {
      const WallFlux& wall = fluxes[block][index];
      const ScalarNames& names = problem.scalars[block].names;
      if (wall.area == 0) continue;
      if (!names.is_declared()) {
        kinds[0].set({transfer_number, wall.name, names},
                     problem.scalars[block].lewis.value() * std::abs(wall.conducted) / wall.area);
        kinds[1].set({transfer_gradient, wall.name, names}, std::abs(wall.gradient) / wall.area);
      }
      kinds[2].set({wall_flow, wall.name, names}, wall.conducted);
      if (problem.walls[index].flow.lets_fluid_cross() && problem.scalars[block].is_advected)
        kinds[3].set({wall_carried, wall.name, names},
                     wall.carried - problem.scalars[block].units.carried_from * wall.inflow);
    }
  Quantities quantities;
  for (const Quantities& kind : kinds) quantities.merge(kind);
  return quantities;
}

}  // namespace lapwood
