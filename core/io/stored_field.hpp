#pragma once

#include "core/algebra/archive.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// Saves a temperature with its mesh, so that a run on any other mesh can start from it.
void save_stored_field(Archive& archive, const Domain& domain, const Layout& layout,
                       const Vector& temperature);

/// The whole of it, on each rank. Throws std::out_of_range for an archive that makes no sense.
StoredField restore_stored_field(Archive& archive);

}  // namespace lapwood
