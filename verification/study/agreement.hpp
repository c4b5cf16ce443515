#pragma once

#include "verification/study/study.hpp"

namespace lapwood {

/// Ranks that were given different work would blend it into one answer. On every rank, these throw InputError
/// unless all ranks have the same lines, or the same case with the same contents in the files that it names.
void require_same_on_all_ranks(const std::string& subject, const std::string& lines);
void require_same_on_all_ranks(const Study& study);

}  // namespace lapwood
