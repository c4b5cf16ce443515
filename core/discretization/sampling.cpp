#include "core/discretization/sampling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/fem/basis.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// The points of a range of cells, so that an expression is walked once for all of them.
template <class Visit>
void for_each_batch(const Mesh& mesh, int points_per_axis, const Visit& visit) {
  constexpr Index batch = 256;
  Mapping mapping(mesh, cell_quadrature(mesh.shape, points_per_axis));
  std::vector<Point> points;
  for (Index first = 0; first < mesh.cell_count(); first += batch) {
    const Index last = std::min(first + batch, mesh.cell_count());
    points.clear();
    for (Index cell = first; cell < last; ++cell) {
      mapping.move_to(cell);
      points.insert(points.end(), mapping.points().begin(), mapping.points().end());
    }
    visit(first, last, points);
  }
}

Vector sample_positive(const Expression& expression, std::span<const Point> points, int dimension) {
  Vector values = sample(expression, points, 0, dimension);
  const auto bad = std::find_if(values.begin(), values.end(), [](double value) { return value <= 0; });
  if (bad != values.end())
    throw InputError(expression.origin(),
                     fmt::format("'{}' is {:.6g} at {}, which is not positive", expression.origin().text,
                                 *bad, describe_point(points[bad - values.begin()], dimension)),
                     "give a value that is above zero in the whole domain, walls included");
  return values;
}

}  // namespace

Vector sample(const Expression& expression, std::span<const Point> points, double time, int dimension) {
  Vector values = expression.evaluate(points, time);
  const auto bad =
      std::find_if(values.begin(), values.end(), [](double value) { return !std::isfinite(value); });
  if (bad != values.end())
    throw InputError(
        expression.origin(),
        fmt::format("'{}' is not finite at {}{}", expression.origin().text,
                    describe_point(points[bad - values.begin()], dimension),
                    expression.depends_on(Expression::time_variable) ? fmt::format(", t = {}", time) : ""),
        "look for a division by zero, or a root or logarithm of a negative number");
  return values;
}

void for_each_sampled_cell(const Mesh& mesh, int points_per_axis, const std::vector<Expression>& expressions,
                           double time, const std::function<void(Index, const std::vector<View>&)>& visit) {
  std::vector<Vector> batch_values(expressions.size());
  std::vector<View> cell_values(expressions.size());
  for_each_batch(mesh, points_per_axis, [&](Index first, Index last, const std::vector<Point>& points) {
    for (std::size_t i = 0; i < expressions.size(); ++i)
      batch_values[i] = sample(expressions[i], points, time, mesh.dimension());
    const Index count = std::ssize(points) / (last - first);
    for (Index cell = first; cell < last; ++cell) {
      for (std::size_t i = 0; i < expressions.size(); ++i)
        cell_values[i] = View(batch_values[i]).subspan((cell - first) * count, count);
      visit(cell, cell_values);
    }
  });
}

Coefficient positive_coefficient(const Expression& expression, const Mesh& mesh, int points_per_axis) {
  sample_positive(expression, mesh.vertices, mesh.dimension());
  if (expression.is_constant()) return {expression.value()};
  Vector values;
  values.reserve(mesh.cell_count() * cell_quadrature(mesh.shape, points_per_axis).size());
  for_each_batch(mesh, points_per_axis, [&](Index, Index, const std::vector<Point>& points) {
    const Vector part = sample_positive(expression, points, mesh.dimension());
    values.insert(values.end(), part.begin(), part.end());
  });
  return {1, PointValues{share(std::move(values))}};
}

void add_volume_load(const Space& space, int points_per_axis, const Expression& density, double time,
                     MutableView load) {
  if (density.is_zero()) return;
  const Mesh& mesh = space.mesh();
  Mapping mapping(mesh, cell_quadrature(mesh.shape, points_per_axis));
  const Basis basis(space, mapping);
  for_each_sampled_cell(mesh, points_per_axis, {density}, time,
                        [&](Index cell, const std::vector<View>& values) {
                          mapping.move_to(cell);
                          basis.add_moments(values[0], load);
                        });
}

void add_wall_load(const Space& space, const Wall& wall, int points_per_axis, const Expression& density,
                   double time, MutableView load) {
  if (density.is_zero()) return;
  for_each_facet(space, wall, points_per_axis, [&](const Mapping& mapping, Basis& basis) {
    basis.add_moments(sample(density, mapping.points(), time, mapping.dimension()), load);
  });
}

Vector nodal_volumes(const Space& space) {
  const Mesh& mesh = space.mesh();
  Mapping mapping(mesh, cell_quadrature(mesh.shape, space.degree() / 2 + 1));
  const Basis basis(space, mapping);
  const Vector ones(mapping.size(), 1.0);
  Vector volumes(space.size());
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    mapping.move_to(cell);
    basis.add_moments(ones, volumes);
  }
  mesh.communicator->sum_shared(space.ownership(), volumes);
  return volumes;
}

std::vector<Point> node_positions(const Space& space) {
  std::vector<Point> positions(space.size());
  Mapping mapping(space.mesh(), sample_points(space.element().nodes()));
  for (Index cell = 0; cell < space.mesh().cell_count(); ++cell) {
    mapping.move_to(cell);
    for (int i = 0; i < mapping.size(); ++i) positions[space.cell_nodes(cell)[i]] = mapping.points()[i];
  }
  return positions;
}

double value_at(const Space& space, View nodal, const CellPoint& point) {
  const Element& element = space.element();
  std::array<Vector, 3> factors{Vector{1}, Vector{1}, Vector{1}};
  for (int axis = 0; axis < space.mesh().dimension(); ++axis) {
    factors[axis].clear();
    for (int i = 0; i <= element.degree(); ++i)
      factors[axis].push_back(lagrange_value(element.line_nodes(), i, point.reference[axis]));
  }
  double value = 0;
  auto node = space.cell_nodes(point.cell).begin();
  for (const double c : factors[2])
    for (const double b : factors[1])
      for (const double a : factors[0]) value += a * b * c * nodal[*node++];
  return value;
}

Vector interpolate(const Space& from, View nodal, const Space& to) {
  Vector values(to.size());
  const std::vector<Point> positions = node_positions(to);
  for (Index node = 0; node < to.size(); ++node)
    values[node] = value_at(from, nodal, locate(from.mesh(), positions[node]).value());
  return values;
}

}  // namespace lapwood
