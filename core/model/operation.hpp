#pragma once

#include "core/support/types.hpp"

namespace lapwood {

// clang-format off
enum class Operation {
  constant, variable, lookup, polynomial,
  add, subtract, multiply, divide, power, negate,
  less, less_equal, equal, select, min, max, atan2,
  sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh,
  exp, log, sqrt, abs, sign, floor, erf, erfc,
};
// clang-format on

using Operands = std::array<const double*, 3>;

/// Applies an operation to arrays of operands. This is the one place that gives each operation its meaning.
void compute(Operation operation, const Operands& in, MutableView out);

/// Returns what an operation gives for plain numbers.
double value_of(Operation operation, double a, double b = 0);

}  // namespace lapwood
