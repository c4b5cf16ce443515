#include "core/measures/probes.hpp"

#include <fmt/format.h>

#include "core/fem/interpolation.hpp"
#include "core/measures/si.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// Picks the quantity of an axis from the three kinds for x, y and z. The last axis is always z.
Quantity along(std::array<Quantity::Kind, 3> kinds, int axis, int dimension) {
  return {kinds[axis == dimension - 1 ? 2 : axis]};
}

}  // namespace

std::vector<Quantity> point_quantities(const Problem& problem) {
  using enum Quantity::Kind;
  std::vector<Quantity> all;
  for (const Scalar& each : problem.scalars) all.push_back({scalar, "", each.names});
  all.push_back({pressure});
  for (int axis = 0; axis < problem.dimension(); ++axis)
    all.push_back(along({u, v, w}, axis, problem.dimension()));
  for (const DerivedField& field : problem.derived_fields)
    for (std::size_t component = 0; component < field.components.size(); ++component)
      all.push_back({scalar, "", ScalarNames::declared(field.name_of(component))});
  if (problem.heads) all.push_back({head});
  return all;
}

std::vector<Vector> fields_at(const Discretization& discretization, const State& state,
                              const std::vector<Point>& points) {
  if (points.empty()) return {};
  const Model& model = discretization.model();
  std::vector<Expression> fields;
  fields.reserve(model.balances.size());
  for (int block = 0; block < std::ssize(model.balances); ++block) fields.emplace_back(Symbol::scalar(block));
  fields.emplace_back(Symbol::pressure());
  std::copy_n(model.velocity().begin(), model.dimension, std::back_inserter(fields));

  for (const DerivedField& field : discretization.problem().derived_fields)
    std::ranges::copy(field.components, std::back_inserter(fields));
  if (const auto& heads = discretization.problem().heads)
    fields.push_back(heads->head_of(Symbol::pressure()));
  // The integral of 1 tells whether any rank has found the point.
  fields.emplace_back(1);
  const Bindings bindings = bindings_of(discretization, state);
  std::vector<Vector> all;
  for (const std::optional<CellPoint>& at : discretization.spaces().locate(points)) {
    std::vector<Where::WeightedPoint> place;
    if (at) place.push_back({*at});
    Vector& values = all.emplace_back(discretization.over(Where::at(place)).integrals_of(fields, bindings));
    values.resize(values.back() != 0 ? values.size() - 1 : 0);
  }
  return all;
}

void require_inside(const Discretization& discretization, const std::vector<Probe>& probes) {
  for (const Probe& probe : probes)
    if (!discretization.mesh().communicator->any(
            discretization.spaces().locate({probe.point})[0].has_value()))
      throw InputError(probe.origin, fmt::format("the probe '{}' lies outside the mesh", probe.name),
                       "give a point in the domain");
}

Quantities probe_quantities(const Discretization& discretization, const State& state,
                            const std::vector<Probe>& probes) {
  std::vector<Point> points(probes.size());
  std::ranges::transform(probes, points.begin(), &Probe::point);
  const std::vector<Vector> fields = fields_at(discretization, state, points);
  std::vector<Quantity> kinds = point_quantities(discretization.problem());
  Quantities quantities;
  for (std::size_t i = 0; i < probes.size(); ++i)
    for (std::size_t k = 0; k < fields[i].size(); ++k) {
      kinds[k].probe = probes[i].name;
      quantities.set(kinds[k], fields[i][k]);
    }
  return quantities;
}

Table sample_line(const Discretization& discretization, const State& state, const Line& line,
                  const Problem& units_of) {
  const int dimension = discretization.mesh().dimension;
  std::vector<Point> points(line.points);
  for (int i = 0; i < line.points; ++i)
    for (int axis = 0; axis < dimension; ++axis)
      points[i][axis] = line.from[axis] + (line.to[axis] - line.from[axis]) * i / (line.points - 1);
  using enum Quantity::Kind;
  const Problem& problem = discretization.problem();
  const std::vector<Vector> fields = fields_at(discretization, state, points);
  const std::vector<Quantity> kinds = point_quantities(problem);
  std::vector<Expression> exact = problem.exact ? problem.exact->scalars : std::vector<Expression>();
  if (problem.exact)
    exact.insert(exact.end(), {problem.exact->pressure, problem.exact->velocity[0],
                               problem.exact->velocity[1], problem.exact->velocity[2]});
  Table table;
  for (int i = 0; i < line.points; ++i) {
    Quantities row;
    for (int axis = 0; axis < dimension; ++axis) row.set(along({x, y, z}, axis, dimension), points[i][axis]);
    for (std::size_t k = 0; k < fields[i].size(); ++k) row.set(kinds[k], fields[i][k]);
    for (std::size_t k = 0; k < fields[i].size() && problem.exact && k <= problem.scalars.size() + dimension;
         ++k)
      row.set({other, "exact_" + kinds[k].name()}, exact[k](points[i], state.time));
    row.merge(in_si_units(units_of, row));
    table.append(row);
  }
  return table;
}

}  // namespace lapwood
