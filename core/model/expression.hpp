#pragma once

#include <memory>

#include "core/support/error.hpp"
#include "core/support/types.hpp"

namespace lapwood {

// clang-format off
enum class Operation {
  constant, variable,
  add, subtract, multiply, divide, power, negate,
  less, less_equal, equal, select, min, max, atan2,
  sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh,
  exp, log, sqrt, abs, sign, floor, erf,
};
// clang-format on

/// An immutable function of position and time that can be evaluated and differentiated exactly.
class Expression {
 public:
  /// Variables 0 to 2 are the axes.
  static constexpr int time_variable = 3;

  Expression(double constant = 0);
  static Expression variable(int index);

  /// Folds constants and drops zeros and ones, which keeps derivatives small.
  static Expression apply(Operation operation, std::vector<Expression> arguments);

  Operation operation() const;
  const std::vector<Expression>& arguments() const;
  int depth() const;

  bool is_constant() const { return operation() == Operation::constant; }
  bool is_zero() const { return is_constant() && value() == 0; }
  bool depends_on(int variable) const;

  /// The value of a constant.
  double value() const;

  /// Many points in one call share the cost of walking the expression.
  Vector evaluate(std::span<const Point> points, double time = 0) const;
  double operator()(const Point& point, double time = 0) const { return evaluate({&point, 1}, time)[0]; }

  /// Compares the structure, not the origin.
  bool operator==(const Expression& other) const;

  /// Where the user wrote it, for errors that show only on the mesh.
  const Origin& origin() const;
  Expression with_origin(Origin origin) const;

  /// The same for all copies of one subexpression.
  const void* identity() const { return node_.get(); }

 private:
  struct Node;
  class Tape;
  explicit Expression(Node node);

  std::shared_ptr<const Node> node_;
};

Expression operator+(const Expression& a, const Expression& b);
Expression operator-(const Expression& a, const Expression& b);
Expression operator*(const Expression& a, const Expression& b);
Expression operator/(const Expression& a, const Expression& b);
Expression operator-(const Expression& a);

}  // namespace lapwood
