#pragma once

#include "core/support/error.hpp"
#include "core/support/types.hpp"

namespace lapwood {

/// These are the SI values of the units of the dimensionless equations. The defaults suit a case without SI.
struct Units {
  double length = 1;
  double time = 1;
  double velocity = 1;
  double pressure = 1;

  /// The temperatures that count as 0 and as 1 are `cold` and `cold + temperature`.
  double cold = 0;
  double temperature = 1;
  /// Only labels depend on the unit of temperature.
  std::string degrees = "°C";

  /// The concentrations that count as 0 and as 1 are `fresh` and `fresh + concentration`.
  double fresh = 0;
  double concentration = 1;

  /// These describe the reference rock and fluid. The capacity is the rock's over the fluid's, for scalar 0.
  double permeability = 1;
  double conductivity = 1;
  double capacity = 1;
  double viscosity = 1;
  double density = 1;
  double heat_capacity = 1;
  double gravity = 1;
  bool is_si = false;
  /// This is set if the reference rock differs from the one that `physical.means: sampled` gives.
  bool differs_from_samples = false;

  bool operator==(const Units&) const = default;

  CaseUnits of_case() const { return {length, time, is_si}; }
  double heat_flux() const { return conductivity * temperature / length; }
};

}  // namespace lapwood
