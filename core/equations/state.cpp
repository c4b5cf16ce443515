#include "core/equations/state.hpp"

#include "core/algebra/vectors.hpp"

namespace lapwood {

Vector TimeDerivative::rate_at(View scalars) const {
  return combination(weight, scalars, -1, history.value());
}

Flow TimeDerivative::applied_to(Flow flow) const {
  flow.rate_weight = history_of_flow ? weight : 0;
  flow.history = history_of_flow;
  return flow;
}

Bindings bindings_of(const Discretization& discretization, const State& state) {
  return discretization.bindings_of(state.flow, state.time, share(state.scalars),
                                    state.rate_weight != 0 ? share(state.rate) : nullptr);
}

Vector velocity_of(const Discretization& discretization, const State& state) {
  const View velocity = discretization.flow().nodal_velocity(state.flow);
  return {velocity.begin(), velocity.end()};
}

void serialize_scalars(Archive& archive, const std::string& name, const Discretization& discretization,
                       Vector& scalars) {
  const Layout& layout = discretization.layout();
  scalars.resize(layout.size());
  for (int block = 0; block < layout.blocks(); ++block) {
    const MutableView own = layout.mutable_block(scalars, block);
    Vector nodal(own.begin(), own.end());
    archive.field(name + "." + discretization.problem().scalars[block].names.stored(),
                  discretization.spaces().nodes, nodal);
    copy(nodal, own);
  }
}

void serialize_state(Archive& archive, const Discretization& discretization, State& state) {
  archive.number("state.time", state.time);
  serialize_scalars(archive, "state", discretization, state.scalars);
  discretization.flow().serialize(archive, "state.flow", state.flow);
  if (!state.flow.unknowns) throw std::out_of_range("state.flow");
  archive.number("state.rate_weight", state.rate_weight);
  if (state.rate_weight != 0) archive.field("state.rate", discretization.layout(), state.rate);
}

}  // namespace lapwood
