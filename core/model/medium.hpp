#pragma once

#include "core/model/expression.hpp"

namespace lapwood {

/// Components along the axes in use.
using VectorExpression = std::array<Expression, 3>;

/// A property of the rock: a symmetric tensor, by rows.
struct Medium {
  std::array<VectorExpression, 3> rows;

  /// The same in every direction.
  Medium(const Expression& value = 1);

  bool operator==(const Medium&) const = default;

  const VectorExpression& operator[](int row) const { return rows[row]; }
  bool is_diagonal() const;
  Medium inverse(int dimension) const;

  /// They are all positive if and only if the tensor is positive definite.
  std::vector<Expression> leading_minors(int dimension) const;

  /// The mean of the diagonal.
  Expression mean(int dimension) const;

  /// The entries of the first `dimension` rows and columns, row after row.
  std::vector<Expression> entries(int dimension) const;
};

/// The medium times a vector.
VectorExpression operator*(const Medium& medium, const VectorExpression& vector);

}  // namespace lapwood
