#pragma once

#include <cstdint>

#include "core/equations/state.hpp"

namespace lapwood {

/// A further field in the scalars' space, such as an eigenmode.
struct NamedField {
  std::string name;
  View nodal;
};

/// This rank's part of a state as VTK has it: on cells of the full degree, with evenly spaced nodes.
struct NodalFields {
  struct Field {
    std::string name;
    Vector values;
    int components = 1;
  };

  /// Three numbers each. In 2D the height is the second.
  Vector points;
  std::vector<int> connectivity, offsets;
  std::vector<std::uint8_t> types;

  /// The scalars, the pressure, the velocity, and the further ones.
  std::vector<Field> fields;
};

NodalFields nodal_fields(const Discretization& discretization, const State& state,
                         const std::vector<NamedField>& more = {});

/// A function of the scalars' space at the same nodes.
Vector at_even_nodes(const Space& space, View nodal);

/// Adds si.NAME for the scalars, the pressure and the velocity, if the problem has units.
void add_si_fields(const Problem& problem, NodalFields& nodal);

}  // namespace lapwood
