#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/support/types.hpp"

namespace lapwood {

/// A polynomial has two variables, whose exponents may be negative. Equations of state have this form, and as
/// one operation of an expression they cost a hundredth of what their terms and derivatives would.
class Polynomial {
 public:
  struct Term {
    std::array<int, 2> exponents;
    double coefficient;
  };

  explicit Polynomial(std::vector<Term> terms) : terms_(std::move(terms)) {}

  /// Returns the derivative by a variable. It is the same object each time, so that programs compute it once.
  const std::shared_ptr<const Polynomial>& derivative(int variable) const;

  void evaluate(const double* x, const double* y, MutableView values) const;

 private:
  std::vector<Term> terms_;
  mutable std::array<std::shared_ptr<const Polynomial>, 2> derivatives_;
};

}  // namespace lapwood
