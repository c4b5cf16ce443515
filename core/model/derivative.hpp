#pragma once

#include "core/model/expression.hpp"

namespace lapwood {

/// The exact partial derivative. Where the expression jumps or kinks it is that of the branch taken.
Expression derivative(const Expression& expression, int variable);

}  // namespace lapwood
