#pragma once

#include <cstdint>

#include "core/mesh/shape.hpp"

namespace lapwood {

/// A Lagrange cell as VTK has it: its type, and its nodes as places in the lattice.
struct VtkCell {
  std::uint8_t type = 0;
  std::vector<int> nodes{};
};

/// Degrees 1 and 2 have types that older readers know as well.
VtkCell vtk_cell(CellShape shape, int degree);

}  // namespace lapwood
