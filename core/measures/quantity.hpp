#pragma once

#include "core/model/scalar.hpp"

namespace lapwood {

/// A Quantity says what a number of the results means. Its name is both made and parsed here.
struct Quantity {
  // clang-format off
  enum class Kind {
    transfer_number, transfer_gradient, wall_flux, wall_flow, wall_carried,  // of a scalar, on a wall
    volume_flow, mass_flow,                                                  // of the fluid, on a wall
    well_rate, well_mass_rate, well_flow,                                    // of a well
    storage, production, volume_storage, mass_storage, water_imbalance,      // of a budget
    mean, imbalance, max_speed, divergence, error_l2, error_h1, integral,    // of the volume
    scalar, pressure, head, u, v, w, x, y, z,                                // at a point
    growth_rate, frequency, stable, critical_rayleigh, bifurcation, parameter,  // of stability and branches
    time, steps, dofs, rayleigh, solute, scale,                               // of the run, and not its result
    other,
  };
  // clang-format on

  /// The unit decides how a quantity is converted to SI. One that is `as_given` is in the case's own units
  /// already.
  enum class Unit {
    none,
    scalar,
    flux,
    flow,
    volume_flow,
    mass_flow,
    velocity,
    length,
    pressure,
    time,
    rate,
    as_given
  };

  Kind kind = Kind::other;

  /// This names the wall, or whatever else tells the quantity from others of its kind.
  std::string which{};
  ScalarNames scalar{};
  std::optional<std::string> probe{}, well{};
  bool is_average = false;
  bool is_si = false;
  bool is_uncertainty = false;

  bool operator==(const Quantity&) const = default;

  /// Parses a name that comes from outside, such as from a case's checks or from stored results.
  static Quantity named(std::string name);
  std::string name() const;
  Unit unit() const;

  /// Tells whether the quantity has one of these kinds, and is no average, SI value or uncertainty.
  bool is(std::initializer_list<Kind> kinds) const;
  bool is_error_norm() const { return is({Kind::error_l2, Kind::error_h1, Kind::divergence}); }

  /// Returns a copy with one more of the flags set.
  Quantity with(bool Quantity::*flag) const;
};

}  // namespace lapwood
