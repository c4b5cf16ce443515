#include "core/model/derivative.hpp"

#include <numbers>
#include <unordered_map>
#include <utility>

namespace lapwood {
namespace {

Expression of(Operation operation, const Expression& a) { return Expression::apply(operation, {a}); }

Expression choose(const Expression& condition, const Expression& then, const Expression& otherwise) {
  return Expression::apply(Operation::select, {condition, then, otherwise});
}

/// Returns f'(a), where f is a function of the one argument a.
Expression outer_derivative(const Expression& f, const Expression& a) {
  using enum Operation;
  // clang-format off
  switch (f.operation()) {
    case sin: return of(cos, a);
    case cos: return -of(sin, a);
    case tan: return 1 + f * f;
    case asin: return 1 / of(sqrt, 1 - a * a);
    case acos: return -1 / of(sqrt, 1 - a * a);
    case atan: return 1 / (1 + a * a);
    case sinh: return of(cosh, a);
    case cosh: return of(sinh, a);
    case tanh: return 1 - f * f;
    case asinh: return 1 / of(sqrt, a * a + 1);
    case acosh: return 1 / of(sqrt, a * a - 1);
    case atanh: return 1 / (1 - a * a);
    case exp: return f;
    case log: return 1 / a;
    case sqrt: return 0.5 / f;
    case abs: return of(sign, a);
    case erf: return 2 * std::numbers::inv_sqrtpi * of(exp, -(a * a));
    case erfc: return -2 * std::numbers::inv_sqrtpi * of(exp, -(a * a));
    default: return 0;  // piecewise constant
  }
  // clang-format on
}

class Differentiator {
 public:
  explicit Differentiator(Symbol variable) : variable_(std::move(variable)) {}

  Expression operator()(const Expression& f) {
    const bool is_coordinate = variable_.kind == Symbol::Kind::coordinate;
    if (!(is_coordinate ? f.depends_on(variable_.index) : f.depends_on(variable_.kind))) return 0;
    if (f.operation() == Operation::variable) return f.symbol() == variable_ ? 1 : 0;
    if (const auto known = known_.find(f.identity()); known != known_.end()) return known->second;
    return known_[f.identity()] = apply_rule(f);
  }

 private:
  Expression apply_rule(const Expression& f) {
    auto& d = *this;
    const Expression& a = f.arguments().front();
    const Expression& b = f.arguments().back();
    using enum Operation;
    if (f.operation() == lookup) {
      Expression sum;
      for (int axis = 0; axis < std::ssize(f.arguments()); ++axis)
        sum = sum + f.lookup_slope(axis) * d(f.arguments()[axis]);
      return sum;
    }
    if (f.operation() == polynomial)
      return Expression::polynomial(f.polynomial()->derivative(0), a, b) * d(a) +
             Expression::polynomial(f.polynomial()->derivative(1), a, b) * d(b);
    // clang-format off
    switch (f.operation()) {
      case negate: return -d(a);
      case add: return d(a) + d(b);
      case subtract: return d(a) - d(b);
      case multiply: return d(a) * b + a * d(b);
      case divide: return (d(a) - f * d(b)) / b;
      case power: return b * Expression::apply(power, {a, b - 1}) * d(a) + f * of(log, a) * d(b);
      case atan2: return (b * d(a) - a * d(b)) / (a * a + b * b);
      case select: return choose(a, d(f.arguments()[1]), d(b));
      case min: return choose(Expression::apply(less, {a, b}), d(a), d(b));
      case max: return choose(Expression::apply(less, {b, a}), d(a), d(b));
      default: return outer_derivative(f, a) * d(a);
    }
    // clang-format on
  }

  Symbol variable_;
  std::unordered_map<const void*, Expression> known_;
};

}  // namespace

Expression derivative(const Expression& expression, const Symbol& variable) {
  return Differentiator(variable)(expression);
}

Expression total_derivative(const Expression& expression, int coordinate) {
  Expression sum = derivative(expression, coordinate);
  for (const Symbol& symbol : expression.symbols())
    if (symbol.is_field()) sum = sum + derivative(expression, symbol) * symbol.along(coordinate);
  return sum;
}

}  // namespace lapwood
