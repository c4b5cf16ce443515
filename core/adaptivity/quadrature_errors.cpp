#include "core/adaptivity/quadrature_errors.hpp"

#include "core/adaptivity/local_errors.hpp"
#include "core/algebra/vectors.hpp"
#include "core/physics/data.hpp"

namespace lapwood {
namespace {

/// Over a cell or facet: of a datum, of its magnitude, and of its inverse if it is a medium.
struct Integrals {
  double plain = 0, magnitude = 0, inverse = 0, size = 0;
};

Integrals integrals_of(const Datum& datum, Mapping& mapping, const Facet& place) {
  mapping.move_to(place);
  Integrals sums;
  const std::vector<Point> points = place.side < 0 ? mapping.sample_points() : mapping.points();
  for (int q = 0; const double value : datum.value.evaluate(
                      points, 0, std::vector(points.size(), mapping.mesh().zone(place.cell)))) {
    const double weight = mapping.weights()[q++];
    if (!std::isfinite(value)) continue;
    sums = {sums.plain + weight * value, sums.magnitude + weight * std::abs(value),
            sums.inverse + (datum.is_medium ? weight / value : 0), sums.size + weight};
  }
  return sums;
}

void add_errors(const Datum& datum, const Discretization& discretization, Vector& errors) {
  const Mesh& mesh = discretization.mesh();
  const int points = discretization.method().form_points(), directions = directions_of(mesh);
  Mapping of_forms(mesh, points), finer(mesh, points + (mesh.dimension == 2 ? 5 : 2));
  std::vector<Facet> places = datum.wall ? mesh.walls[*datum.wall].facets : std::vector<Facet>();
  for (Index cell = 0; cell < mesh.cell_count && !datum.wall; ++cell) places.push_back({cell, -1});

  // A medium counts by its relative error in each cell, and any other datum against its whole magnitude.
  Vector own(errors.size());
  double whole = 0;
  for (const Facet& place : places) {
    const Integrals seen = integrals_of(datum, of_forms, place), given = integrals_of(datum, finer, place);
    whole += datum.is_medium ? given.size : std::max(seen.magnitude, given.magnitude);
    const double error = datum.is_medium ? given.size * std::max(std::abs(seen.plain / given.plain - 1),
                                                                 std::abs(seen.inverse / given.inverse - 1))
                                         : std::abs(seen.plain - given.plain);
    for (int direction = 0; direction < directions; ++direction)
      if (directions == 1 ||
          (datum.value.depends_on(direction) && (place.side < 0 || place.side / 2 != direction)))
        own[place.cell * directions + direction] += error;
  }
  whole = mesh.communicator->sum(whole);
  if (whole > 0) add_scaled(errors, 1 / whole, own);
}

}  // namespace

Vector quadrature_errors(const Discretization& discretization) {
  const Problem& problem = discretization.problem();
  std::vector<Datum> data = spatial_data(problem);
  for (const Scalar& scalar : problem.scalars)
    if (problem.exact) data.push_back({"", scalar.source});
  Vector errors(discretization.mesh().cell_count * directions_of(discretization.mesh()));
  for (const Datum& datum : data) add_errors(datum, discretization, errors);
  return errors;
}

}  // namespace lapwood
