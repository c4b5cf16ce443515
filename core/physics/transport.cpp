// Heat, a solute and each declared field are scalars c that are stored, carried and conducted, with the
// capacity sigma, the diffusivity D and a further flux q:
//   sigma dc/dt + u . grad c + div(-D grad c + q) = s
// A wall lets in a given flux or one in proportion to the difference from an ambient value, or it holds a
// value where fluid enters.
//
// If the density rho varies, the fluid's part of the capacity and the advection are those of its mass, and a
// solute diffuses by rho D. A real fluid carries its enthalpy h and stores its internal energy h - p/rho:
//   phi (rho dh/dt - dp/dt) + rho u . grad h
#include "core/model/derivative.hpp"
#include "core/physics/laws.hpp"

namespace lapwood {

namespace {

/// Where fluid enters, a wall holds the scalar by a transfer of so many times the inflow. That errs as if the
/// wall had moved by D/u over this factor. The inflow of an open wall is an unknown, and Newton's method must
/// cross its zero.
constexpr double penalty_if_given = 1e6, penalty_if_open = 1e3;

/// Returns the unit of pressure as an energy for each volume, over that of heat.
double work_of_pressure(const Problem& problem) {
  const Units& units = problem.units.value();
  return units.pressure / (units.density * units.heat_capacity * units.temperature);
}

}  // namespace

void add_transport(const Problem& problem, Model& model) {
  using enum Constraint::Sign;
  for (int index = 0; const Scalar& scalar : problem.scalars) {
    const Symbol c = Symbol::scalar(index++);
    const Expression carried = scalar.enthalpy.value_or(c), &density = model.density;
    const Expression &porosity = problem.flow.porosity,
                     pressure_rate = Symbol::pressure().along(Symbol::time);
    VectorExpression slope;
    for (int axis = 0; axis < model.dimension; ++axis) slope[axis] = total_derivative(carried, axis);
    Balance& balance = model.balances.emplace_back(
        Balance{.capacity = scalar.capacity,
                .advection = scalar.is_advected ? dot(model.mass_flux(), slope) : 0,
                .flux = scalar.flux - (scalar.names == solute_names ? density : 1) *
                                          (scalar.diffusivity * model.gradient(c)),
                .source = scalar.source,
                .carried = carried});
    if (!scalar.names.is_declared() && scalar.is_advected)
      balance.capacity = balance.capacity + porosity * (density * derivative(carried, c) - 1);
    if (scalar.enthalpy)
      balance.storage = porosity *
                        (density * derivative(carried, Symbol::pressure()) - work_of_pressure(problem)) *
                        pressure_rate;

    constrain(balance.constraints, {"capacity", scalar.capacity, positive});
    for (const Expression& minor : scalar.diffusivity.leading_minors(model.dimension))
      constrain(balance.constraints, {"diffusivity", minor, not_negative});
    constrain(balance.constraints, {"source", scalar.source});
    for (const Expression& component : scalar.flux) constrain(balance.constraints, {"flux", component});

    for (const ScalarCondition& wall : scalar.walls) {
      const std::size_t place = balance.wall_fluxes.size();
      const FlowCondition& flow = problem.walls[place].flow;
      const Expression inflow =
          (flow.is_open() ? penalty_if_open : penalty_if_given) * model.mass_inflow(flow);
      balance.wall_fluxes.push_back(wall.is_neumann() ? wall.value
                                    : wall.is_inflow()
                                        ? max(inflow, 0) * (model.carried_at(c.index, wall.value) - carried)
                                        : wall.transfer * (wall.value - c));
      constrain(balance.constraints, {"flux", wall.value, any, place});
      constrain(balance.constraints, {"transfer coefficient", wall.transfer, not_negative, place});
    }
  }
}

}  // namespace lapwood
