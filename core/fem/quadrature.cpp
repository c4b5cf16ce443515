#include "core/fem/quadrature.hpp"

#include <cmath>
#include <numbers>
#include <utility>

namespace lapwood {
namespace {

constexpr int newton_steps = 20;

/// P_n(x) and its derivative, for x strictly inside [-1, 1].
std::pair<double, double> legendre(int n, double x) {
  double previous = 1;
  double value = x;
  for (int k = 2; k <= n; ++k)
    previous = std::exchange(value, ((2 * k - 1) * x * value - (k - 1) * previous) / k);
  return {value, n * (x * value - previous) / (x * x - 1)};
}

Quadrature tensor_product(const std::vector<LineRule>& rules) {
  Quadrature product{{Point{}}, {1.0}};
  for (std::size_t axis = 0; axis < rules.size(); ++axis) {
    Quadrature wider;
    for (std::size_t i = 0; i < rules[axis].points.size(); ++i)
      for (int q = 0; q < product.size(); ++q) {
        wider.points.push_back(product.points[q]);
        wider.points.back()[axis] = rules[axis].points[i];
        wider.weights.push_back(product.weights[q] * rules[axis].weights[i]);
      }
    product = std::move(wider);
  }
  return product;
}

}  // namespace

LineRule gauss_legendre(int count) {
  LineRule rule;
  for (int i = 0; i < count; ++i) {
    double x = -std::cos(std::numbers::pi * (i + 0.75) / (count + 0.5));
    for (int step = 0; step < newton_steps; ++step) {
      const auto [value, slope] = legendre(count, x);
      x -= value / slope;
    }
    const double slope = legendre(count, x).second;
    rule.points.push_back((1 + x) / 2);
    rule.weights.push_back(1 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

Vector gauss_lobatto_points(int count) {
  const int n = count - 1;
  Vector points{0};
  for (int i = 1; i < n; ++i) {
    // The roots of P_n'; Legendre's equation gives P_n''.
    double x = -std::cos(std::numbers::pi * i / n);
    for (int step = 0; step < newton_steps; ++step) {
      const auto [value, slope] = legendre(n, x);
      x -= slope * (1 - x * x) / (2 * x * slope - n * (n + 1) * value);
    }
    points.push_back((1 + x) / 2);
  }
  points.push_back(1);
  return points;
}

Quadrature cell_quadrature(CellShape shape, int points_per_axis) {
  return tensor_product(std::vector(dimension_of(shape), gauss_legendre(points_per_axis)));
}

Quadrature side_quadrature(CellShape shape, int side, int points_per_axis) {
  std::vector rules(dimension_of(shape), gauss_legendre(points_per_axis));
  rules[side / 2] = {{static_cast<double>(side % 2)}, {1.0}};
  Quadrature rule = tensor_product(rules);
  rule.side = side;
  return rule;
}

Quadrature sample_points(std::vector<Point> points) {
  Vector weights(points.size(), 1.0);
  return {std::move(points), std::move(weights)};
}

}  // namespace lapwood
