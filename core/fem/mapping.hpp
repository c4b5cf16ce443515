#pragma once

#include "core/fem/element.hpp"
#include "core/fem/quadrature.hpp"

namespace lapwood {

/// A quadrature rule carried from the reference cell to one cell of a mesh after another.
class Mapping {
 public:
  Mapping(const Mesh& mesh, Quadrature rule);

  void move_to(Index cell);

  Index cell() const { return cell_; }
  int size() const { return rule_.size(); }
  int dimension() const { return mesh_->dimension(); }
  const Quadrature& rule() const { return rule_; }
  const std::vector<Point>& points() const { return points_; }

  /// Weights times the element of volume, or of area for a rule on a side.
  const Vector& weights() const { return weights_; }

  /// The gradient of a reference coordinate: a row of the inverse Jacobian.
  const Point& reference_gradient(int q, int axis) const { return metrics_[is_box_ ? 0 : q].inverse[axis]; }

  /// The outward unit normal, for a rule on a side.
  Point normal(int q) const;

 private:
  struct Metric {
    std::array<Point, 3> inverse{};
    double measure = 0;
  };

  Metric metric_of(const std::array<Point, 3>& tangents) const;
  void map_box_cell();
  void map_multilinear_cell();

  const Mesh* mesh_;
  Quadrature rule_;
  Tabulation corners_;
  bool is_box_;
  Index cell_ = -1;
  std::vector<Point> points_;
  Vector weights_;
  std::vector<Metric> metrics_;
};

}  // namespace lapwood
