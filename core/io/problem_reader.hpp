#pragma once

#include "core/io/values.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// A reader that knows the document's parameters and Ra.
ValueReader read_constants(const Node& document);

/// From a document whose keys are checked. Throws InputError.
Problem read_problem(const Node& document);

}  // namespace lapwood
