#pragma once

#include "core/mesh/mesh.hpp"

namespace lapwood {

/// A rule on [0, 1].
struct LineRule {
  Vector points;
  Vector weights;
};

/// Exact for polynomials of degree 2 count - 1.
LineRule gauss_legendre(int count);

/// The Gauss-Lobatto points on [0, 1], both ends among them.
Vector gauss_lobatto_points(int count);

/// A rule on the reference cell, or on one of its sides.
struct Quadrature {
  std::vector<Point> points;
  Vector weights;
  int side = -1;

  int size() const { return static_cast<int>(points.size()); }
};

/// Gauss points with the first axis running fastest.
Quadrature cell_quadrature(CellShape shape, int points_per_axis);
Quadrature side_quadrature(CellShape shape, int side, int points_per_axis);

/// Points at which to evaluate, not to integrate: the weights are 1.
Quadrature sample_points(std::vector<Point> points);

}  // namespace lapwood
