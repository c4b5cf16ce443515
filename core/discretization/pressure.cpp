#include "core/discretization/pressure.hpp"

#include <numeric>

#include "core/algebra/plain_operator.hpp"
#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/model/derivative.hpp"

namespace lapwood {
namespace {

/// Returns force - grad p - drag, which the velocity must bring to zero.
VectorExpression imbalance_of(const Model& model) {
  return model.momentum.force - model.gradient(Symbol::pressure()) - model.momentum.drag;
}

VectorExpression at_velocity(const VectorExpression& vector, const VectorExpression& velocity) {
  VectorExpression result;
  for (int axis = 0; axis < 3; ++axis)
    result[axis] = vector[axis].substituted([&](const Symbol& symbol) {
      return symbol.kind == Symbol::Kind::velocity ? std::optional(velocity[symbol.index]) : std::nullopt;
    });
  return result;
}

/// Returns the velocity after a step of Newton's method at one point.
VectorExpression newton_step(const Model& model) {
  const Medium mobility = model.drag_tensor().inverse(model.dimension);
  return model.is_linear_in_velocity() ? mobility * at_velocity(imbalance_of(model), {})
                                       : model.velocity() + mobility * imbalance_of(model);
}

/// Returns Newton's step from rest, shortened by a quadratic line search. The result is the exact velocity if
/// the drag is quadratic and isotropic.
VectorExpression newton_start(const Model& model) {
  using enum Operation;
  const VectorExpression step = at_velocity(newton_step(model), {}), imbalance = imbalance_of(model);
  const Expression before = dot(step, at_velocity(imbalance, {})),
                   after = dot(step, at_velocity(imbalance, step));
  const Expression overshoot =
      Expression::apply(max, {Expression::apply(select, {before, -after / before, 0}), 0});
  return 2 / (1 + Expression::apply(sqrt, {1 + 4 * overshoot})) * step;
}

/// Replaces the velocity's trial functions by the chain rule. The imbalance stays zero, so a change ds of
/// another field changes the velocity by K d(imbalance)/ds ds, where K is the inverse of the drag tensor.
Integrals eliminate_velocity(const Integrals& form, const Model& model) {
  const Medium mobility = model.drag_tensor().inverse(model.dimension);
  const VectorExpression imbalance = imbalance_of(model);
  std::map<Symbol, VectorExpression> changes;
  for (int axis = 0; axis < model.dimension; ++axis)
    for (const Symbol& symbol : imbalance[axis].symbols())
      if (symbol.is_field() && symbol.kind != Symbol::Kind::velocity)
        changes[symbol][axis] = derivative(imbalance[axis], symbol);
  Integrals result;
  for (const Integral& term : form) {
    const Symbol& trial = term.trial.value();
    if (trial.kind != Symbol::Kind::velocity) {
      add_to(result, term);
      continue;
    }
    assert(trial.is_value());
    for (const auto& [symbol, change] : changes)
      add_to(result,
             {term.test, term.integrand * dot(mobility[trial.index], change), term.where, term.role, symbol});
  }
  return result;
}

/// Returns the equations of continuity and of the lumped unknowns, in terms of the velocity.
Integrals continuity_of(const FlowDiscretization::Common& common) {
  const Model& model = common.model;
  const Mesh& mesh = common.points.mesh();
  const Symbol p = Symbol::pressure();
  Integrals residual{{p, model.fluid_storage}};
  const auto add_flux = [&](const VectorExpression& flux, const Where& where) {
    for (int axis = 0; axis < model.dimension; ++axis)
      residual.push_back({p.along(axis), -flux[axis], where});
  };
  add_flux(model.mass_flux(), {});
  for (std::size_t wall = 0; wall < mesh.walls.size(); ++wall)
    if (const FlowCondition& flow = common.problem.walls[wall].flow; !flow.is_open() && model.density != 1)
      residual.push_back({p, -(model.density * flow.inflow()), Where::on(mesh.walls[wall].facets)});
  for (std::size_t index = 0; const Feature& feature : model.features) {
    const Where& where = common.features[index++];
    residual.push_back({p, -feature.fluid_source, where});
    add_flux(feature.fluid_flux, where);
    const double volume = Integration{mesh, common.points.per_axis(), where}.integrals_of({1}, {})[0];
    for (const LumpedUnknown& unknown : feature.unknowns)
      residual.push_back({unknown.symbol, equation_of(unknown, volume), where});
  }
  return residual;
}

/// Gives the terms in the pressure the roles that its solvers expect.
void assign_roles(Integrals& jacobian) {
  for (Integral& term : jacobian) {
    const Symbol& trial = term.trial.value();
    term.role = trial.is_rate() ? Role::storage : trial.is_value() ? Role::correction : Role::diffusion;
  }
}

}  // namespace

FlowDiscretization::Definition PressureFormulation::define(const Common& common) {
  const Model& model = common.model;
  const Symbol p = Symbol::pressure();
  const VectorExpression step = newton_step(model);
  Definition definition{.unknowns = {Layout(std::vector{common.spaces.scalar}, model.lumped_count), {p}},
                        .jacobian = {},
                        .load = {},
                        .next_velocity = step,
                        .velocity = {}};
  const Integrals residual = continuity_of(common);
  definition.jacobian = linearize(residual, [](const Integral&, const Symbol&) { return true; });
  for (Integral& term : definition.jacobian) term.role = Role::diffusion;
  definition.jacobian = eliminate_velocity(definition.jacobian, model);
  assign_roles(definition.jacobian);
  if (model.is_solenoidal())
    for (int axis = 0; axis < model.dimension; ++axis)
      definition.load.push_back(
          {p.along(axis), step[axis].with_zero([&](const Symbol& symbol) { return symbol.field() == p; })});
  else
    definition.load = load_of(residual, [](const Integral&, const Symbol&) { return false; });
  if (!model.is_linear_in_velocity()) {
    std::copy_n(newton_start(model).begin(), model.dimension, std::back_inserter(definition.velocity));
    for (int axis = 0; axis < model.dimension; ++axis) definition.iterated.push_back(Symbol::velocity(axis));
  }
  std::copy_n(step.begin(), model.dimension, std::back_inserter(definition.velocity));
  return definition;
}

PressureFormulation::PressureFormulation(const Common& common) : FlowDiscretization(common, define(common)) {
  for (std::size_t index = 0; index < problem().walls.size(); ++index)
    if (const FlowCondition& condition = problem().walls[index].flow; condition.is_open())
      wall_pressures_.add(*common.spaces.scalar, common.spaces.mesh->walls[index], condition.value);
  const Medium mobility = model().drag_tensor().inverse(model().dimension);
  const auto is_given = [](const Expression& part) { return !part.with_zero(&Symbol::is_field).is_zero(); };
  if (is_linear() && mobility.is_diagonal() && std::ranges::none_of(imbalance_of(model()), is_given))
    mobilities_.emplace(std::vector{mobility[0][0], mobility[1][1], mobility[2][2]}, points());
}

Integrals PressureFormulation::in_unknowns(Integrals form) const { return eliminate_velocity(form, model()); }

LinearSystem PressureFormulation::linear_system() const {
  return {.name = "Darcy",
          .structure = LinearSystem::Structure::diffusion,
          .fixed = wall_pressures_.nodes(),
          .has_null_space = has_free_level()};
}

PressureFormulation::Data PressureFormulation::make_data(double time) const {
  Data data{Vector(layout().size()), wall_pressures_.at(time)};
  add_given_inflow(time, data.load);
  double net = layout().communicator().sum(std::reduce(data.load.begin(), data.load.end()));
  for (const Well& well : problem().wells)
    net += sample(well.value, std::array<Point, 1>{}, time, problem().dimension())[0];
  add_data_load(time, data.load);
  layout().sum_shared(data.load);
  if (has_free_level()) spread_net_inflow(net, time, -1, data.load);
  return data;
}

/// With a diagonal K, the velocity -K (grad p + b g) needs no table of its own at the Gauss points.
VectorCoefficient PressureFormulation::velocity_of(const Flow& flow) const {
  if (!mobilities_) return FlowDiscretization::velocity_of(flow);
  const std::vector<Coefficient> mobilities = (*mobilities_)({});
  const Point& gravity = problem().flow.gravity;
  VectorCoefficient velocity;
  for (int axis = 0; axis < problem().dimension(); ++axis) {
    const Coefficient& own = mobilities[axis];
    velocity[axis] = {
        -own.constant,
        KnownField{.space = layout().space(0),
                   .vector = flow.unknowns,
                   .derivative = axis,
                   .addend = gravity[axis] != 0 ? flow.coupling : nullptr,
                   .weight = gravity[axis],
                   .factor = own.is_uniform() ? nullptr : std::get<PointValues>(own.variation).values}};
  }
  return velocity;
}

std::optional<Vector> PressureFormulation::nodal_inflow(const Flow& flow) const {
  Vector outflow(layout().size());
  add_given_inflow(flow.time, outflow);
  std::vector<Term> terms;
  for (int axis = 0; axis < problem().dimension() && model().is_solenoidal(); ++axis)
    terms.push_back({Role::coupling, {0, axis}, {}, flow.velocity[axis]});
  add_moments(terms, layout(), points().per_axis(), outflow);
  layout().sum_shared(outflow);
  if (!model().is_solenoidal()) add_scaled(outflow, 1, field_load(bindings_of(flow)));
  outflow.resize(layout().offset(1));
  scale(outflow, -1);
  return outflow;
}

/// A rounded velocity only moves fluid between the nodes of a cell, while a rounded matrix makes and destroys
/// fluid.
std::optional<Vector> PressureFormulation::accurate_defect(const Flow& flow) const {
  Vector defect = nodal_inflow(flow).value();
  if (problem().is_closed())
    spread_net_inflow(-layout().dot(defect, Vector(defect.size(), 1.0)), flow.time, 1, defect);
  return defect;
}

}  // namespace lapwood
