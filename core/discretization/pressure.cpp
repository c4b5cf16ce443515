#include "core/discretization/pressure.hpp"

#include <numeric>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/support/threads.hpp"

namespace lapwood {

PressureFormulation::PressureFormulation(const Problem& problem, const SpacePointer& space,
                                         int points_per_axis)
    : FlowDiscretization(problem, Layout({space}), Layout({space}), points_per_axis),
      mobility_(problem.flow.resistivity.inverse(problem.dimension())),
      sampled_mobility_(sampled(mobility_, space->mesh(), points_per_axis)) {
  for (std::size_t index = 0; index < problem.walls.size(); ++index)
    if (const FlowCondition& condition = problem.walls[index].flow; condition.is_open())
      wall_pressures_.add(*space, space->mesh().walls[index], condition.value);
}

Form PressureFormulation::form() const {
  Form form{layout(), layout(), points_per_axis()};
  for (int a = 0; a < problem().dimension(); ++a)
    for (int b = 0; b < problem().dimension(); ++b)
      if (const Coefficient& c = sampled_mobility_[a][b]; c.constant != 0)
        form.terms.push_back({Role::diffusion, {0, a}, {0, b}, c});
  return form;
}

Form PressureFormulation::buoyancy_form() const {
  Form form{layout(), layout(), points_per_axis()};
  for (int a = 0; a < problem().dimension(); ++a)
    for (int b = 0; b < problem().dimension(); ++b)
      if (const Coefficient c = sampled_mobility_[a][b].times(-problem().flow.gravity[b]); c.constant != 0)
        form.terms.push_back({Role::coupling, {0, a}, {0}, c});
  return form;
}

LinearSystem PressureFormulation::linear_system() const {
  return {.name = "Darcy",
          .structure = LinearSystem::Structure::diffusion,
          .fixed = wall_pressures_.nodes(),
          .has_null_space = problem().is_closed()};
}

PressureFormulation::Data PressureFormulation::data(double time) const {
  Data data{Vector(layout().size()), wall_pressures_.at(time)};
  add_given_inflow(time, data.load);
  const double net = layout().communicator().sum(std::reduce(data.load.begin(), data.load.end()));
  const VectorExpression forced = mobility_ * problem().flow.force;
  for (int axis = 0; axis < problem().dimension(); ++axis)
    add_volume_load(space(), points_per_axis(), forced[axis].with_origin(problem().flow.force[axis].origin()),
                    time, data.load, axis);
  layout().sum_shared(data.load);
  if (problem().is_closed()) spread_net_inflow(net, time, -1, data.load);
  return data;
}

std::vector<Point> PressureFormulation::drive(const Flow& flow, Basis& basis) const {
  std::vector<Point> drive = basis.gradients(*flow.unknowns);
  const Vector& buoyancy = basis.values(*flow.buoyancy);
  for (std::size_t q = 0; q < drive.size(); ++q)
    drive[q] = difference(scaled(problem().flow.gravity, -buoyancy[q]), drive[q]);
  return drive;
}

VectorCoefficient PressureFormulation::times_mobility(std::array<Vector, 3> vector) const {
  const int dimension = problem().dimension();
  parallel_ranges(std::ssize(vector[0]), vector_grain, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      const Point before{vector[0][i], vector[1][i], dimension == 3 ? vector[2][i] : 0};
      for (int axis = 0; axis < dimension; ++axis)
        vector[axis][i] = dot(value_at(sampled_mobility_[axis], i), before);
    }
  });
  VectorCoefficient product;
  for (int axis = 0; axis < dimension; ++axis) product[axis] = pointwise(std::move(vector[axis]));
  return product;
}

VectorCoefficient PressureFormulation::velocity_of(const Flow& flow) const {
  const Mesh& mesh = layout().mesh();
  std::array<Vector, 3> total;
  VectorCoefficient force;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    total[axis].resize(mesh.cell_count * points_per_cell(mesh, points_per_axis()));
    force[axis] = sampled(problem().flow.force[axis], mesh, points_per_axis(), flow.time);
  }
  for_each_cell(space(), points_per_axis(), [&](const Mapping& mapping, Basis& basis, Index first) {
    const std::vector<Point> driving = drive(flow, basis);
    for (int axis = 0; axis < mesh.dimension; ++axis)
      for (int q = 0; q < mapping.size(); ++q)
        total[axis][first + q] = driving[q][axis] + force[axis][first + q];
  });
  return times_mobility(std::move(total));
}

VelocityReader PressureFormulation::velocity_reader(const Flow& flow, const Mapping& mapping) const {
  return [this, &flow, &mapping, basis = Basis(space(), mapping)]() mutable {
    std::vector<Point> velocity = drive(flow, basis);
    for (int axis = 0; axis < mapping.dimension(); ++axis) {
      if (problem().flow.force[axis].is_zero()) continue;
      const Vector force = problem().flow.force[axis].evaluate(
          mapping.inner_points(), flow.time,
          std::vector(mapping.size(), mapping.mesh().zone(mapping.cell())));
      for (int q = 0; q < mapping.size(); ++q) velocity[q][axis] += force[q];
    }
    multiply_by(mobility_, mapping, velocity);
    return velocity;
  };
}

Couplings<Form> PressureFormulation::transport_forms(const std::vector<VelocityResponse>& responses) const {
  const Mesh& mesh = layout().mesh();
  Form of_pressure{layout(), layout(), points_per_axis()};
  Form of_buoyancy = of_pressure;
  for (const auto& [test, weights] : responses) {
    const VectorCoefficient known = at_points(weights, points_per_axis());
    std::array<Vector, 3> values;
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      values[axis].resize(mesh.cell_count * points_per_cell(mesh, points_per_axis()));
      for (Index i = 0; i < std::ssize(values[axis]); ++i) values[axis][i] = known[axis][i];
    }
    const VectorCoefficient mobile = times_mobility(std::move(values));
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      of_pressure.terms.push_back({Role::coupling, test, {0, axis}, mobile[axis].times(-1)});
      if (problem().flow.gravity[axis] != 0)
        of_buoyancy.terms.push_back(
            {Role::coupling, test, {0}, mobile[axis].times(-problem().flow.gravity[axis])});
    }
  }
  return {of_pressure, of_buoyancy};
}

std::optional<Vector> PressureFormulation::nodal_inflow(const Flow& flow) const {
  Vector outflow(layout().size());
  add_given_inflow(flow.time, outflow);
  Mapping mapping(layout().mesh(), points_per_axis());
  Basis basis(space(), mapping);
  for (Index cell = 0; cell < layout().mesh().cell_count; ++cell) {
    mapping.move_to(cell);
    for (int axis = 0; axis < mapping.dimension(); ++axis)
      basis.add_moments(
          View(*std::get<PointValues>(flow.velocity[axis].variation).values).subspan(cell * mapping.size()),
          outflow, axis);
  }
  layout().sum_shared(outflow);
  scale(outflow, -1);
  return outflow;
}

}  // namespace lapwood
