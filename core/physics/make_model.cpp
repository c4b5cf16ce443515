#include "core/physics/make_model.hpp"

#include <utility>
#include "core/model/derivative.hpp"
#include "core/physics/laws.hpp"

namespace lapwood {

namespace {

std::vector<Expression> terms_of(const Balance& balance) {
  std::vector<Expression> terms = balance.wall_fluxes;
  terms.insert(terms.end(),
               {balance.capacity, balance.source, balance.flux[0], balance.flux[1], balance.flux[2]});
  return terms;
}

/// Plain transport has a flux that is linear in the scalar's gradient, with a diffusivity that may depend on
/// the velocity, and wall fluxes that are linear in its value.
bool is_plain_transport(const Model& model, int scalar) {
  const Balance& balance = model.balances[scalar];
  const Symbol own = Symbol::scalar(scalar);
  const auto names_more_than_velocity = [](const Expression& entry) {
    return at_rest(entry).depends_on_fields();
  };
  const auto is_more_than_diffusion = [&](const Expression& flux) {
    return !flux.with_zero([&](const Symbol& symbol) { return symbol.field() == own && !symbol.is_value(); })
                .is_zero();
  };
  const auto is_more_than_transfer = [&](const Expression& flux) {
    return (derivative(flux, own) + flux.with_zero([&](const Symbol& symbol) { return symbol == own; }))
        .depends_on_fields();
  };
  return !balance.capacity.depends_on_fields() && !balance.source.depends_on_fields() &&
         std::ranges::none_of(model.diffusivity(scalar).entries(model.dimension), names_more_than_velocity) &&
         std::ranges::none_of(balance.flux, is_more_than_diffusion) &&
         std::ranges::none_of(balance.wall_fluxes, is_more_than_transfer);
}

bool names_velocity_gradient(const Expression& expression) {
  return std::ranges::any_of(expression.symbols(), [](const Symbol& symbol) {
    return symbol.kind == Symbol::Kind::velocity && !symbol.is_value();
  });
}

/// A force that depends on the velocity is a drag, and the formulations look for that dependence there alone.
void move_drag_out_of_force(Momentum& momentum) {
  for (int axis = 0; axis < 3; ++axis) {
    if (!momentum.force[axis].depends_on(Symbol::Kind::velocity)) continue;
    const Expression whole = std::exchange(momentum.force[axis], at_rest(momentum.force[axis]));
    const auto is_buoyancy = [](const Symbol& symbol) { return symbol == Symbol::buoyancy(); };
    momentum.drag[axis] = momentum.drag[axis] + (momentum.force[axis] - whole).with_zero(is_buoyancy);
  }
}

}  // namespace

const Law* find_law(const Problem& problem, Law::Function function) {
  const auto found = std::ranges::find(problem.laws, function, &Law::add_terms);
  return found != problem.laws.end() ? &*found : nullptr;
}

Model steady_part_of(Model model) {
  model.fluid_storage = 0;
  for (Balance& balance : model.balances) balance.storage = 0;
  return model;
}

Model make_model(const Problem& problem) {
  Model model{problem.dimension(), problem.domain.extrusion.is_axisymmetric};
  add_darcy(problem, model);
  add_continuity(problem, model);
  add_transport(problem, model);
  for (const Law& law : problem.laws) law.add_terms(problem, law, model);
  add_buoyancy(problem, model);
  move_drag_out_of_force(model.momentum);

  for (std::size_t well = 0; well < problem.wells.size(); ++well) add_well(problem, well, model);
  for (const Fault& fault : problem.faults) add_fault(problem, fault, model);
  for (std::size_t well = 0; well < problem.wells.size(); ++well)
    for (const Fault& fault : problem.faults) add_junction(problem, well, fault, model);
  for (const Limit& limit : problem.limits)
    constrain(model.balances.empty() ? model.momentum.constraints : model.balances[0].constraints,
              {"coefficient", limit.value, Constraint::Sign::not_negative});
  const Momentum& momentum = model.momentum;
  std::vector terms{momentum.capacity, model.stress_coefficient(), model.density};
  for (const VectorExpression& part : {momentum.advection, momentum.drag, momentum.force})
    std::ranges::copy(part, std::back_inserter(terms));
  for (int scalar = 0; scalar < std::ssize(model.balances); ++scalar) {
    model.has_coupled_scalars |= !is_plain_transport(model, scalar) || !model.features.empty();
    std::ranges::copy(terms_of(model.balances[scalar]), std::back_inserter(terms));
  }
  model.names_pressure = std::ranges::any_of(terms, [](const Expression& term) {
    return term.depends_on(Symbol::Kind::pressure) &&
           std::ranges::count(term.symbols(), Symbol::pressure()) > 0;
  });
  model.needs_velocity_field = model.has_stress() || model.has_inertia() ||
                               std::ranges::any_of(terms, names_velocity_gradient) ||
                               std::ranges::any_of(problem.outputs(), names_velocity_gradient);
  return model;
}

bool needs_whole_velocity(const Problem& problem) {
  const auto gives_velocity = [](const WallConditions& wall) {
    return wall.flow.kind == FlowCondition::Kind::velocity;
  };
  return std::ranges::any_of(problem.walls, gives_velocity) || make_model(problem).needs_velocity_field;
}

}  // namespace lapwood
