#pragma once

#include "core/discretization/discretization.hpp"

namespace lapwood {

struct State {
  double time = 0;

  /// The vector holds the nodal values of one scalar after another.
  Vector scalars{};

  /// The scalars were solved with this flow. In a lagged scheme it is the flow of earlier values.
  Flow flow{};

  /// The rate is dc/dt as the time scheme approximates it. It is empty in a steady state.
  Vector rate{};

  /// The weight is the derivative of the rate by the scalars. It is zero in a steady state.
  double rate_weight = 0;
};

/// The time derivative is a backward difference, dc/dt = weight c - history. The default is a steady state.
struct TimeDerivative {
  double weight = 0;
  std::optional<Vector> history{};

  /// This is the history of the fields whose rates the flow needs. See Flow::history.
  SharedVector history_of_flow{};

  /// Returns the flow with this derivative, as the start of a solve.
  Flow applied_to(Flow flow) const;

  Vector rate_at(View scalars) const;
};

/// Returns the fields of a state, for integrals and evaluators. It copies the scalars and their rate.
Bindings bindings_of(const Discretization& discretization, const State& state);

/// Returns a copy of the nodal velocity, which is empty if the formulation eliminates it.
Vector velocity_of(const Discretization& discretization, const State& state);

/// Saves or restores each scalar under its own name, as in "state.temperature".
void serialize_scalars(Archive& archive, const std::string& name, const Discretization& discretization,
                       Vector& scalars);
void serialize_state(Archive& archive, const Discretization& discretization, State& state);

}  // namespace lapwood
