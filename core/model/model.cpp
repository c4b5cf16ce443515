#include "core/model/model.hpp"

#include "core/model/derivative.hpp"

namespace lapwood {
namespace {

Medium jacobian(const VectorExpression& function, const VectorExpression& variables, int dimension) {
  Medium tensor;
  for (int a = 0; a < dimension; ++a)
    for (int b = 0; b < dimension; ++b) tensor.rows[a][b] = derivative(function[a], variables[b].symbol());
  return tensor;
}

bool any_depends_on(std::span<const Expression> expressions, Symbol::Kind kind) {
  return std::ranges::any_of(expressions, [&](const Expression& each) { return each.depends_on(kind); });
}

}  // namespace

void constrain(std::vector<Constraint>& list, Constraint constraint) {
  if (constraint.value.depends_on_fields()) list.push_back(std::move(constraint));
}

VectorExpression Model::velocity() const {
  VectorExpression vector;
  for (int axis = 0; axis < dimension; ++axis) vector[axis] = Symbol::velocity(axis);
  return vector;
}

VectorExpression Model::gradient(const Symbol& field) const {
  VectorExpression vector;
  for (int axis = 0; axis < dimension; ++axis) vector[axis] = field.along(axis);
  return vector;
}

Expression Model::divergence(const VectorExpression& vector) const {
  Expression sum = curvature() * vector[0];
  for (int axis = 0; axis < dimension; ++axis) sum = sum + total_derivative(vector[axis], axis);
  return sum;
}

VectorExpression Model::normal() const {
  VectorExpression normal = wall_normal();
  if (dimension == 2) normal[2] = 0;
  return normal;
}

Expression Model::mass_inflow(const FlowCondition& wall) const {
  return density * (wall.is_open() ? -dot(velocity(), wall_normal()) : wall.inflow());
}

Expression Model::carried_excess(int scalar) const {
  const Balance& balance = balances[scalar];
  return balance.carried == Symbol::scalar(scalar) || balance.advection.is_zero()
             ? 0
             : balance.carried - Symbol::scalar(scalar);
}

Expression Model::carried_at(int scalar, const Expression& value, const Expression& pressure) const {
  return balances[scalar].carried.substituted([&](const Symbol& symbol) -> std::optional<Expression> {
    if (symbol == Symbol::scalar(scalar)) return value;
    return symbol == Symbol::pressure() ? std::optional(pressure) : std::nullopt;
  });
}

bool Model::stores_pressure() const {
  return std::ranges::count(fluid_storage.symbols(), Symbol::pressure().along(Symbol::time)) > 0;
}

Medium Model::drag_tensor() const { return jacobian(momentum.drag, velocity(), dimension); }

Medium Model::mobility_at_rest() const {
  Medium drag = drag_tensor();
  for (VectorExpression& row : drag.rows) std::ranges::transform(row, row.begin(), at_rest);
  return drag.inverse(dimension);
}

Expression Model::stress_coefficient() const {
  return derivative(momentum.stress[0][0], Symbol::velocity(0).along(0));
}

Medium Model::diffusivity(int scalar) const {
  return jacobian(VectorExpression{} - balances[scalar].flux, gradient(Symbol::scalar(scalar)), dimension);
}

bool Model::has_pointwise_drag() const {
  // A flow that is not solenoidal is found by Newton's method on the pressure, whose value it may then name.
  const auto is_pointwise = [&](const Expression& part) {
    return std::ranges::none_of(part.symbols(), [&](const Symbol& symbol) {
      return (symbol.kind == Symbol::Kind::pressure && (is_solenoidal() || !symbol.is_value())) ||
             (symbol.kind == Symbol::Kind::velocity && !symbol.is_value());
    });
  };
  return std::ranges::all_of(momentum.advection, &Expression::is_zero) && is_pointwise(momentum.capacity) &&
         !momentum.capacity.depends_on(Symbol::Kind::velocity) &&
         std::ranges::all_of(momentum.drag, is_pointwise) &&
         std::ranges::all_of(momentum.force, is_pointwise) && is_pointwise(stress_coefficient()) &&
         !stress_coefficient().depends_on(Symbol::Kind::velocity);
}

bool Model::is_linear_in_velocity() const {
  return has_pointwise_drag() && !any_depends_on(drag_tensor().entries(dimension), Symbol::Kind::velocity);
}

bool Model::scalars_act_on_flow() const {
  const auto depends = [](const VectorExpression& part) {
    return any_depends_on(part, Symbol::Kind::scalar);
  };
  return depends({momentum.capacity, density, fluid_storage}) || depends(momentum.advection) ||
         depends(momentum.drag) || depends(momentum.force) || std::ranges::any_of(momentum.stress, depends);
}

bool Model::has_maximum_principle(int scalar) const {
  const bool has_enthalpy = !carried_excess(scalar).is_zero();
  const auto is_own_derivative = [&](const Symbol& symbol) {
    return symbol.field() == Symbol::scalar(scalar) && !symbol.is_value();
  };
  const Balance& balance = balances[scalar];
  return std::ranges::all_of(
      std::array{has_enthalpy ? 0 : balance.advection, balance.source, balance.flux[0], balance.flux[1],
                 balance.flux[2]},
      [&](const Expression& part) { return part.with_zero(is_own_derivative).is_zero(); });
}

Expression Model::scalar_residual(int scalar) const {
  const Balance& balance = balances[scalar];
  return balance.capacity * Symbol::scalar(scalar).along(Symbol::time) + balance.storage + balance.advection +
         divergence(balance.flux) - balance.source;
}

Expression Model::momentum_residual(int axis) const {
  return momentum.capacity * Symbol::velocity(axis).along(Symbol::time) + momentum.advection[axis] +
         momentum.drag[axis] + Symbol::pressure().along(axis) - divergence(momentum.stress[axis]) +
         (axis == 0 ? hoop_force() : 0) - momentum.force[axis];
}

Expression at_rest(const Expression& expression) {
  return expression.with_zero([](const Symbol& symbol) { return symbol.kind == Symbol::Kind::velocity; });
}

}  // namespace lapwood
