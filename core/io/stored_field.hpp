#pragma once

#include "core/algebra/archive.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// Saves the scalars with their mesh, so that a run on any other mesh can start from them.
void save_stored_fields(Archive& archive, const Problem& problem, const Layout& layout, View scalars);

/// This rank's piece of one, which it reads without the others; without a space if the run had no such
/// scalar. Throws std::out_of_range for an archive that makes no sense.
StoredField restore_stored_field(Archive& archive, const ScalarNames& names);

}  // namespace lapwood
