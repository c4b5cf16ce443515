#include "core/discretization/flow.hpp"

#include <fmt/format.h>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"

namespace lapwood {

FlowDiscretization::FlowDiscretization(const Problem& problem, Layout layout, Layout scalar,
                                       int points_per_axis)
    : problem_(&problem),
      layout_(std::move(layout)),
      scalar_(std::move(scalar)),
      points_per_axis_(points_per_axis),
      pressure_volumes_(nodal_volumes(*layout_.space(pressure_block()))),
      volume_(Layout({layout_.space(pressure_block())})
                  .dot(pressure_volumes_, Vector(pressure_volumes_.size(), 1.0))) {}

Flow FlowDiscretization::make_flow(Vector unknowns, Vector buoyancy, double time) const {
  if (problem_->is_closed()) {
    const MutableView pressure = layout_.mutable_block(unknowns, pressure_block());
    const double mean = Layout({layout_.space(pressure_block())}).dot(pressure, pressure_volumes_) / volume_;
    for (double& value : pressure) value -= mean;
  }
  Flow flow{.unknowns = share(std::move(unknowns)), .time = time};
  if (needs_buoyancy()) flow.buoyancy = share(std::move(buoyancy));
  flow.velocity = velocity_of(flow);
  return flow;
}

void FlowDiscretization::serialize(Archive& archive, const std::string& name, Flow& flow) const {
  archive.field(name, layout_, flow.unknowns);
  archive.field(name + ".buoyancy", scalar_, flow.buoyancy);
  archive.number(name + ".time", flow.time);
  if (flow.unknowns && needs_buoyancy() && !flow.buoyancy) throw std::out_of_range(name);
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
