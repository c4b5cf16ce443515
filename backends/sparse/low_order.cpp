#include "backends/sparse/low_order.hpp"

#include <algorithm>
#include <cmath>

namespace lapwood::sparse {
namespace {

/// A Gauss point, by its cell and its place in the cell along one axis.
struct Sample {
  Index cell = 0;
  Index point = 0;
};

/// The nodes along one axis, and the links from each to the next.
struct NodeLine {
  Vector widths{1};
  std::vector<Sample> at_nodes{{}};
  Vector link_lengths{};
  std::vector<Sample> at_links{};
};

NodeLine node_line(const Space& space, int axis, int points) {
  const Vector& vertices = space.mesh().axes[axis];
  const Vector& nodes = space.element().line_nodes();
  const LineRule rule = gauss_legendre(points);
  const auto nearest = [&](double x) {
    return std::ranges::min_element(rule.points, {}, [x](double point) { return std::abs(point - x); }) -
           rule.points.begin();
  };
  NodeLine line{Vector(space.nodes_along(axis)), std::vector<Sample>(space.nodes_along(axis))};
  for (Index cell = 0; cell + 1 < std::ssize(vertices); ++cell) {
    const double width = vertices[cell + 1] - vertices[cell];
    for (int i = 0; i <= space.degree(); ++i) {
      const Index node = cell * space.degree() + i;
      for (int q = 0; q < points; ++q)
        line.widths[node] += width * rule.weights[q] * lagrange_value(nodes, i, rule.points[q]);
      line.at_nodes[node] = {cell, nearest(nodes[i])};
      if (i == space.degree()) continue;
      line.link_lengths.push_back(width * (nodes[i + 1] - nodes[i]));
      line.at_links.push_back({cell, nearest((nodes[i] + nodes[i + 1]) / 2)});
    }
  }
  return line;
}

class Stencil {
 public:
  explicit Stencil(const Form& form) : form_(form), space_(*form.test.space(0)) {
    for (int axis = 0; axis < form.mesh().dimension(); ++axis)
      lines_[axis] = node_line(space_, axis, form.points_per_axis);
    strides_ = {1, space_.nodes_along(0), space_.nodes_along(0) * space_.nodes_along(1)};
  }

  void append_row(const std::array<Index, 3>& at, Matrix& matrix) const {
    const Index node = matrix.row_count();
    const double volume = lines_[0].widths[at[0]] * lines_[1].widths[at[1]] * lines_[2].widths[at[2]];
    const std::array here{lines_[0].at_nodes[at[0]], lines_[1].at_nodes[at[1]], lines_[2].at_nodes[at[2]]};
    double diagonal = 0;
    for (const Term& term : form_.terms)
      if (term.is_mass()) diagonal += volume * value(term.coefficient, here, node, node);

    const auto link = [&](int axis, int direction) {
      const Index which = at[axis] + std::min(direction, 0);
      if (which < 0 || which >= std::ssize(lines_[axis].at_links)) return;
      const Index neighbour = node + direction * strides_[axis];
      auto between = here;
      between[axis] = lines_[axis].at_links[which];
      double conductance = 0;
      double outflow = 0;
      for (const Term& term : form_.terms) {
        if (term.trial.derivative != axis) continue;
        const double coefficient = value(term.coefficient, between, node, neighbour);
        if (term.is_diffusion())
          conductance += coefficient / lines_[axis].link_lengths[which];
        else
          outflow += direction * coefficient;
      }
      const double coupling = volume / lines_[axis].widths[at[axis]] *
                              (std::max(conductance, std::abs(outflow) / 2) - outflow / 2);
      matrix.columns.push_back(static_cast<int>(neighbour));
      matrix.values.push_back(-coupling);
      diagonal += coupling;
    };
    for (int axis = 2; axis >= 0; --axis) link(axis, -1);
    const std::size_t middle = matrix.values.size();
    matrix.columns.push_back(static_cast<int>(node));
    matrix.values.push_back(0);
    for (int axis = 0; axis < 3; ++axis) link(axis, 1);
    matrix.values[middle] = diagonal;
    matrix.offsets.push_back(static_cast<int>(matrix.columns.size()));
  }

 private:
  /// A coefficient at a Gauss point, or for a velocity midway between two nodes.
  double value(const Coefficient& coefficient, const std::array<Sample, 3>& sample, Index node,
               Index neighbour) const {
    if (coefficient.is_uniform()) return coefficient.constant;
    if (const auto* field = std::get_if<KnownField>(&coefficient.variation))
      return coefficient.constant * (field->nodal()[node] + field->nodal()[neighbour]) / 2;
    const Mesh& mesh = form_.mesh();
    Index index = 0;
    for (int axis = mesh.dimension() - 1; axis >= 0; --axis)
      index = index * mesh.cells_along(axis) + sample[axis].cell;
    for (int axis = mesh.dimension() - 1; axis >= 0; --axis)
      index = index * form_.points_per_axis + sample[axis].point;
    return coefficient.constant * (*std::get<PointValues>(coefficient.variation).values)[index];
  }

  const Form& form_;
  const Space& space_;
  std::array<NodeLine, 3> lines_;
  std::array<Index, 3> strides_{};
};

}  // namespace

Matrix low_order_matrix(const Form& form) {
  const Space& space = *form.test.space(0);
  const Stencil stencil(form);
  Matrix matrix{space.size()};
  for (Index k = 0; k < space.nodes_along(2); ++k)
    for (Index j = 0; j < space.nodes_along(1); ++j)
      for (Index i = 0; i < space.nodes_along(0); ++i) stencil.append_row({i, j, k}, matrix);
  return matrix;
}

}  // namespace lapwood::sparse
