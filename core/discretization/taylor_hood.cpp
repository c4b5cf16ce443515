#include "core/discretization/taylor_hood.hpp"

#include <numeric>

#include "core/algebra/vectors.hpp"

namespace lapwood {
namespace {

/// Returns  (v, capacity du/dt + advection + drag - force) + (grad v, stress) - (div v, p) - (q, div u).
Integrals volume_residual(const Model& model, const Parameter& rate_weight) {
  const Symbol p = Symbol::pressure();
  const Momentum& momentum = model.momentum;
  Integrals residual;
  for (int a = 0; a < model.dimension; ++a) {
    const Symbol u = Symbol::velocity(a);
    const Expression rate = Expression(Symbol(rate_weight)) * u - history_of_velocity(a);
    residual.push_back({u, momentum.capacity * rate + momentum.drag[a] - momentum.force[a]});
    if (!momentum.advection[a].is_zero())
      residual.push_back({.test = u, .integrand = momentum.advection[a], .role = Role::convection});
  }
  for (int a = 0; a < model.dimension; ++a) {
    const Symbol stretching = Symbol::velocity(a).along(a);
    residual.insert(residual.end(), {{p, -stretching}, {stretching, -p}});
  }
  if (const Symbol u = Symbol::velocity(0); model.is_axisymmetric)
    residual.insert(residual.end(),
                    {{p, -(model.curvature() * u)}, {u, model.hoop_force()}, {u, -(model.curvature() * p)}});
  for (int a = 0; a < model.dimension; ++a)
    for (int b = 0; b < model.dimension; ++b)
      residual.push_back({Symbol::velocity(a).along(b), model.momentum.stress[a][b]});
  return residual;
}

/// Adds <v_a, n_b du_b/dx_a>, with the derivative along the wall and times the stress coefficient, so that
/// the shear vanishes. Without it the natural condition is a zero normal derivative of the sliding velocity,
/// which on a curved wall leaves a shear.
void add_free_slip(const Model& model, const Where& wall, Integrals& residual) {
  const VectorExpression normal = wall_normal();
  VectorExpression turning;
  for (int b = 0; b < model.dimension; ++b)
    turning = turning + normal[b] * model.gradient(Symbol::velocity(b));
  const VectorExpression along_wall = turning - dot(turning, normal) * normal;
  for (int a = 0; a < model.dimension; ++a)
    residual.push_back({Symbol::velocity(a), model.stress_coefficient() * along_wall[a], wall});
}

void add_wall(const Model& model, const FlowCondition& condition, const Wall& wall, bool is_box,
              Integrals& residual) {
  if (is_box && !condition.is_open()) return;
  const Where where = Where::on(wall.outer_facets(), !condition.is_open());
  const Expression pressure = condition.is_open() ? condition.value : Symbol::pressure();
  for (int a = 0; a < model.dimension; ++a)
    residual.push_back({Symbol::velocity(a), pressure * Symbol::normal(a), where});
  if (!condition.is_open())
    residual.push_back({Symbol::pressure(), dot(model.velocity(), wall_normal()), where});
  if (condition == FlowCondition{}) add_free_slip(model, where, residual);
}

}  // namespace

FlowDiscretization::Definition TaylorHood::define(const Common& common) {
  const Model& model = common.model;
  const Mesh& mesh = common.points.mesh();
  std::vector spaces(model.dimension, common.spaces.scalar);
  spaces.push_back(common.spaces.pressure);
  FieldLayout unknowns{Layout(spaces), {}};
  for (int axis = 0; axis < model.dimension; ++axis) unknowns.fields.push_back(Symbol::velocity(axis));
  unknowns.fields.push_back(Symbol::pressure());

  const Parameter rate_weight;
  Integrals residual = volume_residual(model, rate_weight);
  for (std::size_t index = 0; index < mesh.walls.size(); ++index)
    add_wall(model, common.problem.walls[index].flow, mesh.walls[index], mesh.is_box(), residual);
  const VectorExpression velocity = model.velocity();
  Integrals jacobian = linearize(
      residual, [](const Integral&, const Symbol& symbol) { return symbol.kind != Symbol::Kind::auxiliary; });
  // A coefficient that names the pressure is no part of the pressure's gradient.
  for (Integral& term : jacobian)
    if (term.where.is_cells() && term.trial.value().kind == Symbol::Kind::pressure &&
        (term.test.is_value() ? term.integrand != -model.curvature() : !term.integrand.is_constant()))
      term.role = Role::correction;
  return {.unknowns = unknowns,
          .jacobian = std::move(jacobian),
          .load = load_of(residual,
                          [&](const Integral&, const Symbol& symbol) { return unknowns.holds(symbol); }),
          .next_velocity = velocity,
          .velocity = {velocity.begin(), velocity.begin() + model.dimension},
          .rate_weight = rate_weight};
}

LinearSystem TaylorHood::linear_system() const {
  LinearSystem system{.name = "Darcy",
                      .structure = LinearSystem::Structure::saddle_point,
                      .has_null_space = has_free_level(),
                      .has_viscous_term = has_stress_,
                      .width = problem().domain.shortest_side()};
  walls_.add_conditions(system);
  return system;
}

double TaylorHood::interpolated_inflow(const std::map<Index, double>& given) const {
  Vector values(layout().size());
  for (const auto& [index, value] : given) values[index] = value;
  Bindings bindings;
  bindings.bind(unknowns(), share(std::move(values)));
  const Expression outflow =
      dot({Symbol::velocity(0), Symbol::velocity(1), Symbol::velocity(2)}, wall_normal());
  double net = 0;
  for (const Wall& wall : layout().mesh().walls)
    net -= over(Where::on(wall.facets)).integrals_of({outflow}, bindings)[0];
  return net;
}

TaylorHood::Data TaylorHood::make_data(double time) const {
  Data data{Vector(layout().size()), walls_.given(time)};
  add_data_load(time, data.load);
  const MutableView mass_rows = layout().mutable_block(data.load, pressure_block());
  const bool is_box = layout().mesh().is_box();
  if (!is_box) add_given_inflow(time, mass_rows);
  const double weak_inflow = layout().communicator().sum(std::reduce(mass_rows.begin(), mass_rows.end()));
  scale(mass_rows, -1);
  layout().sum_shared(data.load);
  const auto moves = [](const WallConditions& wall) { return wall.flow.lets_fluid_cross(); };
  if (has_free_level() && std::ranges::any_of(problem().walls, moves))
    spread_net_inflow(is_box ? interpolated_inflow(data.given) : weak_inflow, time, 1, mass_rows);
  return data;
}

}  // namespace lapwood
