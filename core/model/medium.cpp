#include "core/model/medium.hpp"

namespace lapwood {
namespace {

/// With the unit entry in place of the third axis that 2D lacks.
Expression cofactor(const Medium& medium, int dimension, int row, int column) {
  const auto entry = [&](int i, int j) {
    i %= 3;
    j %= 3;
    return i < dimension && j < dimension ? medium[i][j] : Expression(i == j ? 1 : 0);
  };
  return entry(row + 1, column + 1) * entry(row + 2, column + 2) -
         entry(row + 1, column + 2) * entry(row + 2, column + 1);
}

Expression determinant(const Medium& medium, int dimension) {
  Expression sum;
  for (int column = 0; column < dimension; ++column)
    sum = sum + medium[0][column] * cofactor(medium, dimension, 0, column);
  return sum.with_origin(medium[0][0].origin());
}

}  // namespace

Medium::Medium(const Expression& value) {
  for (int axis = 0; axis < 3; ++axis) rows[axis][axis] = value;
}

bool Medium::is_diagonal() const {
  return rows[0][1].is_zero() && rows[0][2].is_zero() && rows[1][2].is_zero();
}

Medium Medium::inverse(int dimension) const {
  Medium inverse;
  const Expression whole = determinant(*this, dimension);
  for (int i = 0; i < dimension; ++i)
    for (int j = i; j < dimension; ++j) {
      const Expression entry = !is_diagonal() ? cofactor(*this, dimension, i, j) / whole
                               : i == j       ? 1 / rows[i][i]
                                              : 0;
      inverse.rows[i][j] = inverse.rows[j][i] = entry.with_origin(rows[i][i].origin());
    }
  return inverse;
}

std::vector<Expression> Medium::leading_minors(int dimension) const {
  std::vector<Expression> minors{rows[0][0]};
  for (int axis = 1; axis < dimension; ++axis) {
    const Expression next = is_diagonal() ? rows[axis][axis] : determinant(*this, axis + 1);
    if (!(next == minors.back())) minors.push_back(next);
  }
  return minors;
}

Expression Medium::mean(int dimension) const {
  if (is_diagonal() && leading_minors(dimension).size() == 1) return rows[0][0];
  Expression sum;
  for (int axis = 0; axis < dimension; ++axis) sum = sum + rows[axis][axis] / dimension;
  return sum;
}

std::vector<Expression> Medium::entries(int dimension) const {
  std::vector<Expression> all;
  for (int row = 0; row < dimension; ++row)
    all.insert(all.end(), rows[row].begin(), rows[row].begin() + dimension);
  return all;
}

VectorExpression operator*(const Medium& medium, const VectorExpression& vector) {
  VectorExpression product;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j) product[i] = product[i] + medium[i][j] * vector[j];
  return product;
}

}  // namespace lapwood
