#include "core/fem/mapping.hpp"

#include <cmath>
#include <utility>

namespace lapwood {
namespace {

Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Point scaled(const Point& a, double factor) { return {factor * a[0], factor * a[1], factor * a[2]}; }

void move_by(Point& sum, double factor, const Point& a) {
  for (int axis = 0; axis < 3; ++axis) sum[axis] += factor * a[axis];
}

}  // namespace

Mapping::Mapping(const Mesh& mesh, Quadrature rule)
    : mesh_(&mesh),
      rule_(std::move(rule)),
      corners_(Element(mesh.shape, 1).tabulate(rule_.points)),
      is_box_(!mesh.axes.empty()),
      points_(rule_.points.size()),
      weights_(rule_.points.size()),
      metrics_(is_box_ ? 1 : rule_.points.size()) {}

void Mapping::move_to(Index cell) {
  cell_ = cell;
  if (is_box_)
    map_box_cell();
  else
    map_multilinear_cell();
}

Mapping::Metric Mapping::metric_of(const std::array<Point, 3>& tangents) const {
  const Point third = dimension() == 3 ? tangents[2] : Point{0, 0, 1};
  Metric metric{{cross(tangents[1], third), cross(third, tangents[0]), cross(tangents[0], tangents[1])}};
  const double determinant = dot(tangents[0], metric.inverse[0]);
  // Nanson's formula: the cofactor row of a side's axis is its area element times its normal.
  const Point& area = metric.inverse[rule_.side / 2];
  metric.measure = rule_.side < 0 ? determinant : std::sqrt(dot(area, area));
  for (Point& row : metric.inverse) row = scaled(row, 1 / determinant);
  return metric;
}

void Mapping::map_box_cell() {
  const Point origin = mesh_->vertex(cell_, 0);
  const Point& opposite = mesh_->vertex(cell_, mesh_->vertices_per_cell() - 1);
  const Point widths{opposite[0] - origin[0], opposite[1] - origin[1], opposite[2] - origin[2]};
  double measure = 1;
  for (int axis = 0; axis < dimension(); ++axis) {
    metrics_[0].inverse[axis][axis] = 1 / widths[axis];
    if (rule_.side < 0 || axis != rule_.side / 2) measure *= widths[axis];
  }
  const int count = size();
  for (int q = 0; q < count; ++q) {
    const Point& at = rule_.points[q];
    points_[q] = {origin[0] + at[0] * widths[0], origin[1] + at[1] * widths[1],
                  origin[2] + at[2] * widths[2]};
    weights_[q] = rule_.weights[q] * measure;
  }
}

void Mapping::map_multilinear_cell() {
  for (int q = 0; q < size(); ++q) {
    std::array<Point, 3> tangents{};
    points_[q] = {};
    for (int corner = 0; corner < corners_.functions; ++corner) {
      const Point& vertex = mesh_->vertex(cell_, corner);
      const int entry = corner * size() + q;
      move_by(points_[q], corners_.values[entry], vertex);
      for (int axis = 0; axis < dimension(); ++axis)
        move_by(tangents[axis], corners_.derivatives[axis][entry], vertex);
    }
    metrics_[q] = metric_of(tangents);
    weights_[q] = rule_.weights[q] * metrics_[q].measure;
  }
}

Point Mapping::normal(int q) const {
  const Point& across = reference_gradient(q, rule_.side / 2);
  return scaled(across, (rule_.side % 2 == 0 ? -1 : 1) / std::sqrt(dot(across, across)));
}

}  // namespace lapwood
