#include "core/discretization/sampling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_set>

#include "core/discretization/integration.hpp"
#include "core/model/interval.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// Visits the points of many cells at a time, so that an expression is traversed once for all of them.
template <class Visit>
void for_each_batch(Mapping mapping, const Visit& visit) {
  // A batch has enough cells to repay the traversal, and few enough for the cache.
  constexpr Index batch = 256;
  const Mesh& mesh = mapping.mesh();
  std::vector<Point> points;
  std::vector<int> zones;
  mesh.communicator->together([&] {
    for (Index first = 0; first < mesh.cell_count; first += batch) {
      const Index last = std::min(first + batch, mesh.cell_count);
      points.clear();
      zones.clear();
      for (Index cell = first; cell < last; ++cell) {
        mapping.move_to(cell);
        std::ranges::copy(mapping.sample_points(), std::back_inserter(points));
        if (!mesh.zones.empty()) zones.resize(points.size(), mesh.zones[cell]);
      }
      visit(first, last, points, zones);
    }
  });
}

/// Returns the user's innermost formula that is at fault at a place. Regions and units wrap such formulas.
Expression as_written(const Expression& expression, const Extent& place, bool (*is_at_fault)(Interval)) {
  const auto value = [&](const Expression& part) { return Enclosure(part)(place); };
  std::optional<Expression> innermost;
  std::unordered_set<const void*> seen;
  for (std::vector pending{expression}; !pending.empty();) {
    const Expression part = pending.back();
    pending.pop_back();
    if (!seen.insert(part.identity()).second) continue;
    if (!part.origin().key.empty() && is_at_fault(value(part))) innermost = part;
    const std::vector<Expression>& arguments = part.arguments();
    if (part.operation() == Operation::select)
      pending.push_back(arguments[value(arguments[0]) == Interval{0, 0} ? 2 : 1]);
    else
      pending.insert(pending.end(), arguments.begin(), arguments.end());
  }
  return innermost.value_or(expression);
}

bool is_not_finite(Interval value) { return !std::isfinite(value.width()); }
bool is_not_positive(Interval value) { return is_not_finite(value) || value.lower <= 0; }

[[noreturn]] void refuse_not_finite(const Expression& expression, const Point& point, double time,
                                    int dimension, int zone) {
  const Origin origin = as_written(expression, extent_at(point, time, zone), is_not_finite).origin();
  const bool is_timed = expression.depends_on(Expression::time_variable);
  throw InputError(
      origin,
      fmt::format("'{}' is not finite at {}{}", origin.text, describe_point(point, dimension, origin.units),
                  is_timed ? ", t = " + describe_time(time, origin.units) : ""),
      "look for a division by zero, or a root or logarithm of a negative number");
}

constexpr const char* remedy_of_not_positive =
    "give a value that is above zero in the whole domain, walls included";

}  // namespace

void refuse_not_positive(const Expression& medium, const Point& point, int dimension, int zone) {
  const Expression written = as_written(medium, extent_at(point, 0, zone), is_not_positive);
  const double value = written.evaluate({&point, 1}, 0, {&zone, 1})[0];
  if (!std::isfinite(value)) refuse_not_finite(written, point, 0, dimension, zone);
  const Origin& origin = written.origin();
  const char* const unit = origin.key.ends_with("permeability")   ? " m^2"
                           : origin.key.ends_with("conductivity") ? " W/(m K)"
                                                                  : "";
  throw InputError(origin,
                   fmt::format("'{}' is {:.6g}{} at {}, which is not positive", origin.text, value, unit,
                               describe_point(point, dimension, origin.units)),
                   remedy_of_not_positive);
}

void require_finite(const Expression& expression, View values, const std::function<Place(Index)>& place_of,
                    int dimension) {
  const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
  if (bad == values.end()) return;
  const auto [point, time, zone] = place_of(bad - values.begin());
  refuse_not_finite(expression, point, time, dimension, zone);
}

Vector sample(const Expression& expression, std::span<const Point> points, double time, int dimension,
              std::span<const int> zones) {
  Vector values = expression.evaluate(points, time, zones);
  require_finite(
      expression, values,
      [&](Index i) {
        return Place{points[i], time, zones.empty() ? 0 : zones[i]};
      },
      dimension);
  return values;
}

Coefficient sampled(const Expression& expression, const Mesh& mesh, int points_per_axis, double time) {
  if (!expression.depends_on_position() && !expression.depends_on(Symbol::zone))
    return {sample(expression, std::array<Point, 1>{}, time, mesh.dimension)[0]};
  Vector values;
  values.reserve(mesh.cell_count * points_per_cell(mesh, points_per_axis));
  for_each_batch({mesh, points_per_axis}, [&](Index, Index, const auto& points, const auto& zones) {
    const Vector batch = sample(expression, points, time, mesh.dimension, zones);
    values.insert(values.end(), batch.begin(), batch.end());
  });
  return pointwise(std::move(values));
}

TensorCoefficient sampled(const Medium& medium, const Mesh& mesh, int points_per_axis) {
  const int dimension = mesh.dimension;
  const std::vector<Expression> entries = medium.entries(dimension);
  TensorCoefficient tensor;
  for (int i = 0; i < std::ssize(entries); ++i) {
    const Index first = std::ranges::find(entries, entries[i]) - entries.begin();
    tensor[i / dimension][i % dimension] =
        first < i ? tensor[first / dimension][first % dimension] : sampled(entries[i], mesh, points_per_axis);
  }
  return tensor;
}

void require_positive(const Medium& medium, const Mesh& mesh, int points_per_axis) {
  for (const Expression& minor : medium.leading_minors(mesh.dimension)) {
    if (minor.is_uniform() && minor.value() > 0) continue;
    const auto check = [&](Index, Index, const std::vector<Point>& points, const std::vector<int>& zones) {
      const Vector values = minor.evaluate(points, 0, zones);
      const auto bad = std::ranges::find_if(values, [](double value) {
        return is_not_positive({value, value});
      });
      if (bad == values.end()) return;
      const Index at = bad - values.begin();
      if (medium.is_diagonal())
        refuse_not_positive(minor, points[at], mesh.dimension, zones.empty() ? 0 : zones[at]);
      throw InputError(minor.origin(),
                       "the tensor is not positive definite at " +
                           describe_point(points[at], mesh.dimension, minor.origin().units),
                       remedy_of_not_positive);
    };
    for_each_batch({mesh, [](CellShape shape) { return even_nodes(shape, 1); }}, check);
    for_each_batch({mesh, points_per_axis}, check);
  }
}

void require_within(const Expression& value, Interval allowed, const Mesh& mesh, int points_per_axis) {
  for_each_batch({mesh, points_per_axis}, [&](Index, Index, const auto& points, const auto& zones) {
    const Vector values = sample(value, points, 0, mesh.dimension, zones);
    const auto bad = std::ranges::find_if_not(values, [&](double each) { return allowed.holds(each); });
    if (bad == values.end()) return;
    const Origin& origin = value.origin();
    const bool is_low = *bad < allowed.lower;
    throw InputError(origin,
                     fmt::format("'{}' is {} at {}", origin.text,
                                 is_low ? "negative" : fmt::format("above {}", allowed.upper),
                                 describe_point(points[bad - values.begin()], mesh.dimension, origin.units)),
                     is_low ? "give zero or more in the whole domain" : "give a share, such as 0.2");
  });
}

Vector nodal_volumes(const Space& space) {
  const Mesh& mesh = space.mesh();
  // On a curved cell the rule is that of the forms, so that heat balances to round-off.
  const int points =
      mesh.is_box() && !mesh.extrusion.is_axisymmetric ? space.degree() / 2 + 1 : space.degree() + 1;
  Vector volumes(space.size());
  Integration{mesh, points}.add_moments(1, {}, space, volumes);
  space.sum_shared(volumes);
  return volumes;
}

Vector nodal_weights(const Space& space) {
  Mapping mapping(space.mesh(), space.degree() + 1);
  Vector weights(space.size());
  for (Index cell = 0; cell < space.mesh().cell_count; ++cell) {
    mapping.move_to(cell);
    const double volume = std::reduce(mapping.weights().begin(), mapping.weights().end());
    for (const int node : space.cell_nodes(cell)) weights[node] += volume / space.element(cell).size();
  }
  space.sum_shared(weights);
  return weights;
}

}  // namespace lapwood
