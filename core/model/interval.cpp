#include "core/model/interval.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <unordered_map>

namespace lapwood {
namespace {

constexpr Interval whole_line{-infinity, infinity};

Interval hull(double a, double b) {
  return std::isnan(a) || std::isnan(b) ? whole_line : Interval{std::min(a, b), std::max(a, b)};
}

Interval hull(Interval a, Interval b) { return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)}; }

Interval clamped(Interval a, double lower, double upper = infinity) {
  return {std::clamp(a.lower, lower, upper), std::clamp(a.upper, lower, upper)};
}

Interval magnitude(Interval a) {
  return {a.holds(0) ? 0 : std::min(std::abs(a.lower), std::abs(a.upper)), std::max(-a.lower, a.upper)};
}

Interval truth(bool is_sure, bool is_possible) { return {is_sure ? 1.0 : 0.0, is_possible ? 1.0 : 0.0}; }

/// Returns the bounds of an operation that is monotonic in each argument.
Interval at_corners(Operation operation, Interval a, Interval b = {}) {
  const auto along_a = [&](double second) {
    return hull(value_of(operation, a.lower, second), value_of(operation, a.upper, second));
  };
  return b.is_point() ? along_a(b.lower) : hull(along_a(b.lower), along_a(b.upper));
}

bool holds_phase(Interval a, double phase, double period) {
  return std::ceil((a.lower - phase) / period) <= (a.upper - phase) / period;
}

Interval wave(Operation operation, Interval a, double crest) {
  using std::numbers::pi;
  const Interval ends = clamped(at_corners(operation, a), -1, 1);
  return {holds_phase(a, crest + pi, 2 * pi) ? -1 : ends.lower,
          holds_phase(a, crest, 2 * pi) ? 1 : ends.upper};
}

Interval raised(Interval base, Interval exponent) {
  if (!exponent.is_point() || exponent.lower != std::floor(exponent.lower))
    return at_corners(Operation::power, clamped(base, 0), exponent);
  if (std::fmod(exponent.lower, 2) == 0) return at_corners(Operation::power, magnitude(base), exponent);
  return exponent.lower < 0 && base.holds(0) ? whole_line : at_corners(Operation::power, base, exponent);
}

Interval enclose(Operation operation, Interval a, Interval b, Interval c) {
  using enum Operation;
  using std::numbers::pi;
  // clang-format off
  switch (operation) {
    case divide: return b.holds(0) ? whole_line : at_corners(divide, a, b);
    case power: return raised(a, b);
    case add: case subtract: case multiply: case min: case max: case less: case less_equal:
      return at_corners(operation, a, b);
    case equal: return truth(a.is_point() && a == b, a.lower <= b.upper && b.lower <= a.upper);
    case select: return !a.holds(0) ? b : a.is_point() ? c : hull(b, c);
    case atan2: return a.holds(0) && b.lower <= 0 && !a.is_point() ? Interval{-pi, pi} : at_corners(atan2, a, b);
    case sin: return wave(sin, a, pi / 2);
    case cos: return wave(cos, a, 0);
    case tan: return holds_phase(a, pi / 2, pi) ? whole_line : at_corners(tan, a);
    case abs: case cosh: return at_corners(operation, magnitude(a));
    case asin: case acos: case atanh: return at_corners(operation, clamped(a, -1, 1));
    case acosh: return at_corners(acosh, clamped(a, 1));
    case log: case sqrt: return at_corners(operation, clamped(a, 0));
    default: return at_corners(operation, a);
  }
  // clang-format on
}

Interval point_of(const Polynomial* polynomial, double x, double y) {
  double value = 0;
  polynomial->evaluate(&x, &y, {&value, 1});
  return {value, value};
}

}  // namespace

Extent extent_at(const Point& point, double time, int zone) {
  const std::array values{point[0], point[1], point[2], time, static_cast<double>(zone)};
  Extent extent;
  std::ranges::transform(values, extent.begin(), [](double value) { return Interval{value, value}; });
  return extent;
}

Enclosure::Enclosure(const Expression& expression) {
  std::unordered_map<const void*, std::size_t> places;
  for (const Expression& node : subexpressions(expression)) {
    places[node.identity()] = steps_.size();
    Step& step = steps_.emplace_back(Step{node, {}});
    std::ranges::transform(node.arguments(), step.inputs.begin(),
                           [&](const Expression& argument) { return places.at(argument.identity()); });
  }
  values_.resize(steps_.size());
}

Interval Enclosure::operator()(const Extent& extent) {
  for (std::size_t index = 0; index < steps_.size(); ++index) {
    const auto& [node, inputs] = steps_[index];
    const std::array in{values_[inputs[0]], values_[inputs[1]], values_[inputs[2]]};
    Interval& out = values_[index];
    if (node.is_uniform())
      out = {node.value(), node.value()};
    else if (node.operation() == Operation::variable)
      out = node.symbol().kind == Symbol::Kind::coordinate ? extent[node.symbol().index] : Interval{};
    else if (node.operation() == Operation::lookup)
      out = node.lookup_axes() == 0 ? node.grid()->range(in) : whole_line;
    else if (node.operation() == Operation::polynomial)
      out = in[0].is_point() && in[1].is_point() ? point_of(node.polynomial(), in[0].lower, in[1].lower)
                                                 : whole_line;
    else
      out = enclose(node.operation(), in[0], in[1], in[2]);
  }
  return values_.back();
}

}  // namespace lapwood
