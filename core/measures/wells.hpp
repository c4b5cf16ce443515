#pragma once

#include "core/equations/state.hpp"
#include "core/measures/quantities.hpp"

namespace lapwood {

/// A WellFlow says what passes one well, into the domain.
struct WellFlow {
  /// The pressure is that at the top of the screen.
  double pressure = 0, volume = 0, mass = 0;

  /// These hold each scalar's value in the well, and the flow of what the fluid carries of it.
  Vector values{}, carried{};
};

std::vector<WellFlow> well_flows(const Discretization& discretization, const Bindings& bindings);

Quantities well_quantities(const Problem& problem, const std::vector<WellFlow>& flows);

}  // namespace lapwood
