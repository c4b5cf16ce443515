#pragma once

#include <memory>

#include "core/model/grid.hpp"
#include "core/support/error.hpp"

namespace lapwood {

// clang-format off
enum class Operation {
  constant, variable, lookup,
  add, subtract, multiply, divide, power, negate,
  less, less_equal, equal, select, min, max, atan2,
  sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh,
  exp, log, sqrt, abs, sign, floor, erf,
};
// clang-format on

/// An immutable function of position, time and the fields of a state, that can be evaluated and
/// differentiated exactly.
class Expression {
 public:
  /// Variables 0 to 2 are the axes.
  static constexpr int time_variable = 3;

  /// The zone of the cell, which tells the regions of a mesh apart.
  static constexpr int zone_variable = 4;

  /// The fields follow: the components of the velocity, then the scalars.
  static constexpr int first_field = 5;
  static constexpr int velocity_variable(int axis) { return first_field + axis; }
  static constexpr int scalar_variable(int index) { return first_field + 3 + index; }

  Expression(double constant = 0);
  static Expression variable(int index);

  /// Folds constants and drops zeros and ones, which keeps derivatives small.
  static Expression apply(Operation operation, std::vector<Expression> arguments);

  /// A grid's value at these coordinates, or its derivative along the axes whose bits are set.
  static Expression lookup(std::shared_ptr<const Grid> grid, std::vector<Expression> coordinates,
                           unsigned slopes = 0);

  /// The derivative of a lookup with respect to one of its coordinates.
  Expression lookup_slope(int axis) const;

  /// Whether any of its operations may jump in space.
  bool may_jump() const;

  /// Expressions that are constant but where this operation, given smooth arguments, may jump.
  std::vector<Expression> switches() const;

  Operation operation() const;
  const std::vector<Expression>& arguments() const;
  int depth() const;

  bool is_constant() const { return operation() == Operation::constant; }
  bool is_zero() const { return is_constant() && value() == 0; }
  bool depends_on(int variable) const;
  bool depends_only_on(int variable) const;
  /// On any from this variable on.
  bool depends_on_fields(int first = first_field) const;
  bool depends_on_position() const { return depends_on(0) || depends_on(1) || depends_on(2); }

  /// The value of a constant.
  double value() const;
  /// That of a lookup; otherwise null.
  const Grid* grid() const;

  /// Many points in one call share the cost of walking the expression. With no zones all are in zone 0.
  /// Each field has a value for each point; those that are left out are zero.
  Vector evaluate(std::span<const Point> points, double time = 0, std::span<const int> zones = {},
                  std::span<const Vector> fields = {}) const;
  double operator()(const Point& point, double time = 0) const { return evaluate({&point, 1}, time)[0]; }

  /// With these in place of the first fields.
  Expression with_fields(const std::vector<Expression>& fields) const;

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

/// What an operation gives for plain numbers.
double value_of(Operation operation, double a, double b = 0);

/// Each once, and after its arguments. The last is the expression itself.
std::vector<Expression> subexpressions(const Expression& expression);

Expression operator+(const Expression& a, const Expression& b);
Expression operator-(const Expression& a, const Expression& b);
Expression operator*(const Expression& a, const Expression& b);
Expression operator/(const Expression& a, const Expression& b);
Expression operator-(const Expression& a);

}  // namespace lapwood
