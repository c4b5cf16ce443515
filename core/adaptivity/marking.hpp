#pragma once

#include "core/support/types.hpp"

namespace lapwood {

/// The fewest items that have this share of the sum (Doerfler 1996), and those that are all but as large as
/// the last, so that round-off breaks no symmetry. Empty if the items that cannot be refined have most of it.
std::vector<Index> bulk_of(View errors, double share, const std::vector<bool>& can_be_refined);

}  // namespace lapwood
