#include "core/measures/walls.hpp"

#include <algorithm>
#include <unordered_map>
#include "core/algebra/vectors.hpp"

namespace lapwood {
namespace {

/// Tells whether the nodes of a facet share its area evenly. The function of a vertex may have zero integral,
/// on a triangle or on the axis.
bool shares_area_evenly(const Mesh& mesh) {
  return mesh.extrusion.is_axisymmetric ||
         (mesh.dimension == 3 && mesh.communicator->any(mesh.simplex_count > 0));
}

/// This class integrates over the facets of one wall, and shares the results among its nodes.
class WallRule {
 public:
  WallRule(const Discretization& discretization, std::size_t wall)
      : space_(*discretization.spaces().scalar),
        nodes_(discretization.spaces().wall_nodes[wall]),
        facets_(space_.mesh().walls[wall].facets),
        shares_evenly_(shares_area_evenly(space_.mesh())),
        mapping_(space_.mesh(), discretization.method().form_points()),
        basis_(space_, mapping_) {}

  const Mapping& mapping() const { return mapping_; }

  /// A sum is the integral of one of an evaluator's results, or of 1. A node weighs it with its own function,
  /// or else takes its positive share.
  struct Sum {
    Vector& nodal;
    std::optional<std::size_t> result;
    bool is_weighted = false;
  };

  /// Fills in the sums. `evaluate` returns the results on the mapping's facet.
  void integrate(const std::function<std::vector<View>()>& evaluate, const std::vector<Sum>& sums) {
    for (const Sum& sum : sums) sum.nodal.assign(nodes_.size(), 0.0);
    for (const Facet& facet : facets_) {
      mapping_.move_to(facet);
      const std::vector<View> results = evaluate();
      const std::vector<int>& on_side = space_.element(facet.cell).nodes_on_side(facet.side);
      const Vector& shapes = basis_.shape_values();
      for (const int local : on_side) {
        const std::size_t place = nodes_.place_of(space_.cell_nodes(facet.cell)[local]);
        for (int q = 0; q < mapping_.size(); ++q) {
          const double weight = mapping_.weights()[q] * shapes[local * mapping_.size() + q];
          const double area =
              shares_evenly_ ? mapping_.weights()[q] / static_cast<double>(on_side.size()) : weight;
          for (const auto& [nodal, result, is_weighted] : sums)
            nodal[place] += (is_weighted ? weight : area) * (result ? results[*result][q] : 1);
        }
      }
    }
    for (const Sum& sum : sums) nodes_.sum_shared(sum.nodal);
  }

 private:
  const Space& space_;
  const WallNodes& nodes_;
  const std::vector<Facet>& facets_;
  bool shares_evenly_;
  Mapping mapping_;
  Basis basis_;
};

/// On a wall that fixes the scalar, the gradient gives an estimate of what enters.
WallFlux integrate_wall(const Discretization& discretization, const Bindings& bindings, int block,
                        std::size_t index) {
  WallFlux wall{discretization.problem().walls[index].name, &discretization.spaces().wall_nodes[index]};
  const Model& model = discretization.model();
  const Balance& balance = model.balances[block];
  const bool is_fixed = discretization.problem().scalars[block].walls[index].is_dirichlet();
  WallRule rule(discretization, index);
  Evaluator estimates({is_fixed ? -dot(balance.flux, wall_normal()) : 0,
                       dot(model.gradient(Symbol::scalar(block)), wall_normal())},
                      rule.mapping(), bindings);
  Evaluator given_flux({is_fixed ? 0 : balance.wall_fluxes[index]}, rule.mapping(), bindings, false);
  const auto evaluate = [&] {
    const std::vector<Vector>& estimated = estimates();
    return std::vector<View>{is_fixed ? estimated[0] : given_flux()[0], estimated[1]};
  };
  rule.integrate(evaluate, {{wall.nodal_conducted, 0, true},
                            {wall.nodal_area, std::nullopt},
                            {wall.local_conducted, 0},
                            {wall.local_gradient, 1}});
  return wall;
}

/// A wall claims its estimate of what enters at each of its nodes, and has a share of their area.
struct Claim {
  const WallNodes& nodes;
  Vector& estimates;
  const Vector& areas;
};

/// Corrects the nodal fluxes by the residual, which at a fixed node is what enters there. Where two fixed
/// walls meet, each keeps its own estimate, and the small remainder is shared by area.
void take_from_residual(View entering, const std::vector<Claim>& claims) {
  struct Total {
    double estimate = 0;
    double area = 0;
  };
  std::unordered_map<Index, Total> totals;
  for (const auto& [nodes, estimates, areas] : claims)
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      totals[nodes[i]].estimate += estimates[i];
      totals[nodes[i]].area += areas[i];
    }
  for (const auto& [nodes, estimates, areas] : claims)
    for (std::size_t i = 0; i < nodes.size(); ++i)
      estimates[i] += (entering[nodes[i]] - totals[nodes[i]].estimate) * areas[i] / totals[nodes[i]].area;
}

std::vector<FluidFlow> fluid_flows(const Discretization& discretization, const Flow& flow) {
  const Problem& problem = discretization.problem();
  const Model& model = discretization.model();
  const std::vector<WallNodes>& nodes = discretization.spaces().wall_nodes;
  const Bindings bindings = discretization.flow().bindings_of(flow);
  std::vector<FluidFlow> flows(problem.walls.size());
  std::vector<Vector> estimates(flows.size()), volumes(flows.size()), densities(flows.size());
  std::vector<Claim> open;
  for (std::size_t wall = 0; wall < flows.size(); ++wall) {
    const FlowCondition& condition = problem.walls[wall].flow;
    const Expression inflow = model.mass_inflow(condition);
    WallRule rule(discretization, wall);
    Evaluator evaluator({inflow, inflow / model.density, model.density}, rule.mapping(), bindings,
                        condition.is_open());
    const auto evaluate = [&] {
      const std::vector<Vector>& results = evaluator();
      return std::vector<View>(results.begin(), results.end());
    };
    rule.integrate(evaluate, {{estimates[wall], 0, true},
                              {volumes[wall], 1, true},
                              {densities[wall], 2},
                              {flows[wall].nodal_area, std::nullopt}});
    flows[wall].nodal_mass = estimates[wall];
    if (condition.is_open()) open.push_back({nodes[wall], flows[wall].nodal_mass, flows[wall].nodal_area});
  }
  if (const auto inflow = open.empty() ? std::nullopt : discretization.flow().nodal_inflow(flow))
    take_from_residual(*inflow, open);
  for (std::size_t wall = 0; FluidFlow & own : flows) {
    Vector totals(3);
    for (std::size_t i = 0; i < nodes[wall].size(); ++i) {
      const double correction =
          (own.nodal_mass[i] - estimates[wall][i]) * own.nodal_area[i] / densities[wall][i];
      if (nodes[wall].is_owned(i))
        add_scaled(totals, 1, Vector{own.nodal_area[i], volumes[wall][i] + correction, own.nodal_mass[i]});
    }
    discretization.mesh().communicator->sum_each(totals);
    std::tie(own.area, own.volume, own.mass) = std::tie(totals[0], totals[1], totals[2]);
    ++wall;
  }
  return flows;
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

bool exchanges_fluid(const Problem& problem) {
  return !problem.wells.empty() ||
         std::ranges::any_of(problem.walls, &FlowCondition::lets_fluid_cross, &WallConditions::flow);
}

BoundaryFlows boundary_flows(Equations& equations, const State& state) {
  const Discretization& discretization = equations.discretization();
  const Problem& problem = equations.problem();
  const bool shares_evenly = shares_area_evenly(discretization.mesh());
  const Bindings bindings = discretization.bindings_of(state.flow, state.time, share(state.scalars));
  BoundaryFlows flows{
      {},
      exchanges_fluid(problem) ? fluid_flows(discretization, state.flow) : std::vector<FluidFlow>(),
      well_flows(discretization, bindings)};
  for (int block = 0; const Scalar& scalar : problem.scalars) {
    std::vector<WallFlux>& walls = flows.scalars.emplace_back(problem.walls.size());
    std::vector<Claim> fixed;
    for (std::size_t index = 0; WallFlux & wall : walls) {
      wall = integrate_wall(discretization, bindings, block, index);
      if (scalar.walls[index++].is_dirichlet())
        fixed.push_back({*wall.nodes, wall.nodal_conducted, wall.nodal_area});
    }
    if (!fixed.empty()) take_from_residual(equations.transport(block).wall_residual(state), fixed);
    const Expression excess = equations.model().carried_excess(block);
    for (std::size_t index = 0; WallFlux & wall : walls) {
      wall.nodal_inflow = scalar.is_advected && !flows.fluid.empty() ? flows.fluid[index].nodal_mass
                                                                     : Vector(wall.nodes->size());
      if (!shares_evenly) wall.local_conducted = wall.nodal_conducted;
      add_up(wall, equations.layout().block(state.scalars, block), equations.layout().communicator());
      if (const Expression more = excess * equations.model().mass_inflow(problem.walls[index].flow);
          !more.is_zero())
        wall.carried += discretization.over(Where::on(discretization.mesh().walls[index].facets))
                            .integrals_of({more}, bindings)[0];
      ++index;
    }
    ++block;
  }
  return flows;
}

Quantities wall_quantities(const Problem& problem, const BoundaryFlows& fluxes) {
  using enum Quantity::Kind;
  std::array<Quantities, 4> kinds;
  for (std::size_t block = 0; block < fluxes.scalars.size(); ++block)
    for (std::size_t index = 0; index < problem.walls.size(); ++index) {
      const WallFlux& wall = fluxes.scalars[block][index];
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
  Quantities quantities = well_quantities(problem, fluxes.wells);
  for (const Quantities& kind : kinds) quantities.merge(kind);
  for (std::size_t index = 0; const FluidFlow& flow : fluxes.fluid) {
    const WallConditions& wall = problem.walls[index++];
    if (flow.area == 0 || wall.is_inner) continue;
    quantities.set({volume_flow, wall.name}, flow.volume);
    if (problem.has_varying_density()) quantities.set({mass_flow, wall.name}, flow.mass);
  }
  return quantities;
}

}  // namespace lapwood
