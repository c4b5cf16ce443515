#include "core/discretization/integration.hpp"

#include <numeric>

#include "core/discretization/sampling.hpp"

namespace lapwood {

Where Where::on(std::span<const Facet> facets, bool is_inside) {
  return {.facets = std::make_shared<const std::vector<Facet>>(facets.begin(), facets.end()),
          .is_inside = is_inside};
}

Where Where::at(std::vector<WeightedPoint> points) {
  return {.points = std::make_shared<const std::vector<WeightedPoint>>(std::move(points)), .is_inside = true};
}

Where Where::along(const std::vector<Point>& polyline, const Spaces& spaces, int points_per_cell) {
  // The borders of the cells are found to this share of a segment, which is near round-off.
  constexpr double resolution = 1e-13;
  const LineRule rule = gauss_rule(points_per_cell);
  std::vector<Point> places;
  Vector weights;
  for (std::size_t end = 1; end < polyline.size(); ++end) {
    const Point way = difference(polyline[end], polyline[end - 1]);
    const auto point_at = [&](double share) {
      Point point = polyline[end - 1];
      move_by(point, share, way);
      return point;
    };
    const auto cell_at = [&](double share) {
      const std::optional<CellPoint> at = spaces.locate({point_at(share)})[0];
      return spaces.mesh->communicator->max(at ? static_cast<double>(spaces.mesh->cell_id(at->cell)) : -1);
    };
    // A cell is convex, so bisection finds where the segment leaves it.
    for (double from = 0; from < 1 - resolution;) {
      const double cell = cell_at(from + resolution);
      double inside = from + resolution, to = 1;
      while (to - inside > resolution) (cell_at((inside + to) / 2) == cell ? inside : to) = (inside + to) / 2;
      for (int q = 0; q < points_per_cell; ++q) {
        places.push_back(point_at(std::lerp(from, to, rule.points[q])));
        weights.push_back(rule.weights[q] * (to - from) * length(way));
      }
      from = to;
    }
  }
  std::vector<WeightedPoint> points;
  for (std::size_t i = 0; const std::optional<CellPoint>& at : spaces.locate(places)) {
    if (at) points.push_back({*at, weights[i]});
    ++i;
  }
  return Where::at(std::move(points));
}

void Integration::for_each_piece(const Integrands& integrands, const Bindings& bindings,
                                 const std::vector<const Space*>& spaces,
                                 const std::function<void(const Piece&)>& visit) const {
  const std::vector<Expression>& expressions = integrands.expressions;
  const auto visit_all = [&](Mapping& mapping, Index count, const std::function<void(Index)>& move_to) {
    Evaluator evaluate(integrands.program, mapping, bindings, where.is_inside);
    std::vector<Basis> bases;
    bases.reserve(spaces.size());
    for (const Space* space : spaces) bases.emplace_back(*space, mapping);
    for (Index piece = 0; piece < count; ++piece) {
      move_to(piece);
      const std::vector<Vector>& values = evaluate();
      for (std::size_t i = 0; i < values.size(); ++i)
        if (!expressions[i].depends_on_fields())
          require_finite(
              expressions[i], values[i],
              [&](Index q) {
                return Place{evaluate.points()[q], bindings.time, mesh.zone(mapping.cell())};
              },
              mesh.dimension);
      visit({mapping, bases, values});
    }
  };
  mesh.communicator->together([&] {
    Mapping gauss(mesh, points_per_axis);
    if (where.is_cells()) visit_all(gauss, mesh.cell_count, [&](Index cell) { gauss.move_to(cell); });
    if (where.cells)
      visit_all(gauss, std::ssize(*where.cells), [&](Index i) { gauss.move_to((*where.cells)[i]); });
    if (where.facets)
      visit_all(gauss, std::ssize(*where.facets), [&](Index i) { gauss.move_to((*where.facets)[i]); });
    if (!where.points) return;
    for (const Where::WeightedPoint& point : *where.points) {
      Mapping single(mesh, [&](CellShape) { return std::vector{point.at.reference}; });
      visit_all(single, 1, [&](Index) {
        single.move_to(point.at.cell);
        single.set_weights({point.weight});
      });
    }
  });
}

Vector Integration::integrals_of(const Integrands& integrands, const Bindings& bindings) const {
  Vector sums(integrands.expressions.size());
  for_each_piece(integrands, bindings, {}, [&](const Piece& piece) {
    for (std::size_t i = 0; i < sums.size(); ++i)
      sums[i] = std::inner_product(piece.values[i].begin(), piece.values[i].end(),
                                   piece.mapping.weights().begin(), sums[i]);
  });
  mesh.communicator->sum_each(sums);
  return sums;
}

void Integration::add_moments(const Expression& density, const Bindings& bindings, const Space& space,
                              MutableView nodal, int axis) const {
  if (density.is_zero()) return;
  for_each_piece({density}, bindings, {&space},
                 [&](const Piece& piece) { piece.bases[0].add_moments(piece.values[0], nodal, axis); });
}

}  // namespace lapwood
