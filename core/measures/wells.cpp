#include "core/measures/wells.hpp"

#include "core/algebra/vectors.hpp"
#include "core/model/derivative.hpp"

namespace lapwood {
namespace {

/// Returns the value of a scalar at which the fluid in a well carries the given amount.
double value_that_carries(const Model& model, int scalar, double amount, const Point& top, double pressure) {
  // An enthalpy is nearly linear in the temperature, so Newton's method is at round-off after these steps.
  constexpr int steps = 5;

  if (model.carried_excess(scalar).is_zero()) return amount;
  Parameter value(amount);
  const Expression carried = model.carried_at(scalar, Symbol(value), pressure);
  const Expression step = (carried - amount) / derivative(carried, Symbol(value));
  for (int count = 0; count < steps; ++count) value.set(value.value() - step(top));
  return value.value();
}

/// Returns the volume, the mass and the amount of each scalar that all parts of a well bring in.
Vector inflows_of(const Discretization& discretization, const Bindings& bindings, std::size_t well) {
  const Model& model = discretization.model();
  Vector sums(2 + model.balances.size());
  for (std::size_t index = 0; index < model.features.size(); ++index) {
    const Feature& part = model.features[index];
    if (part.well != well) continue;
    std::vector integrands{part.fluid_source / model.density, part.fluid_source};
    for (std::size_t scalar = 0; scalar < model.balances.size(); ++scalar)
      integrands.push_back(model.balances[scalar].advection.is_zero()
                               ? 0
                               : part.balances[scalar].source +
                                     part.fluid_source * model.balances[scalar].carried);
    add_scaled(sums, 1,
               discretization.over(discretization.feature(index)).integrals_of(integrands, bindings));
  }
  return sums;
}

}  // namespace

std::vector<WellFlow> well_flows(const Discretization& discretization, const Bindings& bindings) {
  const Model& model = discretization.model();
  std::vector<WellFlow> flows;
  for (std::size_t index = 0; const Well& well : discretization.problem().wells) {
    const Feature& feature = model.features[index];
    const Vector sums = inflows_of(discretization, bindings, index++);
    WellFlow& flow =
        flows.emplace_back(WellFlow{bindings[feature.unknowns[0].symbol].constant, sums[0], sums[1]});
    flow.carried.assign(sums.begin() + 2, sums.end());
    for (int scalar = 0; const Balance& balance : feature.balances)
      flow.values.push_back(value_that_carries(model, scalar++, bindings[balance.carried.symbol()].constant,
                                               well.screen[0], flow.pressure));
  }
  return flows;
}

Quantities well_quantities(const Problem& problem, const std::vector<WellFlow>& flows) {
  using enum Quantity::Kind;
  Quantities quantities;
  for (std::size_t index = 0; const WellFlow& flow : flows) {
    const std::string& name = problem.wells[index++].name;
    const auto set = [&](Quantity::Kind kind, double value, const ScalarNames& names = {}) {
      quantities.set({.kind = kind, .scalar = names, .well = name}, value);
    };
    for (std::size_t i = 0; i < flow.values.size(); ++i)
      set(scalar, flow.values[i], problem.scalars[i].names);
    set(pressure, flow.pressure);
    if (problem.heads) set(head, problem.heads->head_of(flow.pressure).value());
    set(well_rate, flow.volume);
    if (problem.units) set(well_mass_rate, flow.mass);
    for (std::size_t i = 0; const Scalar& each : problem.scalars)
      set(well_flow, flow.carried[i++] - each.units.carried_from * flow.mass, each.names);
  }
  return quantities;
}

}  // namespace lapwood
