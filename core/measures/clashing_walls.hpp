#pragma once

#include "core/discretization/discretization.hpp"
#include "core/measures/quantity.hpp"

namespace lapwood {

/// Where two walls with different fixed values meet, the flux grows like 1/r. What crosses either then grows
/// with the logarithm of the nodes, and has no limit.
struct Clash {
  ScalarNames scalar;
  std::string wall;

  /// In words, with the place.
  std::string cause;

  bool spoils(const Quantity& quantity) const;
};

/// One for each wall and scalar, unless the clashes at its ends cancel.
std::vector<Clash> clashing_walls(const Discretization& discretization, double time);

inline constexpr const char* remedy_of_clash =
    "leave an insulated gap between the walls, let their values meet, or give one a finite transfer";

}  // namespace lapwood
