#include "core/fem/element.hpp"

#include "core/fem/quadrature.hpp"

namespace lapwood {

double lagrange_value(View nodes, int which, double x) {
  double value = 1;
  for (int j = 0; j < std::ssize(nodes); ++j)
    if (j != which) value *= (x - nodes[j]) / (nodes[which] - nodes[j]);
  return value;
}

double lagrange_slope(View nodes, int which, double x) {
  double value = 1;
  double slope = 0;
  for (int j = 0; j < std::ssize(nodes); ++j) {
    if (j == which) continue;
    const double gap = nodes[which] - nodes[j];
    slope = (slope * (x - nodes[j]) + value) / gap;
    value *= (x - nodes[j]) / gap;
  }
  return slope;
}

Element::Element(CellShape shape, int degree)
    : dimension_(dimension_of(shape)), line_nodes_(gauss_lobatto_points(degree + 1)) {
  const int count = (degree + 1) * (degree + 1) * (dimension_ == 3 ? degree + 1 : 1);
  for (int node = 0; node < count; ++node) {
    const auto at = lattice_position(node);
    nodes_.push_back({line_nodes_[at[0]], line_nodes_[at[1]], line_nodes_[at[2]]});
    for (int side = 0; side < 2 * dimension_; ++side)
      if (at[side / 2] == side % 2 * degree) side_nodes_[side].push_back(node);
  }
}

std::array<int, 3> Element::lattice_position(int node) const {
  const int n = degree() + 1;
  return {node % n, node / n % n, node / n / n};
}

Tabulation Element::tabulate(const std::vector<Point>& points) const {
  Tabulation table{size(), static_cast<int>(points.size()), {}, {}};
  for (int node = 0; node < size(); ++node) {
    const auto at = lattice_position(node);
    for (const Point& point : points) {
      Point value{1, 1, 1};
      for (int axis = 0; axis < dimension_; ++axis)
        value[axis] = lagrange_value(line_nodes_, at[axis], point[axis]);
      table.values.push_back(value[0] * value[1] * value[2]);
      for (int axis = 0; axis < dimension_; ++axis)
        table.derivatives[axis].push_back(lagrange_slope(line_nodes_, at[axis], point[axis]) *
                                          value[(axis + 1) % 3] * value[(axis + 2) % 3]);
    }
  }
  return table;
}

}  // namespace lapwood
