#include "core/discretization/taylor_hood.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/fem/basis.hpp"

namespace lapwood {
namespace {

using Kind = FlowCondition::Kind;

Layout flow_layout(const SpacePointer& velocity, const SpacePointer& pressure) {
  std::vector spaces(velocity->mesh().dimension(), velocity);
  spaces.push_back(pressure);
  return Layout(spaces);
}

int normal_axis(const Wall& wall) { return wall.facets[0].side / 2; }
double inward_sign(const Wall& wall) { return wall.facets[0].side % 2 == 0 ? 1 : -1; }

/// The velocity component along the axis of a closed wall's normal.
Expression normal_component(const FlowCondition& condition, const Wall& wall) {
  if (condition.kind == Kind::velocity) return condition.velocity[normal_axis(wall)];
  return (inward_sign(wall) * condition.value).with_origin(condition.value.origin());
}

}  // namespace

TaylorHood::TaylorHood(const Problem& problem, const SpacePointer& velocity, const SpacePointer& pressure,
                       int points_per_axis)
    : problem_(&problem),
      layout_(flow_layout(velocity, pressure)),
      points_per_axis_(points_per_axis),
      resistivity_(positive_coefficient(problem.resistivity, velocity->mesh(), points_per_axis)),
      pressure_volumes_(nodal_volumes(*pressure)),
      volume_(layout_.communicator().sum(
          std::reduce(pressure_volumes_.begin(), pressure_volumes_.begin() + pressure->ownership().owned))) {
  for (std::size_t index = 0; index < problem.walls.size(); ++index) {
    const FlowCondition& condition = problem.walls[index].flow;
    const Wall& wall = layout_.mesh().walls[index];
    if (condition.kind == Kind::pressure) continue;
    const auto nodes = velocity->wall_nodes(wall);
    for (int axis = 0; axis < problem.dimension(); ++axis) {
      if (axis == normal_axis(wall))
        fixed_.push_back({axis, true, normal_component(condition, wall), nodes});
      else if (condition.kind == Kind::velocity)
        fixed_.push_back({axis, false, condition.velocity[axis], nodes});
    }
  }
  // Normal components go last, so that at a corner a sliding wall cannot open a leak in its neighbour.
  std::stable_partition(fixed_.begin(), fixed_.end(), [](const auto& fixed) { return !fixed.is_normal; });
}

Form TaylorHood::darcy_form() const {
  Form form{layout_, layout_, points_per_axis_};
  for (int axis = 0; axis < pressure_block(); ++axis) form.add_mass(axis, axis, resistivity_);
  form.add_divergence(pressure_block());
  return form;
}

LinearSystem TaylorHood::linear_system() const {
  std::set<Index> fixed;
  for (const FixedComponent& component : fixed_)
    for (const WallNode& node : component.nodes) fixed.insert(layout_.offset(component.axis) + node.node);
  return {
      "Darcy", LinearSystem::Structure::saddle_point, {fixed.begin(), fixed.end()}, problem_->is_closed()};
}

Form TaylorHood::buoyancy_form(const Layout& temperature) const {
  Form form{layout_, temperature, points_per_axis_};
  for (int axis = 0; axis < pressure_block(); ++axis)
    if (problem_->gravity[axis] != 0) form.add_mass(axis, 0, {-problem_->gravity[axis]});
  return form;
}

Form TaylorHood::transport_form(const Layout& temperature, const SharedVector& theta) const {
  Form form{temperature, layout_, points_per_axis_};
  for (int axis = 0; axis < pressure_block(); ++axis)
    form.add_mass(0, axis, {1, KnownField{temperature.space(0), theta, 0, axis}});
  return form;
}

std::vector<KnownField> TaylorHood::velocity(const SharedVector& flow) const {
  std::vector<KnownField> components;
  components.reserve(pressure_block());
  for (int axis = 0; axis < pressure_block(); ++axis)
    components.push_back({layout_.space(axis), flow, layout_.offset(axis)});
  return components;
}

TaylorHood::Data TaylorHood::data(double time) const {
  Data data{Vector(layout_.size()), {}};
  const Space& space = *layout_.space(0);
  for (int axis = 0; axis < pressure_block(); ++axis)
    add_volume_load(space, points_per_axis_, problem_->force[axis], time,
                    layout_.mutable_block(data.load, axis));
  for (std::size_t index = 0; index < problem_->walls.size(); ++index) {
    const FlowCondition& condition = problem_->walls[index].flow;
    const Wall& wall = layout_.mesh().walls[index];
    if (condition.kind == Kind::pressure)
      add_wall_load(space, wall, points_per_axis_, normal_component(condition, wall), time,
                    layout_.mutable_block(data.load, normal_axis(wall)));
  }
  layout_.sum_shared(data.load);

  for (const FixedComponent& component : fixed_) {
    const Vector values = sample(component.value, positions_of(component.nodes), time, problem_->dimension());
    for (std::size_t i = 0; i < values.size(); ++i)
      data.fixed_values[layout_.offset(component.axis) + component.nodes[i].node] = values[i];
  }
  if (problem_->is_closed()) spread_net_inflow(time, data);
  return data;
}

/// Interpolated wall data let a little more in than out, and then the equations have no solution. Asking for
/// div u = -net/volume restores one, and the same one for every backend.
void TaylorHood::spread_net_inflow(double time, Data& data) const {
  const auto is_at_rest = [](const auto& fixed) { return fixed.second == 0; };
  if (std::all_of(data.fixed_values.begin(), data.fixed_values.end(), is_at_rest)) return;
  Vector flow(layout_.size());
  for (const auto& [index, value] : data.fixed_values) flow[index] = value;

  std::array<double, 4> sums{};
  auto& [net, net_given, gross, interpolation_error] = sums;
  Origin origin;
  for (std::size_t index = 0; index < problem_->walls.size(); ++index) {
    const Wall& wall = layout_.mesh().walls[index];
    const Expression given = normal_component(problem_->walls[index].flow, wall);
    if (given.is_zero()) continue;
    origin = given.origin();
    for_each_facet(*layout_.space(0), wall, points_per_axis_ + 4, [&](const Mapping& mapping, Basis& basis) {
      const Vector& weights = mapping.weights();
      const Vector values = sample(given, mapping.points(), time, mapping.dimension());
      const double inflow = inward_sign(wall) * local_dot(weights, values);
      const double discrete =
          inward_sign(wall) * local_dot(weights, basis.values(layout_.block(flow, normal_axis(wall))));
      const std::array parts{discrete, inflow, std::abs(inflow), std::abs(inflow - discrete)};
      std::transform(parts.begin(), parts.end(), sums.begin(), sums.begin(), std::plus{});
    });
  }
  layout_.communicator().sum_each(sums);
  if (std::abs(net_given) > 1e-9 * gross + 1e-14 + interpolation_error)
    throw InputError(origin,
                     fmt::format("the walls give a net inflow of {:.6g} into a closed domain", net_given),
                     "let as much out as comes in, or open a wall with 'pressure'");
  add_scaled(layout_.mutable_block(data.load, pressure_block()), net / volume_, pressure_volumes_);
}

void TaylorHood::normalise_pressure(MutableView flow) const {
  if (!problem_->is_closed()) return;
  const MutableView pressure = layout_.mutable_block(flow, pressure_block());
  const double mean = Layout({layout_.space(pressure_block())}).dot(pressure, pressure_volumes_) / volume_;
  for (double& value : pressure) value -= mean;
}

}  // namespace lapwood
