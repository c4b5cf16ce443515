#include "core/measures/probes.hpp"

#include <fmt/format.h>

#include "core/fem/interpolation.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// How far outside its cell a point on a curved wall may lie.
constexpr double probe_reach = 0.05;

std::string component_name(int axis, int dimension) {
  return axis == 0 ? "u" : axis == dimension - 1 ? "w" : "v";
}

/// Each point on the one rank that would be chosen if the mesh were whole.
std::vector<std::optional<CellPoint>> locate_once(const Discretization& discretization,
                                                  const std::vector<Point>& points) {
  const Mesh& mesh = discretization.mesh();
  std::vector<std::optional<CellPoint>> found;
  found.reserve(points.size());
  for (const Point& point : points)
    found.push_back(discretization.spaces().locator().find(point, probe_reach));
  const auto drop_all_but_highest = [&](const auto& merit) {
    Vector best;
    for (const auto& at : found) best.push_back(at ? merit(*at) : -1);
    mesh.communicator->max_each(best);
    for (std::size_t i = 0; i < found.size(); ++i)
      if (found[i] && merit(*found[i]) < best[i]) found[i].reset();
  };
  drop_all_but_highest([](const CellPoint& at) { return -at.miss; });
  drop_all_but_highest([&](const CellPoint& at) { return static_cast<double>(mesh.cell_id(at.cell)); });
  return found;
}

std::vector<Quantities> fields_at(const Discretization& discretization, const State& state,
                                  const std::vector<Point>& points) {
  if (points.empty()) return {};
  const Mesh& mesh = discretization.mesh();
  const KnownField pressure = discretization.flow().pressure(state.flow);
  // For each point: whether it was found, temperature, pressure and velocity.
  constexpr std::size_t count = 6;
  Vector numbers;
  for (const std::optional<CellPoint>& at : locate_once(discretization, points)) {
    if (at) {
      Mapping mapping(mesh, [&](CellShape) { return std::vector{at->reference}; });
      mapping.move_to(at->cell);
      const auto [u, v, w] = discretization.flow().velocity_reader(state.flow, mapping)()[0];
      numbers.insert(numbers.end(), {1, value_at(*discretization.spaces().scalar, state.scalars, *at),
                                     value_at(*pressure.space, pressure.nodal(), *at), u, v, w});
    } else {
      numbers.resize(numbers.size() + count);
    }
  }
  mesh.communicator->sum_each(numbers);
  std::vector<Quantities> all(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double* const values = &numbers[count * i];
    if (values[0] == 0) continue;
    all[i].set("temperature", values[1]);
    all[i].set("pressure", values[2]);
    for (int axis = 0; axis < mesh.dimension; ++axis)
      all[i].set(component_name(axis, mesh.dimension), values[3 + axis]);
  }
  return all;
}

Quantities exact_fields_at(const Problem& problem, const Point& point, double time) {
  Quantities fields;
  if (!problem.exact) return fields;
  fields.set("exact_temperature", problem.exact->scalars[0](point, time));
  fields.set("exact_pressure", problem.exact->pressure(point, time));
  for (int axis = 0; axis < problem.dimension(); ++axis)
    fields.set("exact_" + component_name(axis, problem.dimension()),
               problem.exact->velocity[axis](point, time));
  return fields;
}

}  // namespace

void require_inside(const Discretization& discretization, const std::vector<Probe>& probes) {
  for (const Probe& probe : probes)
    if (!discretization.mesh().communicator->any(
            discretization.spaces().locator().find(probe.point, probe_reach).has_value()))
      throw InputError(probe.origin, fmt::format("the probe '{}' lies outside the mesh", probe.name),
                       "give a point in the domain");
}

Quantities probe_quantities(const Discretization& discretization, const State& state,
                            const std::vector<Probe>& probes) {
  std::vector<Point> points(probes.size());
  std::ranges::transform(probes, points.begin(), &Probe::point);
  const std::vector<Quantities> fields = fields_at(discretization, state, points);
  Quantities quantities;
  for (std::size_t i = 0; i < probes.size(); ++i)
    for (const auto& [field, value] : fields[i])
      quantities.set("probe." + probes[i].name + "." + field, value);
  return quantities;
}

Table sample_line(const Discretization& discretization, const State& state, const Line& line) {
  const int dimension = discretization.mesh().dimension;
  std::vector<Point> points(line.points);
  for (int i = 0; i < line.points; ++i)
    for (int axis = 0; axis < dimension; ++axis)
      points[i][axis] = line.from[axis] + (line.to[axis] - line.from[axis]) * i / (line.points - 1);
  const std::vector<Quantities> fields = fields_at(discretization, state, points);
  Table table;
  for (int i = 0; i < line.points; ++i) {
    Quantities row;
    for (int axis = 0; axis < dimension; ++axis) row.set(axis_names(dimension)[axis], points[i][axis]);
    row.merge(fields[i]);
    if (fields[i].find("temperature"))
      row.merge(exact_fields_at(discretization.problem(), points[i], state.time));
    table.append(row);
  }
  return table;
}

}  // namespace lapwood
