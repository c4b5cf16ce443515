#pragma once

#include <functional>
#include <optional>

#include "core/fem/element.hpp"
#include "core/fem/quadrature.hpp"
#include "core/mesh/geometry.hpp"

namespace lapwood {

/// Maps points of the reference cells to one cell or facet of a mesh after another.
class Mapping {
 public:
  /// Maps the points of Gauss rules, on cells and on facets.
  Mapping(const Mesh& mesh, int points_per_axis);

  /// Maps given points, which serve to evaluate and not to integrate.
  Mapping(const Mesh& mesh, const std::function<std::vector<Point>(CellShape)>& points);
  Mapping(const Mesh& mesh, const std::function<std::vector<Point>(CellShape, int side)>& points);

  void move_to(Index cell) { move_to({cell, -1}); }
  void move_to(const Facet& facet);

  const Mesh& mesh() const { return *mesh_; }
  Index cell() const { return at_.cell; }
  int side() const { return at_.side; }
  int size() const { return rule().size(); }
  int dimension() const { return mesh_->dimension; }

  /// There is a rule for the inside and for each side of both shapes; `rule_number` tells them apart.
  static constexpr int rule_count = 14;
  int rule_number() const { return rule_number_; }
  const Quadrature& rule() const { return rules_[rule_number_]->quadrature; }

  /// Returns whether the Jacobian is the same at every point of the cell.
  bool is_affine() const { return is_affine_; }
  const std::vector<Point>& points() const;

  /// Returns the points moved towards the cell's centre by its inset, for sampling data in the volume.
  std::vector<Point> sample_points() const { return inset_points(0); }

  /// Returns sample points strictly inside the cell, where data that jump at its sides have the cell's value.
  std::vector<Point> inner_points() const;

  /// Returns the quadrature weights times the element of volume, or on a facet the element of area. Both are
  /// those of the mesh's extrusion.
  const Vector& weights() const { return weights_; }

  /// Replaces the weights until the next move, for a measure other than the cell's own.
  void set_weights(Vector weights) { weights_ = std::move(weights); }

  /// Returns the gradient of a reference coordinate, which is a row of the inverse Jacobian.
  const Point& reference_gradient(int q, int axis) const { return inverses_[is_affine_ ? 0 : q][axis]; }

  /// Returns the second derivative of the reference coordinates along the physical axes a and b. It is zero
  /// on an affine cell.
  Point reference_curvature(int q, int a, int b) const;

  /// Returns the outward unit normal on a facet.
  Point normal(int q) const { return is_affine_ ? affine_normal_ : normal_at(q); }

 private:
  struct Rule {
    Quadrature quadrature;
    Tabulation geometry{};
    Element::SecondDerivatives bends{};
  };

  std::vector<Point> inset_points(double least) const;
  Point normal_at(int q) const;
  bool is_straight() const;
  void map_box_cell();
  void map_straight_simplex();
  void set_affine_weights(double measure);
  void map_general_cell();

  const Mesh* mesh_;
  std::function<Quadrature(CellShape, int side)> make_rule_;
  std::array<std::optional<Rule>, rule_count> rules_;
  int rule_number_ = 0;
  Facet at_;
  bool is_affine_ = false;
  MappedPoint affine_map_;
  Point affine_normal_{};

  /// On an affine cell the points are computed on demand, since most integrals never ask for them.
  mutable std::vector<Point> points_;
  mutable bool has_points_ = false;
  Vector weights_;
  std::vector<std::array<Point, 3>> inverses_;
};

/// Returns the number of Gauss points in a cell, which is the same for all shapes.
inline Index points_per_cell(const Mesh& mesh, int points_per_axis) {
  return CellShape{mesh.dimension, false}.nodes(points_per_axis - 1);
}

}  // namespace lapwood
