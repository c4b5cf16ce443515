#pragma once

#include "core/mesh/mesh.hpp"

namespace lapwood {

/// The Lagrange polynomial that is 1 at nodes[which] and 0 at the others, and its derivative.
double lagrange_value(View nodes, int which, double x);
double lagrange_slope(View nodes, int which, double x);

/// Shape functions at points of the reference cell. Entry [i * points + q] is function i at point q.
struct Tabulation {
  int functions = 0;
  int points = 0;
  Vector values;
  std::array<Vector, 3> derivatives;
};

/// The Lagrange element Q(k) on Gauss-Lobatto nodes, which stay well conditioned as k grows.
/// The first axis runs fastest.
class Element {
 public:
  Element(CellShape shape, int degree);

  int degree() const { return static_cast<int>(line_nodes_.size()) - 1; }
  int size() const { return static_cast<int>(nodes_.size()); }
  const Vector& line_nodes() const { return line_nodes_; }
  const std::vector<Point>& nodes() const { return nodes_; }

  /// The position of a node in the lattice of (k + 1)^d nodes.
  std::array<int, 3> lattice_position(int node) const;
  const std::vector<int>& nodes_on_side(int side) const { return side_nodes_[side]; }

  Tabulation tabulate(const std::vector<Point>& points) const;

 private:
  int dimension_;
  Vector line_nodes_;
  std::vector<Point> nodes_;
  std::array<std::vector<int>, 6> side_nodes_;
};

}  // namespace lapwood
