#include "core/fem/mapping.hpp"

#include <algorithm>
#include <utility>

#include <cmath>

#include "core/mesh/geometry.hpp"

namespace lapwood {

Mapping::Mapping(const Mesh& mesh, int points_per_axis)
    : mesh_(&mesh), make_rule_([points_per_axis](CellShape shape, int side) {
        return side < 0 ? cell_quadrature(shape, points_per_axis)
                        : side_quadrature(shape, side, points_per_axis);
      }) {}

Mapping::Mapping(const Mesh& mesh, const std::function<std::vector<Point>(CellShape)>& points)
    : Mapping(mesh, [points](CellShape shape, int) { return points(shape); }) {}

Mapping::Mapping(const Mesh& mesh, const std::function<std::vector<Point>(CellShape, int)>& points)
    : mesh_(&mesh), make_rule_([points](CellShape shape, int side) {
        Quadrature rule{points(shape, side), {}};
        rule.weights.assign(rule.points.size(), 1.0);
        return rule;
      }) {}

void Mapping::move_to(const Facet& facet) {
  at_ = facet;
  const CellShape shape = mesh_->shape(facet.cell);
  rule_number_ = (shape.is_simplex ? rule_count / 2 : 0) + facet.side + 1;
  if (std::optional<Rule>& rule = rules_[rule_number_]; !rule) {
    rule = Rule{make_rule_(shape, facet.side)};
    if (!mesh_->is_box()) {
      const Element& geometry = Element::of(shape, mesh_->geometry_degree);
      rule->geometry = geometry.tabulate(rule->quadrature.points);
      rule->bends = geometry.second_derivatives(rule->geometry);
    }
  }
  is_affine_ = mesh_->is_box() || (shape.is_simplex && is_straight());
  has_points_ = !is_affine_;
  points_.resize(size());
  weights_.resize(size());
  inverses_.resize(is_affine_ ? 1 : size());
  mesh_->is_box() ? map_box_cell() : is_affine_ ? map_straight_simplex() : map_general_cell();
  if (is_affine_ && side() >= 0) affine_normal_ = normal_at(0);
  if (!mesh_->extrusion.is_given()) return;
  for (int q = 0; q < size(); ++q) weights_[q] *= mesh_->extrusion.at(points()[q][0]);
}

/// Returns whether a simplex is the affine image of its corners, as all of a curved mesh are but those on a
/// wall.
bool Mapping::is_straight() const {
  // Gmsh writes sixteen digits, and a cell may be a thousand times smaller than its coordinates.
  constexpr double round_off = 1e-12;
  const int degree = mesh_->geometry_degree;
  if (degree == 1) return true;
  const Element& geometry = Element::of(mesh_->shape(at_.cell), degree);
  const auto vertices = mesh_->cell_vertices(at_.cell);
  const Point& origin = mesh_->vertices[vertices[0]];
  std::array<Point, 3> edges{};
  for (int axis = 0; axis < dimension(); ++axis)
    edges[axis] = difference(mesh_->vertices[mesh_->corner(at_.cell, axis + 1)], origin);
  const double allowed = round_off * round_off * dot(edges[0], edges[0]);
  for (int node = 1; node < geometry.size(); ++node) {
    const Point miss = difference(combine(edges, geometry.nodes()[node]),
                                  difference(mesh_->vertices[vertices[node]], origin));
    if (dot(miss, miss) > allowed) return false;
  }
  return true;
}

void Mapping::set_affine_weights(double measure) {
  const Vector& reference = rule().weights;
  for (std::size_t q = 0; q < reference.size(); ++q) weights_[q] = reference[q] * measure;
}

void Mapping::map_box_cell() {
  const int* const corners = &mesh_->connectivity[at_.cell << dimension()];
  affine_map_.position = mesh_->vertices[corners[0]];
  const Point widths = difference(mesh_->vertices[corners[(1 << dimension()) - 1]], affine_map_.position);
  double measure = 1;
  for (int axis = 0; axis < dimension(); ++axis) {
    affine_map_.tangents[axis][axis] = widths[axis];
    inverses_[0][axis][axis] = 1 / widths[axis];
    if (side() < 0 || axis != side() / 2) measure *= widths[axis];
  }
  set_affine_weights(measure);
}

void Mapping::map_straight_simplex() {
  const auto vertices = mesh_->cell_vertices(at_.cell);
  const auto corner = [&](int which) -> const Point& {
    return mesh_->vertices[mesh_->geometry_degree == 1 ? vertices[which] : mesh_->corner(at_.cell, which)];
  };
  affine_map_.position = corner(0);
  affine_map_.tangents[2] = {0, 0, 1};
  for (int axis = 0; axis < dimension(); ++axis)
    affine_map_.tangents[axis] = difference(corner(axis + 1), affine_map_.position);
  inverses_[0] = affine_map_.inverse();
  set_affine_weights(affine_map_.determinant() *
                     (side() < 0 ? 1 : length(combine(inverses_[0], mesh_->shape(at_.cell).normal(side())))));
}

const std::vector<Point>& Mapping::points() const {
  if (std::exchange(has_points_, true)) return points_;
  std::ranges::transform(rule().points, points_.begin(), [&](const Point& reference) {
    Point point = affine_map_.position;
    for (int axis = 0; axis < 3; ++axis) move_by(point, reference[axis], affine_map_.tangents[axis]);
    return point;
  });
  return points_;
}

void Mapping::map_general_cell() {
  const Tabulation& geometry = rules_[rule_number_]->geometry;
  const auto vertices = mesh_->cell_vertices(at_.cell);
  const Point& origin = mesh_->vertices[vertices[0]];
  for (int q = 0; q < geometry.points; ++q) {
    MappedPoint mapped{origin};
    mapped.tangents[2][2] = dimension() == 2 ? 1 : 0;
    for (int i = 1; i < geometry.functions; ++i) {
      const Point offset = difference(mesh_->vertices[vertices[i]], origin);
      const int entry = i * geometry.points + q;
      move_by(mapped.position, geometry.values[entry], offset);
      for (int axis = 0; axis < dimension(); ++axis)
        move_by(mapped.tangents[axis], geometry.derivatives[axis][entry], offset);
    }
    points_[q] = mapped.position;
    inverses_[q] = mapped.inverse();
    weights_[q] = rule().weights[q] * mapped.determinant();
    // Nanson's formula gives the element of area.
    if (side() >= 0) weights_[q] *= length(combine(inverses_[q], mesh_->shape(at_.cell).normal(side())));
  }
}

std::vector<Point> Mapping::inset_points(double least) const {
  std::vector<Point> inner = points();
  const double inset = mesh_->insets.empty() ? least : std::max(least, mesh_->insets[at_.cell]);
  if (inset == 0) return inner;
  const Point centre = mesh_->centre(at_.cell);
  for (Point& point : inner) point = point_between(point, centre, inset);
  return inner;
}

std::vector<Point> Mapping::inner_points() const {
  // This inset exceeds the round-off of a coordinate, and is too small for smooth data to change.
  constexpr double hair = 1e-10;
  return inset_points(hair);
}

Point Mapping::reference_curvature(int q, int a, int b) const {
  if (is_affine_) return {};
  // Differentiating x(xi(x)) = x twice gives the second derivatives of xi from those of the map.
  const auto& bends = rules_[rule_number_]->bends;
  const auto vertices = mesh_->cell_vertices(at_.cell);
  Point bend{};
  for (int i = 1; i < std::ssize(vertices); ++i) {
    double share = 0;
    for (int r = 0; r < dimension(); ++r)
      for (int s = 0; s < dimension(); ++s)
        share -= inverses_[q][r][a] * inverses_[q][s][b] * bends[r][s][i * size() + q];
    move_by(bend, share, difference(mesh_->vertices[vertices[i]], mesh_->vertices[vertices[0]]));
  }
  return {dot(inverses_[q][0], bend), dot(inverses_[q][1], bend), dot(inverses_[q][2], bend)};
}

Point Mapping::normal_at(int q) const {
  const Point across = combine(inverses_[q], mesh_->shape(at_.cell).normal(side()));
  return scaled(across, 1 / length(across));
}

}  // namespace lapwood
