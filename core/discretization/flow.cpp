#include "core/discretization/flow.hpp"

#include <fmt/format.h>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/physics/buoyancy.hpp"

namespace lapwood {

FlowDiscretization::FlowDiscretization(const Problem& problem, const Spaces& spaces, Layout layout,
                                       int points_per_axis, bool eliminates_velocity)
    : problem_(&problem),
      layout_(std::move(layout)),
      scalar_(spaces.nodes),
      points_per_axis_(points_per_axis),
      drag_(problem, spaces, points_per_axis, eliminates_velocity),
      keeps_drives_(eliminates_velocity || !problem.flow.is_linear()),
      pressure_volumes_(nodal_volumes(*layout_.space(pressure_block()))),
      volume_(Layout({layout_.space(pressure_block())})
                  .dot(pressure_volumes_, Vector(pressure_volumes_.size(), 1.0))) {}

FlowTangent FlowDiscretization::tangent(const SharedVector& drives, const VectorCoefficient& velocity) const {
  return {drives ? drag_.about(drives, velocity) : drag_.constant(), drag_.forces(drives, velocity)};
}

void FlowDiscretization::gather_drives(View rayleigh_numbers, View scalars, Vector& drives) const {
  sum_buoyancy(rayleigh_numbers, scalars, drives);
  if (drag_.drive_layout().blocks() > 1) drives.insert(drives.end(), scalars.begin(), scalars.end());
}

VectorCoefficient FlowDiscretization::body_force(const SharedVector& drives, double time) const {
  const Coefficient buoyancy{1, KnownField{scalar_.space(0), drives}};
  VectorCoefficient force;
  for (int axis = 0; axis < problem_->dimension(); ++axis)
    force[axis] = sum(sampled(problem_->flow.force[axis], layout_.mesh(), points_per_axis_, time),
                      buoyancy.times(-problem_->flow.gravity[axis]), points_per_axis_);
  return force;
}

void FlowDiscretization::add_moments(const VectorCoefficient& density,
                                     const std::function<void(Basis&, int, View)>& add) const {
  Mapping mapping(layout_.mesh(), points_per_axis_);
  Basis basis(*scalar_.space(0), mapping);
  const VectorCoefficient known = at_points(density, points_per_axis_);
  Vector values(points_per_cell(layout_.mesh(), points_per_axis_));
  for (Index cell = 0; cell < layout_.mesh().cell_count; ++cell) {
    mapping.move_to(cell);
    for (int axis = 0; axis < mapping.dimension(); ++axis) {
      if (density[axis].constant == 0) continue;
      for (int q = 0; q < mapping.size(); ++q) values[q] = known[axis][cell * mapping.size() + q];
      add(basis, axis, values);
    }
  }
}

void FlowDiscretization::level_pressure(MutableView unknowns) const {
  if (!problem_->is_closed()) return;
  const MutableView pressure = layout_.mutable_block(unknowns, pressure_block());
  const double mean = Layout({layout_.space(pressure_block())}).dot(pressure, pressure_volumes_) / volume_;
  add_constant(pressure, -mean);
}

Flow FlowDiscretization::make_flow(Vector unknowns, SharedVector drives, double time) const {
  level_pressure(unknowns);
  return make_flow(share(std::move(unknowns)), std::move(drives), time);
}

Flow FlowDiscretization::make_flow(SharedVector unknowns, SharedVector drives, double time) const {
  Flow flow{.unknowns = std::move(unknowns), .time = time};
  if (keeps_drives_) flow.drives = std::move(drives);
  flow.velocity = velocity_of(flow);
  return flow;
}

void FlowDiscretization::serialize(Archive& archive, const std::string& name, Flow& flow) const {
  archive.field(name, layout_, flow.unknowns);
  archive.field(name + ".buoyancy", drag_.drive_layout(), flow.drives);
  archive.number(name + ".time", flow.time);
  if (flow.unknowns && keeps_drives_ && !flow.drives) throw std::out_of_range(name);
  if (archive.is_restoring()) flow.velocity = flow.unknowns ? velocity_of(flow) : VectorCoefficient{};
}

KnownField FlowDiscretization::pressure(const Flow& flow) const {
  return {layout_.space(pressure_block()), flow.unknowns, layout_.offset(pressure_block())};
}

Vector given_inflow(const FlowCondition& condition, const Mapping& mapping, double time) {
  Vector inflow = sample(condition.value, mapping.points(), time, mapping.dimension());
  for (int axis = 0; axis < mapping.dimension() && condition.kind == FlowCondition::Kind::velocity; ++axis) {
    const Vector component = sample(condition.velocity[axis], mapping.points(), time, mapping.dimension());
    for (int q = 0; q < mapping.size(); ++q) inflow[q] -= component[q] * mapping.normal(q)[axis];
  }
  return inflow;
}

void FlowDiscretization::add_given_inflow(double time, MutableView load) const {
  for (std::size_t index = 0; index < problem_->walls.size(); ++index) {
    const FlowCondition& condition = problem_->walls[index].flow;
    if (condition.is_open() || !condition.lets_fluid_cross()) continue;
    layout_.communicator().together([&] {
      for_each_facet(*layout_.space(pressure_block()), layout_.mesh().walls[index], points_per_axis_,
                     [&](const Mapping& mapping, Basis& basis) {
                       basis.add_moments(given_inflow(condition, mapping, time), load);
                     });
    });
  }
}

void FlowDiscretization::spread_net_inflow(double net, double time, double sign, MutableView load) const {
  // The net inflow of the data by a fine rule, the gross flow, and how far a coarse rule is from the fine
  // one.
  Vector sums(3);
  Origin origin;
  Mapping fine(layout_.mesh(), points_per_axis_ + 4), coarse(layout_.mesh(), points_per_axis_ - 1);
  for (std::size_t index = 0; index < problem_->walls.size(); ++index) {
    const FlowCondition& condition = problem_->walls[index].flow;
    if (!condition.lets_fluid_cross()) continue;
    origin =
        (condition.kind == FlowCondition::Kind::velocity ? condition.velocity[0] : condition.value).origin();
    layout_.communicator().together([&] {
      for (const Facet& facet : layout_.mesh().walls[index].facets) {
        const auto through = [&](Mapping& mapping) {
          mapping.move_to(facet);
          return local_dot(mapping.weights(), given_inflow(condition, mapping, time));
        };
        const double inflow = through(fine);
        add_scaled(sums, 1, Vector{inflow, std::abs(inflow), std::abs(inflow - through(coarse))});
      }
    });
  }
  layout_.communicator().sum_each(sums);
  // A mesh from a file has only nearly the areas of the curved walls that it stands for.
  constexpr double on_box = 1e-9, on_curved_walls = 1e-3, round_off = 1e-14;
  const double allowed = (layout_.mesh().is_box() ? on_box : on_curved_walls) * sums[1] + sums[2] + round_off;
  const Units units = problem_->units.value_or(Units{});
  const int dimension = problem_->dimension();
  if (std::abs(sums[0]) > allowed)
    throw InputError(origin,
                     fmt::format("the walls give a net inflow of {:.6g}{} into a closed domain",
                                 sums[0] * units.velocity * std::pow(units.length, dimension - 1),
                                 units.is_si ? fmt::format(" m^{}/s", dimension) : ""),
                     "let as much out as comes in, or open a wall with 'pressure'");
  add_scaled(load, sign * net / volume_, pressure_volumes_);
}

}  // namespace lapwood
