#include "core/model/expression.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <set>
#include <stdexcept>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "core/model/program.hpp"

namespace lapwood {

struct Expression::Node {
  Operation operation = Operation::constant;
  double value = 0;
  std::vector<Expression> arguments{};
  unsigned variables = 0;
  int depth = 0;
  bool may_jump = false;
  Origin origin{};
  std::shared_ptr<const Grid> grid{};
  std::shared_ptr<const Polynomial> polynomial{};
  Symbol symbol = 0;
};

namespace {

/// Each coordinate has a bit in Node::variables, and so has each other kind of symbol.
constexpr unsigned bit_of(Symbol::Kind kind, int coordinate = 0) {
  return 1U << (kind == Symbol::Kind::coordinate ? coordinate : Symbol::zone + static_cast<int>(kind));
}

bool is_stepped(Operation operation, const Grid* grid) {
  using enum Operation;
  return grid != nullptr ? grid->interpolation != Grid::Interpolation::linear
                         : std::ranges::count(std::array{less, less_equal, sign, floor}, operation) > 0;
}

std::optional<Expression> simplify(Operation operation, const std::vector<Expression>& arguments) {
  const auto is = [&](int which, double value) {
    return arguments[which].is_constant() && arguments[which].value() == value;
  };
  using enum Operation;
  if (operation == select && arguments[0].is_constant()) return arguments[is(0, 0) ? 2 : 1];
  if (operation == select && is(1, 0) && is(2, 0)) return 0.0;
  if ((operation == add || operation == subtract) && is(1, 0)) return arguments[0];
  if (operation == multiply && (is(0, 0) || is(1, 0))) return 0.0;
  if ((operation == add && is(0, 0)) || (operation == multiply && is(0, 1))) return arguments[1];
  if ((operation == multiply || operation == divide || operation == power) && is(1, 1)) return arguments[0];
  if (operation == divide && is(0, 0)) return 0.0;
  if (operation == subtract && is(0, 0)) return -arguments[1];
  // What a user wrote stays whole, so that errors can quote it.
  const Expression& last = arguments.back();
  if (!last.origin().key.empty()) return std::nullopt;
  if (operation == negate && last.operation() == negate) return last.arguments()[0];
  if (operation == negate && last.operation() == subtract) return last.arguments()[1] - last.arguments()[0];
  if (operation == subtract && last.operation() == negate) return arguments[0] + last.arguments()[0];
  return std::nullopt;
}

}  // namespace

Expression::Expression(Node node) {
  for (const Expression& argument : node.arguments) {
    node.variables |= argument.node_->variables;
    node.depth = std::max(node.depth, argument.depth() + 1);
    node.may_jump |= argument.may_jump();
  }
  node.may_jump |=
      is_stepped(node.operation, node.grid.get()) && (node.variables & ((1U << time_variable) - 1)) != 0;
  node_ = std::make_shared<const Node>(std::move(node));
}

Expression::Expression(double constant) {
  // Most entries of vectors and tensors are zero, and share this node.
  static const auto zero = std::make_shared<const Node>();
  node_ =
      constant == 0 && !std::signbit(constant) ? zero : std::make_shared<const Node>(Node{.value = constant});
}

Expression::Expression(const Symbol& symbol)
    : Expression(Node{.operation = Operation::variable,
                      .variables = bit_of(symbol.kind, symbol.index),
                      .symbol = symbol}) {}

Expression Expression::apply(Operation operation, std::vector<Expression> arguments) {
  if (std::all_of(arguments.begin(), arguments.end(), [](const auto& a) { return a.is_constant(); })) {
    Operands operands{};
    for (std::size_t i = 0; i < arguments.size(); ++i) operands[i] = &arguments[i].node_->value;
    double result = 0;
    compute(operation, operands, {&result, 1});
    return result;
  }
  if (auto simpler = simplify(operation, arguments)) return *simpler;
  return Expression(Node{.operation = operation, .arguments = std::move(arguments)});
}

Expression Expression::lookup(std::shared_ptr<const Grid> grid, std::vector<Expression> coordinates,
                              unsigned slopes) {
  return Expression(Node{.operation = Operation::lookup,
                         .value = static_cast<double>(slopes),
                         .arguments = std::move(coordinates),
                         .grid = std::move(grid)});
}

Expression Expression::polynomial(std::shared_ptr<const Polynomial> polynomial, const Expression& x,
                                  const Expression& y) {
  const Expression whole(
      Node{.operation = Operation::polynomial, .arguments = {x, y}, .polynomial = std::move(polynomial)});
  return x.is_constant() && y.is_constant() ? whole.value() : whole;
}

Expression Expression::lookup_slope(int axis) const {
  const unsigned slopes = lookup_axes();
  if (node_->grid->interpolation != Grid::Interpolation::linear || (slopes >> axis & 1U) != 0) return 0.0;
  return lookup(node_->grid, arguments(), slopes | 1U << axis);
}

std::vector<Expression> Expression::switches() const {
  if (!is_stepped(operation(), node_->grid.get())) return {};
  if (operation() != Operation::lookup) return {*this};
  // The counter of an axis gives the number of jumps that lie below the coordinate.
  std::vector<Expression> counters;
  for (int axis = 0; axis < std::ssize(arguments()); ++axis) {
    Grid counter{{grid()->breakpoints(axis, {-infinity, infinity})}, {}, Grid::Interpolation::step};
    counter.axes[0].insert(counter.axes[0].begin(), std::numeric_limits<double>::lowest());
    counter.values.resize(counter.axes[0].size());
    std::iota(counter.values.begin(), counter.values.end(), 0);
    counters.push_back(
        Expression::lookup(std::make_shared<const Grid>(std::move(counter)), {arguments()[axis]}));
  }
  return counters;
}

Operation Expression::operation() const { return node_->operation; }
const std::vector<Expression>& Expression::arguments() const { return node_->arguments; }
bool Expression::may_jump() const { return node_->may_jump; }
int Expression::depth() const { return node_->depth; }
bool Expression::depends_on(int coordinate) const { return (node_->variables >> coordinate & 1U) != 0; }
bool Expression::depends_on(Symbol::Kind kind) const { return (node_->variables & bit_of(kind)) != 0; }
bool Expression::depends_on_fields() const { return node_->variables >= bit_of(Symbol::Kind::velocity); }
bool Expression::is_uniform() const { return (node_->variables & ~bit_of(Symbol::Kind::parameter)) == 0; }
bool Expression::depends_only_on(int coordinate) const {
  return (node_->variables & ~bit_of(Symbol::Kind::parameter)) == 1U << coordinate;
}
const Symbol& Expression::symbol() const { return node_->symbol; }
const Grid* Expression::grid() const { return node_->grid.get(); }
const Polynomial* Expression::polynomial() const { return node_->polynomial.get(); }
unsigned Expression::lookup_axes() const { return static_cast<unsigned>(node_->value); }
const Origin& Expression::origin() const { return node_->origin; }

Expression Expression::with_origin(Origin origin) const {
  Node node = *node_;
  node.origin = std::move(origin);
  return Expression(std::move(node));
}

Expression Expression::substituted(const Substitution& replacement) const {
  std::unordered_map<const void*, Expression> results;
  const auto visit = [&](const auto& self, const Expression& part) -> Expression {
    if (part.node_->variables < bit_of(Symbol::Kind::parameter)) return part;
    if (part.operation() == Operation::variable) return replacement(part.symbol()).value_or(part);
    if (const auto known = results.find(part.identity()); known != results.end()) return known->second;
    std::vector<Expression> arguments = part.arguments();
    for (Expression& argument : arguments) argument = self(self, argument);
    if (std::ranges::equal(arguments, part.arguments(), {}, &Expression::identity, &Expression::identity))
      return part;
    const Expression result =
        part.grid() != nullptr         ? lookup(part.node_->grid, std::move(arguments), part.lookup_axes())
        : part.polynomial() != nullptr ? polynomial(part.node_->polynomial, arguments[0], arguments[1])
                                       : apply(part.operation(), std::move(arguments));
    return results[part.identity()] = part.origin().key.empty() ? result : result.with_origin(part.origin());
  };
  return visit(visit, *this);
}

Expression Expression::with_zero(const std::function<bool(const Symbol&)>& vanishes) const {
  return substituted(
      [&](const Symbol& symbol) { return vanishes(symbol) ? std::optional<Expression>(0) : std::nullopt; });
}

std::vector<Symbol> Expression::symbols() const {
  if (node_->variables < bit_of(Symbol::Kind::parameter)) return {};
  std::set<Symbol> all;
  for (const Expression& part : subexpressions(*this))
    if (part.operation() == Operation::variable && part.symbol().kind != Symbol::Kind::coordinate)
      all.insert(part.symbol());
  return {all.begin(), all.end()};
}

double Expression::value() const {
  assert(is_uniform());
  if (is_constant()) return node_->value;
  if (operation() == Operation::variable) return symbol().parameter.value().value();
  std::array<double, 3> in{};
  std::ranges::transform(arguments(), in.begin(), &Expression::value);
  if (grid() != nullptr) return grid()->at(in, lookup_axes());
  if (polynomial() != nullptr) {
    polynomial()->evaluate(in.data(), &in[1], {&in[2], 1});
    return in[2];
  }
  return operation() == Operation::select ? in[in[0] != 0 ? 1 : 2] : value_of(operation(), in[0], in[1]);
}

Vector Expression::evaluate(std::span<const Point> points, double time, std::span<const int> zones) const {
  if (is_constant()) return Vector(points.size(), value());
  const Program program({*this});
  std::vector results(1, Vector(points.size()));
  const auto read = [&](std::size_t input, Index first, MutableView values) {
    read_coordinate(program.inputs()[input].symbol(), points.subspan(first), time,
                    zones.empty() ? zones : zones.subspan(first), values);
  };
  Vector registers;
  program.run(0, std::ssize(points), read, results, registers);
  return std::move(results[0]);
}

bool Expression::operator==(const Expression& other) const {
  return node_ == other.node_ ||
         (operation() == other.operation() && node_->value == other.node_->value &&
          depth() == other.depth() && symbol() == other.symbol() && node_->grid == other.node_->grid &&
          polynomial() == other.polynomial() && arguments() == other.arguments());
}

void read_coordinate(const Symbol& symbol, std::span<const Point> points, double time,
                     std::span<const int> zones, MutableView values) {
  if (symbol.kind != Symbol::Kind::coordinate)
    throw std::logic_error("an expression names a symbol that has no value");
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = symbol.index < Symbol::time    ? points[i][symbol.index]
                : symbol.index == Symbol::time ? time
                : zones.empty()                ? 0
                                               : zones[i];
}

std::vector<Expression> subexpressions(const Expression& expression) {
  std::vector<Expression> all;
  std::unordered_set<const void*> seen;
  const auto visit = [&](const auto& self, const Expression& node) -> void {
    if (!seen.insert(node.identity()).second) return;
    for (const Expression& argument : node.arguments()) self(self, argument);
    all.push_back(node);
  };
  visit(visit, expression);
  return all;
}

std::vector<Expression> data_in(const Expression& expression) {
  if (!expression.depends_on_fields()) return {expression};
  std::vector<Expression> data;
  for (const Expression& part : subexpressions(expression))
    for (const Expression& argument : part.arguments())
      if (part.depends_on_fields() && !argument.depends_on_fields() &&
          std::ranges::count(data, argument) == 0)
        data.push_back(argument.origin().key.empty() ? argument.with_origin(expression.origin()) : argument);
  return data;
}

Expression operator+(const Expression& a, const Expression& b) {
  return Expression::apply(Operation::add, {a, b});
}
Expression operator-(const Expression& a, const Expression& b) {
  return Expression::apply(Operation::subtract, {a, b});
}
Expression operator*(const Expression& a, const Expression& b) {
  return Expression::apply(Operation::multiply, {a, b});
}
Expression operator/(const Expression& a, const Expression& b) {
  return Expression::apply(Operation::divide, {a, b});
}
Expression operator-(const Expression& a) { return Expression::apply(Operation::negate, {a}); }

}  // namespace lapwood
