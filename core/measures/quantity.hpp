#pragma once

#include "core/model/scalar.hpp"

namespace lapwood {

/// What a number of the results means. Its name is made here, and read back here.
struct Quantity {
  // clang-format off
  enum class Kind {
    transfer_number, transfer_gradient, wall_flux, wall_flow, wall_carried,  // of a scalar, on a wall
    mean, imbalance, max_speed, divergence, error_l2, error_h1,              // of the volume
    scalar, pressure, u, v, w, x, y, z,                                      // at a point
    growth_rate, frequency, stable, critical_rayleigh, bifurcation, parameter,  // of stability and branches
    time, steps, dofs, rayleigh, solute, scale,                               // of the run, and not its result
    other,
  };
  // clang-format on

  /// By which it is converted to SI.
  enum class Unit { none, scalar, flux, flow, velocity, length, pressure, time, rate };

  Kind kind = Kind::other;

  /// The wall, or whatever else tells it from others of its kind.
  std::string which{};
  ScalarNames scalar{};
  std::optional<std::string> probe{};
  bool is_average = false;
  bool is_si = false;
  bool is_uncertainty = false;

  bool operator==(const Quantity&) const = default;

  /// For names that come from outside: a case's checks, stored results.
  static Quantity named(std::string name);
  std::string name() const;
  Unit unit() const;

  /// Whether it is of one of these kinds itself, and not derived from such a one.
  bool is(std::initializer_list<Kind> kinds) const;
  bool is_error_norm() const { return is({Kind::error_l2, Kind::error_h1, Kind::divergence}); }

  /// The same with one more of the flags set.
  Quantity with(bool Quantity::*flag) const;
};

}  // namespace lapwood
