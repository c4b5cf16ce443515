#pragma once

#include "backends/sparse/matrix.hpp"
#include "core/algebra/layout.hpp"

namespace lapwood::eigen {

/// An order of elimination for some unknowns on a box, by nested dissection (George 1973): both halves of the
/// box, then the plane between them. It halves the work that minimum degree leaves, and costs nothing to
/// find. In each place the blocks keep their order, so a pressure follows the velocities that give it a
/// pivot.
std::vector<long> dissection_order(const Layout& layout, const sparse::Subset& unknowns);

}  // namespace lapwood::eigen
