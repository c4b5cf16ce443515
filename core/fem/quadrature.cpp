#include "core/fem/quadrature.hpp"

#include <cmath>
#include <numbers>
#include <utility>

namespace lapwood {
namespace {

/// From the asymptotic guess, round-off is reached in a quarter of them.
constexpr int newton_steps = 20;

/// Jacobi's P_n^(a, 0)(x) and its derivative, for x strictly inside [-1, 1].
std::pair<double, double> jacobi(int n, double a, double x) {
  double previous = 1;
  double value = ((a + 2) * x + a) / 2;
  for (int k = 2; k <= n; ++k) {
    const double s = 2 * k + a;
    const double next =
        (s - 1) * (s * (s - 2) * x + a * a) * value - 2 * (k + a - 1) * (k - 1) * s * previous;
    previous = std::exchange(value, next / (2 * k * (k + a) * (s - 2)));
  }
  const double s = 2 * n + a;
  return {value, n * ((a - s * x) * value + 2 * (n + a) * previous) / (s * (1 - x * x))};
}

}  // namespace

LineRule gauss_rule(int count, int power) {
  LineRule rule;
  for (int i = 0; i < count; ++i) {
    double x = -std::cos(std::numbers::pi * (i + 0.75) / (count + (power + 1) / 2.0));
    for (int step = 0; step < newton_steps; ++step) {
      const auto [value, slope] = jacobi(count, power, x);
      x -= value / slope;
    }
    const double slope = jacobi(count, power, x).second;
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
      const auto [value, slope] = jacobi(n, 0, x);
      x -= slope * (1 - x * x) / (2 * x * slope - n * (n + 1) * value);
    }
    points.push_back((1 + x) / 2);
  }
  points.push_back(1);
  return points;
}

Quadrature cell_quadrature(CellShape shape, int points_per_axis) {
  Quadrature product{{Point{}}, {1.0}};
  for (int axis = 0; axis < shape.dimension; ++axis) {
    const LineRule line = gauss_rule(points_per_axis, shape.is_simplex ? axis : 0);
    Quadrature wider;
    for (int i = 0; i < points_per_axis; ++i)
      for (int q = 0; q < product.size(); ++q) {
        wider.points.push_back(scaled(product.points[q], shape.is_simplex ? 1 - line.points[i] : 1));
        wider.points.back()[axis] = line.points[i];
        wider.weights.push_back(product.weights[q] * line.weights[i]);
      }
    product = std::move(wider);
  }
  return product;
}

Quadrature side_quadrature(CellShape shape, int side, int points_per_axis) {
  Quadrature rule = cell_quadrature({shape.dimension - 1, shape.is_simplex}, points_per_axis);
  const bool is_slanted = shape.is_simplex && side == shape.dimension;
  const int across = is_slanted ? side - 1 : shape.is_simplex ? side : side / 2;
  for (Point& point : rule.points) {
    const double height = is_slanted ? 1 - point[0] - point[1] : shape.is_simplex ? 0 : side % 2;
    for (int axis = 2; axis > across; --axis) point[axis] = point[axis - 1];
    point[across] = height;
  }
  return rule;
}

}  // namespace lapwood
