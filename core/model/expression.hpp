#pragma once

#include <functional>
#include <memory>

#include "core/model/grid.hpp"
#include "core/model/operation.hpp"
#include "core/model/polynomial.hpp"
#include "core/model/symbol.hpp"
#include "core/support/error.hpp"

namespace lapwood {

/// An expression is an immutable function of symbols, which can be evaluated and differentiated exactly.
class Expression {
 public:
  /// The coordinates 0 to 2 are the axes. The zone of a cell tells the regions of a mesh apart.
  static constexpr int time_variable = Symbol::time, zone_variable = Symbol::zone;

  Expression(double constant = 0);
  Expression(const Symbol& symbol);
  static Expression variable(int coordinate) { return Symbol(coordinate); }

  /// Applies an operation. It folds constants and drops zeros and ones, which keeps derivatives small.
  static Expression apply(Operation operation, std::vector<Expression> arguments);

  /// Returns a grid's value at these coordinates, or its derivative along the axes whose bits are set.
  static Expression lookup(std::shared_ptr<const Grid> grid, std::vector<Expression> coordinates,
                           unsigned slopes = 0);

  static Expression polynomial(std::shared_ptr<const Polynomial> polynomial, const Expression& x,
                               const Expression& y);

  /// Returns the derivative of a lookup with respect to one of its coordinates.
  Expression lookup_slope(int axis) const;

  /// Returns the bits of the axes along which a lookup is differentiated.
  unsigned lookup_axes() const;

  /// Returns whether any operation in the expression may jump in space.
  bool may_jump() const;

  /// Returns piecewise constant expressions that change where this operation may jump for smooth arguments.
  std::vector<Expression> switches() const;

  Operation operation() const;
  const std::vector<Expression>& arguments() const;
  int depth() const;

  bool is_constant() const { return operation() == Operation::constant; }
  bool is_zero() const { return is_constant() && value() == 0; }
  /// Returns whether the expression depends on nothing but parameters.
  bool is_uniform() const;
  bool depends_on(int coordinate) const;
  bool depends_on(Symbol::Kind kind) const;
  bool depends_only_on(int coordinate) const;
  bool depends_on_fields() const;
  bool depends_on_position() const { return depends_on(0) || depends_on(1) || depends_on(2); }

  /// Returns the symbols that the expression names, without the coordinates.
  std::vector<Symbol> symbols() const;

  /// Returns the symbol of a variable.
  const Symbol& symbol() const;

  /// Returns the present value of a uniform expression.
  double value() const;
  /// Returns the grid of a lookup, and otherwise null.
  const Grid* grid() const;

  /// Returns the polynomial of that operation, and otherwise null.
  const Polynomial* polynomial() const;

  /// Returns the values at many points, which share the cost of traversing the expression. Without zones all
  /// points are in zone 0. Throws std::logic_error if the expression names a field or the normal.
  Vector evaluate(std::span<const Point> points, double time = 0, std::span<const int> zones = {}) const;
  double operator()(const Point& point, double time = 0) const { return evaluate({&point, 1}, time)[0]; }

  /// A substitution gives the expression, if any, that replaces a symbol other than a coordinate.
  using Substitution = std::function<std::optional<Expression>(const Symbol&)>;
  Expression substituted(const Substitution& replacement) const;
  Expression with_zero(const std::function<bool(const Symbol&)>& vanishes) const;

  /// Compares the structure of two expressions, and ignores their origins.
  bool operator==(const Expression& other) const;

  /// Returns where the user wrote the expression, for errors that show only on the mesh.
  const Origin& origin() const;
  Expression with_origin(Origin origin) const;

  /// Returns an address that all copies of one subexpression share.
  const void* identity() const { return node_.get(); }

 private:
  struct Node;
  explicit Expression(Node node);

  std::shared_ptr<const Node> node_;
};

/// Sets the values of a coordinate at some points. Throws std::logic_error for a symbol of another kind.
void read_coordinate(const Symbol& symbol, std::span<const Point> points, double time,
                     std::span<const int> zones, MutableView values);

/// Returns each subexpression once, and after its arguments. The last one is the expression itself.
std::vector<Expression> subexpressions(const Expression& expression);

/// Returns the largest subexpressions that name no field. They are the data in a coefficient.
std::vector<Expression> data_in(const Expression& expression);

Expression operator+(const Expression& a, const Expression& b);
Expression operator-(const Expression& a, const Expression& b);
Expression operator*(const Expression& a, const Expression& b);
Expression operator/(const Expression& a, const Expression& b);
Expression operator-(const Expression& a);
inline Expression min(const Expression& a, const Expression& b) {
  return Expression::apply(Operation::min, {a, b});
}
inline Expression max(const Expression& a, const Expression& b) {
  return Expression::apply(Operation::max, {a, b});
}

}  // namespace lapwood
