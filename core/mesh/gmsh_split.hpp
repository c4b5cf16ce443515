#pragma once

#include "core/mesh/gmsh_file.hpp"

namespace lapwood {

/// Returns whether a file has prisms, pyramids, or hexahedra among tetrahedra.
bool needs_splitting(const GmshFile& file);

/// Splits all cells into tetrahedra and all quadrilaterals into triangles, with no new nodes. Neighbours and
/// periodic images split a face alike. Throws InputError for an incomplete element of second order.
GmshFile split_into_simplices(GmshFile file);

}  // namespace lapwood
