#pragma once

#include "core/support/error.hpp"
#include "core/support/types.hpp"

namespace lapwood {

/// What one unit of the dimensionless equations is in SI. The default is a case that has no units.
struct Units {
  double length = 1;
  double time = 1;
  double velocity = 1;
  double pressure = 1;

  /// The temperatures that count as 0 and as 1 are `cold` and `cold + temperature`.
  double cold = 0;
  double temperature = 1;
  /// Only labels depend on it.
  std::string degrees = "°C";

  /// Likewise for the concentration.
  double fresh = 0;
  double concentration = 1;

  /// The reference medium and fluid. The capacity is the rock's for the first scalar, over the fluid's.
  double permeability = 1;
  double conductivity = 1;
  double capacity = 1;
  double viscosity = 1;
  double density = 1;
  double heat_capacity = 1;
  bool is_si = false;
  /// Whether the reference medium is another than `physical.means: sampled` gives.
  bool differs_from_samples = false;

  bool operator==(const Units&) const = default;

  CaseUnits of_case() const { return {length, time, is_si}; }
  double heat_flux() const { return conductivity * temperature / length; }
};

}  // namespace lapwood
