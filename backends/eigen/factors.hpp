#pragma once

#include "backends/sparse/matrix.hpp"

namespace lapwood::eigen {

/// Factors stand for the inverse of a matrix. Later matrices must have the pattern of the first, whose
/// analysis they share.
class Factors {
 public:
  Factors() = default;
  Factors(const Factors&) = delete;
  Factors& operator=(const Factors&) = delete;
  virtual ~Factors() = default;

  /// Returns false if the method does not suit the matrix.
  virtual bool factorise(const sparse::Matrix& matrix) = 0;
  virtual void solve(View b, MutableView x) = 0;
};

}  // namespace lapwood::eigen
