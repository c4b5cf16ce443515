#include "core/measures/probes.hpp"

#include "core/discretization/sampling.hpp"
#include "core/measures/walls.hpp"

namespace lapwood {
namespace {

std::string component_name(int axis, int dimension) {
  return axis == 0 ? "u" : axis == dimension - 1 ? "w" : "v";
}

Quantities fields_at(const Discretization& discretization, const State& state, const Point& point) {
  const int dimension = discretization.mesh().dimension();
  const CellPoint at = locate(discretization.mesh(), point).value();
  const auto value = [&](const KnownField& field) { return value_at(*field.space, field.nodal(), at); };
  Quantities fields;
  fields.set("temperature", value_at(discretization.heat().space(), state.temperature, at));
  fields.set("pressure", value(discretization.flow().pressure(state.flow)));
  const auto velocity = discretization.flow().velocity(state.flow);
  for (int axis = 0; axis < dimension; ++axis)
    fields.set(component_name(axis, dimension), value(velocity[axis]));
  return fields;
}

Quantities exact_fields_at(const Problem& problem, const Point& point, double time) {
  Quantities fields;
  if (!problem.exact) return fields;
  fields.set("exact_temperature", problem.exact->temperature(point, time));
  fields.set("exact_pressure", problem.exact->pressure(point, time));
  for (int axis = 0; axis < problem.dimension(); ++axis)
    fields.set("exact_" + component_name(axis, problem.dimension()),
               problem.exact->velocity[axis](point, time));
  return fields;
}

}  // namespace

Quantities probe_quantities(const Discretization& discretization, const State& state,
                            const std::vector<Probe>& probes) {
  Quantities quantities;
  for (const Probe& probe : probes)
    for (const auto& [field, value] : fields_at(discretization, state, probe.point))
      quantities.set("probe." + probe.name + "." + field, value);
  return quantities;
}

Table sample_line(const Discretization& discretization, const State& state, const Line& line) {
  const int dimension = discretization.mesh().dimension();
  Table table;
  for (int i = 0; i < line.points; ++i) {
    Point point{};
    Quantities row;
    for (int axis = 0; axis < dimension; ++axis) {
      point[axis] = line.from[axis] + (line.to[axis] - line.from[axis]) * i / (line.points - 1);
      row.set(axis_names(dimension)[axis], point[axis]);
    }
    row.merge(fields_at(discretization, state, point));
    row.merge(exact_fields_at(discretization.problem(), point, state.time));
    table.append(row);
  }
  return table;
}

}  // namespace lapwood
