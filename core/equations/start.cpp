#include "core/equations/start.hpp"

#include <fmt/format.h>
#include "core/algebra/vectors.hpp"
#include "core/equations/held_flow.hpp"
#include "core/model/derivative.hpp"

namespace lapwood {
namespace {

/// Returns the L2 projection of a formula, weighted by the capacity so that the stored amount is kept.
Vector project(Equations& equations, int block, const Expression& formula) {
  const Discretization& discretization = equations.discretization();
  const Layout& nodes = discretization.spaces().nodes;
  // A constant is its own projection.
  Vector nodal(nodes.size(), formula.is_uniform() ? formula.value() : 0.0);
  if (formula.is_uniform()) return nodal;
  Vector moments(nodes.size());
  const Model& model = equations.model();
  // The capacity is that of the mass matrix, in which a real fluid that expands takes its enthalpy along.
  const Expression expansion = derivative(model.fluid_storage, Symbol::scalar(block).along(Symbol::time));
  const Expression capacity = equations.problem().at_typical_state(model.balances[block].capacity +
                                                                   model.carried_excess(block) * expansion);
  discretization.over().add_moments((capacity * formula).with_origin(formula.origin()), {}, *nodes.space(0),
                                    moments);
  nodes.sum_shared(moments);
  const auto solver = equations.backend().make_solver({"projection"});
  solver->prepare(equations.transport(block).mass());
  // An error above round-off would break the symmetry of the start, and so change the choice of the branch.
  constexpr double round_off = 1e-14;
  solver->solve(moments, nodal, {.relative = round_off});
  return nodal;
}

State zero_state(const Equations& equations) {
  State state{.scalars = Vector(equations.layout().size())};
  equations.move_to_time(state, 0);
  return state;
}

/// Sets the scalars that are not held to conduction with the coefficients of the typical state. That has no
/// steep gradient at a wall, as a uniform start would.
void guess_conduction(Equations& equations, State& state, const std::vector<bool>& is_held) {
  const Layout& layout = equations.layout();
  const SharedVector typical = share(layout.by_block([&](int block) {
    return Vector(layout.space(0)->size(), equations.problem().scalars[block].typical);
  }));
  for (int block = 0; block < layout.blocks(); ++block)
    if (!is_held[block]) copy(layout.block(*typical, block), layout.mutable_block(state.scalars, block));
  equations.move_to_time(state, 0);
  State guess = state;
  try {
    for (int block = 0; block < layout.blocks(); ++block)
      if (!is_held[block]) equations.transport(block).solve(guess, {}, {.scalars = typical});
    equations.free_levels().restore(guess.scalars);
    equations.residual(guess);
    state = std::move(guess);
  } catch (const SolveError&) {
    // The typical values are the guess then.
  }
}

/// Sets the scalars that are not held to conduction.
void conduct(Equations& equations, State& state, const std::vector<bool>& is_held) {
  if (std::ranges::count(is_held, false) == 0) return;
  if (equations.has_plain_transport()) {
    for (int block = 0; block < equations.layout().blocks(); ++block)
      if (!is_held[block]) equations.transport(block).solve(state, {});
    return;
  }
  guess_conduction(equations, state, is_held);
  solve_in_held_flow(equations, state, {}, is_held);
}

}  // namespace

State conduction_state(Equations& equations) {
  State state = zero_state(equations);
  // A scalar that only entering fluid fixes has no state of conduction, and starts from its typical value.
  std::vector<bool> is_held;
  for (int block = 0; const Scalar& scalar : equations.problem().scalars) {
    is_held.push_back(!scalar.is_fixed_at_rest() && !scalar.is_pure_neumann());
    if (is_held.back())
      std::ranges::fill(equations.layout().mutable_block(state.scalars, block), scalar.typical);
    ++block;
  }
  conduct(equations, state, is_held);
  return state;
}

State initial_state(Equations& equations) {
  const Discretization& discretization = equations.discretization();
  State state = zero_state(equations);
  const Layout& layout = equations.layout();
  const bool is_steady = discretization.method().is_steady;
  std::vector<bool> is_given;
  for (int block = 0; const Scalar& scalar : equations.problem().scalars) {
    const MutableView nodal = layout.mutable_block(state.scalars, block);
    is_given.push_back(scalar.start.stored || scalar.start.formula ||
                       (!scalar.is_fixed_at_rest() && !(is_steady && scalar.is_pure_neumann())));
    if (scalar.start.stored)
      copy(discretization.stored_start(scalar), nodal);
    else if (is_given.back())
      copy(project(equations, block, scalar.start.formula.value_or(scalar.mean.value_or(0))), nodal);
    ++block;
  }
  try {
    conduct(equations, state, is_given);
  } catch (const StateOutOfRange& error) {
    if (!is_steady)
      throw SolveError(
          fmt::format("the default start is the steady state of conduction, but none was found; give each "
                      "field a start under 'initial'. The cause is that {}",
                      error.what()));
  }
  for (int block = 0; const Scalar& scalar : equations.problem().scalars) {
    if (scalar.start.noise > 0)
      add_scaled(layout.mutable_block(state.scalars, block),
                 scalar.start.noise *
                     (scalar.names.is_declared() && scalar.typical != 0 ? std::abs(scalar.typical) : 1),
                 discretization.spaces().nodes.noise(scalar.start.seed + block));
    ++block;
  }
  equations.free_levels().restore(state.scalars);
  equations.move_to_time(state, 0);
  return state;
}

}  // namespace lapwood
