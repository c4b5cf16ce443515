#pragma once

#include <cstdint>

#include "core/equations/state.hpp"

namespace lapwood {

/// A named field is a further field in the scalars' space, such as an eigenmode.
struct NamedField {
  std::string name;
  View nodal;
};

/// NodalFields holds this rank's part of a state for VTK, on cells of the full degree with even nodes.
struct NodalFields {
  struct Field {
    std::string name;
    Vector values;
    int components = 1;
  };

  /// Each point has three coordinates. In 2D the height is the second.
  Vector points;
  std::vector<int> connectivity, offsets;
  std::vector<std::uint8_t> types;

  /// The fields are the scalars, the pressure, the velocity, the derived fields, the head, and any further
  /// ones.
  std::vector<Field> fields;

  /// The rock jumps between cells, so it has one value for each cell, from the cell's centre.
  std::vector<Field> rock;

  /// Each cell has the number of its region, where the names count from 1, or 0 if it lies in none.
  std::vector<int> regions;
  std::vector<std::string> region_names;
};

/// Returns whether the nodal fields include the hydraulic head. A field that the case names so comes first.
bool has_head_field(const Problem& problem);

NodalFields nodal_fields(const Discretization& discretization, const State& state,
                         const std::vector<NamedField>& more = {});

/// Returns the values of a function of the scalars' space at the evenly spaced nodes.
Vector at_even_nodes(const Space& space, View nodal);

/// Adds si.NAME for the scalars, the pressure, the head and the velocity, if the problem has units.
void add_si_fields(const Problem& problem, NodalFields& nodal);

}  // namespace lapwood
