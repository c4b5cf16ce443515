#include "core/model/expression.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <unordered_map>
#include <unordered_set>
#include <utility>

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
};

namespace {

using Operands = std::array<const double*, 3>;

/// The one place that gives each operation its meaning.
void compute(Operation operation, const Operands& in, MutableView out) {
  const auto unary = [&](auto f) {
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = f(in[0][i]);
  };
  const auto binary = [&](auto f) {
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = f(in[0][i], in[1][i]);
  };
  using enum Operation;
  // clang-format off
  switch (operation) {
    case constant: case variable: case lookup: return;
    case add: return binary([](double a, double b) { return a + b; });
    case subtract: return binary([](double a, double b) { return a - b; });
    case multiply: return binary([](double a, double b) { return a * b; });
    case divide: return binary([](double a, double b) { return a / b; });
    case power: return binary([](double a, double b) { return b == 2 ? a * a : std::pow(a, b); });
    case less: return binary([](double a, double b) { return a < b ? 1.0 : 0.0; });
    case less_equal: return binary([](double a, double b) { return a <= b ? 1.0 : 0.0; });
    case equal: return binary([](double a, double b) { return a == b ? 1.0 : 0.0; });
    case min: return binary([](double a, double b) { return std::isnan(a) || a < b ? a : b; });
    case max: return binary([](double a, double b) { return std::isnan(a) || b < a ? a : b; });
    case atan2: return binary([](double a, double b) { return std::atan2(a, b); });
    case negate: return unary([](double a) { return -a; });
    case sin: return unary([](double a) { return std::sin(a); });
    case cos: return unary([](double a) { return std::cos(a); });
    case tan: return unary([](double a) { return std::tan(a); });
    case asin: return unary([](double a) { return std::asin(a); });
    case acos: return unary([](double a) { return std::acos(a); });
    case atan: return unary([](double a) { return std::atan(a); });
    case sinh: return unary([](double a) { return std::sinh(a); });
    case cosh: return unary([](double a) { return std::cosh(a); });
    case tanh: return unary([](double a) { return std::tanh(a); });
    case asinh: return unary([](double a) { return std::asinh(a); });
    case acosh: return unary([](double a) { return std::acosh(a); });
    case atanh: return unary([](double a) { return std::atanh(a); });
    case exp: return unary([](double a) { return std::exp(a); });
    case log: return unary([](double a) { return std::log(a); });
    case sqrt: return unary([](double a) { return std::sqrt(a); });
    case abs: return unary([](double a) { return std::abs(a); });
    case sign: return unary([](double a) { return a == 0 || std::isnan(a) ? a : std::copysign(1.0, a); });
    case floor: return unary([](double a) { return std::floor(a); });
    case erf: return unary([](double a) { return std::erf(a); });
    case select:
      for (std::size_t i = 0; i < out.size(); ++i) out[i] = in[0][i] != 0 ? in[1][i] : in[2][i];
  }
  // clang-format on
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
  return std::nullopt;
}

}  // namespace

/// An expression as a list of steps over batches of points, with each shared subexpression once.
class Expression::Tape {
 public:
  Tape(const Expression& root, std::size_t batch) : batch_(batch) {
    record(root);
    registers_.resize(steps_.size() * batch_);
  }

  /// On the batch of points from `first` on.
  View run(std::size_t first, std::span<const Point> points, double time, std::span<const int> zones,
           std::span<const Vector> fields) {
    MutableView out;
    for (std::size_t index = 0; index < steps_.size(); ++index) {
      const auto& [node, inputs] = steps_[index];
      out = {slot(index), std::min(batch_, points.size() - first)};
      if (node->operation == Operation::constant) {
        std::fill(out.begin(), out.end(), node->value);
      } else if (node->operation == Operation::variable) {
        const auto which = static_cast<int>(node->value);
        const bool is_given_field = which >= first_field && which - first_field < std::ssize(fields);
        for (std::size_t i = first; i < first + out.size(); ++i)
          out[i - first] = which < time_variable                      ? points[i][which]
                           : which == time_variable                   ? time
                           : which == zone_variable && !zones.empty() ? zones[i]
                           : is_given_field                           ? fields[which - first_field][i]
                                                                      : 0;
      } else if (node->operation == Operation::lookup) {
        for (std::size_t i = 0; i < out.size(); ++i)
          out[i] = node->grid->at({slot(inputs[0])[i], slot(inputs[1])[i], slot(inputs[2])[i]},
                                  static_cast<unsigned>(node->value));
      } else {
        compute(node->operation, {slot(inputs[0]), slot(inputs[1]), slot(inputs[2])}, out);
      }
    }
    return out;
  }

 private:
  struct Step {
    const Node* node;
    std::array<std::size_t, 3> inputs;
  };

  double* slot(std::size_t step) { return &registers_[step * batch_]; }

  std::size_t record(const Expression& expression) {
    const Node* node = expression.node_.get();
    if (const auto known = recorded_.find(node); known != recorded_.end()) return known->second;
    Step step{node, {}};
    for (std::size_t i = 0; i < node->arguments.size(); ++i) step.inputs[i] = record(node->arguments[i]);
    steps_.push_back(step);
    return recorded_[node] = steps_.size() - 1;
  }

  std::size_t batch_;
  std::vector<Step> steps_;
  std::unordered_map<const Node*, std::size_t> recorded_;
  Vector registers_;
};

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

Expression::Expression(double constant) : Expression(Node{.value = constant}) {}

Expression Expression::variable(int index) {
  return Expression(
      Node{.operation = Operation::variable, .value = static_cast<double>(index), .variables = 1U << index});
}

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

Expression Expression::lookup_slope(int axis) const {
  const auto slopes = static_cast<unsigned>(value());
  if (node_->grid->interpolation != Grid::Interpolation::linear || (slopes >> axis & 1U) != 0) return 0.0;
  return lookup(node_->grid, arguments(), slopes | 1U << axis);
}

std::vector<Expression> Expression::switches() const {
  if (!is_stepped(operation(), node_->grid.get())) return {};
  if (operation() != Operation::lookup) return {*this};
  // Along each axis, how many jumps lie below.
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
bool Expression::depends_on(int variable) const { return (node_->variables >> variable & 1U) != 0; }
bool Expression::depends_on_fields(int first) const { return node_->variables >> first != 0; }
bool Expression::depends_only_on(int variable) const { return node_->variables == 1U << variable; }
const Grid* Expression::grid() const { return node_->grid.get(); }
double Expression::value() const { return node_->value; }
const Origin& Expression::origin() const { return node_->origin; }

Expression Expression::with_origin(Origin origin) const {
  Node node = *node_;
  node.origin = std::move(origin);
  return Expression(std::move(node));
}

Expression Expression::with_fields(const std::vector<Expression>& fields) const {
  std::unordered_map<const void*, Expression> replaced;
  for (const Expression& part : subexpressions(*this)) {
    Node node = *part.node_;
    for (Expression& argument : node.arguments) argument = replaced.at(argument.identity());
    node.variables = 0;
    replaced[part.identity()] = !part.depends_on_fields() ? part
                                : node.operation == Operation::variable
                                    ? fields.at(static_cast<int>(node.value) - first_field)
                                    : Expression(std::move(node));
  }
  return replaced.at(identity());
}

Vector Expression::evaluate(std::span<const Point> points, double time, std::span<const int> zones,
                            std::span<const Vector> fields) const {
  if (is_constant()) return Vector(points.size(), value());
  // The registers of a long formula then stay in the cache.
  constexpr std::size_t largest_batch = 128;
  const std::size_t batch = std::clamp<std::size_t>(points.size(), 1, largest_batch);
  Tape tape(*this, batch);
  Vector values;
  values.reserve(points.size());
  for (std::size_t first = 0; first < points.size(); first += batch) {
    const View part = tape.run(first, points, time, zones, fields);
    values.insert(values.end(), part.begin(), part.end());
  }
  return values;
}

bool Expression::operator==(const Expression& other) const {
  return node_ == other.node_ || (operation() == other.operation() && value() == other.value() &&
                                  node_->grid == other.node_->grid && arguments() == other.arguments());
}

double value_of(Operation operation, double a, double b) {
  double result = 0;
  compute(operation, {&a, &b, &b}, {&result, 1});
  return result;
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
