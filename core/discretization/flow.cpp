#include "core/discretization/flow.hpp"

#include <fmt/format.h>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"

namespace lapwood {
namespace {

/// Returns the terms in the unknowns, and the load. A linear flow has its buoyancy in the coupling form.
Integrals tangent_of(Integrals jacobian, Integrals load, const FieldLayout& unknowns, bool is_linear) {
  std::erase_if(jacobian, [&](const Integral& term) { return !unknowns.holds(term.trial.value()); });
  for (Integral& integral : load) {
    if (is_linear) integral.integrand = integral.integrand.with_zero(&Symbol::is_field);
    if (!integral.integrand.is_zero()) jacobian.push_back(std::move(integral));
  }
  return jacobian;
}

/// Returns the terms in the coupling variables, as they stand on the right side.
Integrals coupling_of(const Integrals& jacobian, const FieldLayout& unknowns) {
  Integrals terms;
  for (const auto& [test, integrand, where, role, trial] : jacobian)
    if (!unknowns.holds(trial.value())) terms.push_back({test, -integrand, where, Role::coupling, trial});
  return terms;
}

/// Returns |drag|^2 and |J u - drag|^2, with the drag tensor J. The latter is the tangent's error at rest.
std::vector<Expression> squares_of_drag(const Model& model) {
  const VectorExpression &drag = model.momentum.drag, offset = model.drag_tensor() * model.velocity() - drag;
  return {dot(drag, drag), dot(offset, offset)};
}

std::vector<Expression> joined(std::vector<Expression> first, const std::vector<Expression>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

VectorCoefficient as_vector(const std::vector<Coefficient>& components) {
  VectorCoefficient vector;
  std::ranges::copy(components, vector.begin());
  return vector;
}

}  // namespace

FieldLayout buoyancy_and_scalars(const SpacePointer& space, std::size_t scalars) {
  FieldLayout variables{Layout(std::vector(1 + scalars, space)), {Symbol::buoyancy()}};
  for (int index = 0; index + 1 < variables.layout.blocks(); ++index)
    variables.fields.push_back(Symbol::scalar(index));
  return variables;
}

void FlowDiscretization::gather_coupling(View weights, View scalars, Vector& coupling) const {
  const std::size_t nodes = scalars.size() / weights.size();
  coupling.resize(nodes);
  set_combination(coupling, weights[0], scalars.first(nodes), 0, scalars.first(nodes));
  for (std::size_t i = 1; i < weights.size(); ++i)
    add_scaled(coupling, weights[i], scalars.subspan(i * nodes, nodes));
  if (coupling_variables_.fields.size() > 1) coupling.insert(coupling.end(), scalars.begin(), scalars.end());
}

FlowDiscretization::FlowDiscretization(const Common& common, const Definition& definition)
    : problem_(&common.problem),
      points_(&common.points),
      unknowns_(definition.unknowns),
      coupling_variables_(buoyancy_and_scalars(
          common.spaces.scalar, common.model.flow_depends_on_scalars() ? common.model.balances.size() : 0)),
      is_linear_(common.model.has_linear_flow()),
      is_linear_in_velocity_(common.model.is_linear_in_velocity()),
      accelerates_(common.model.accelerates()),
      rate_weight_(definition.rate_weight),
      valid_range_(common.problem, common.model.momentum.constraints, common.points),
      tangent_(tangent_of(definition.jacobian, definition.load, unknowns_, is_linear_), unknowns_,
               common.points),
      coupling_(coupling_of(definition.jacobian, unknowns_), unknowns_, common.points),
      next_velocity_({definition.next_velocity.begin(), definition.next_velocity.end()}, common.points,
                     std::vector(3, true)),
      velocity_(definition.velocity, common.points, std::vector(3, true), definition.iterated),
      sizes_of_drag_(is_linear_in_velocity_ || !common.model.has_pointwise_drag()
                         ? std::vector<Expression>()
                         : squares_of_drag(common.model),
                     common.points),
      velocity_program_(std::make_shared<const Program>(definition.velocity, nullptr, definition.iterated)),
      data_(joined(integrands_of(definition.load), common.problem.flow_data())),
      pressure_volumes_(nodal_volumes(*layout().space(pressure_block()))),
      volume_(Layout({layout().space(pressure_block())})
                  .dot(pressure_volumes_, Vector(pressure_volumes_.size(), 1.0))) {
  valid_range_.require_for_data(common.spaces);
}

bool FlowDiscretization::depends_on_parameters() const {
  const auto varies = [](const Integral& term) {
    return term.trial && term.integrand.depends_on(Symbol::Kind::parameter);
  };
  return std::ranges::any_of(tangent_.integrals(), varies) ||
         std::ranges::any_of(coupling_.integrals(), varies);
}

Bindings FlowDiscretization::bindings_of(const Flow& flow) const {
  Bindings bindings(flow.velocity, flow.time);
  bindings.bind(coupling_variables_, flow.coupling);
  bindings.bind(Symbol::pressure(), flow.unknowns ? Coefficient{1, pressure(flow)} : Coefficient{});
  bindings.rate_weight = flow.rate_weight;
  for (int axis = 0; accelerates_ && axis < pressure_block(); ++axis)
    bindings.bind(history_of_velocity(axis),
                  flow.history
                      ? Coefficient{1, KnownField{layout().space(axis), flow.history, layout().offset(axis)}}
                      : Coefficient{});
  if (flow.unknowns && !has_velocity_block())
    bindings.velocity_reader = [this, flow](const Mapping& mapping) {
      return velocity_reader(flow, mapping);
    };
  return bindings;
}

Form FlowDiscretization::form(const Bindings& bindings) const {
  valid_range_.require(bindings);
  rate_weight_.set(bindings.rate_weight);
  return tangent_.form(unknowns_, bindings);
}

Form FlowDiscretization::coupling_form(const Bindings& bindings) const {
  rate_weight_.set(bindings.rate_weight);
  return coupling_.form(coupling_variables_, bindings);
}

Vector FlowDiscretization::field_load(const Bindings& bindings) const {
  Vector load(layout().size());
  rate_weight_.set(bindings.rate_weight);
  tangent_.add_field_load(bindings, load);
  layout().sum_shared(load);
  return load;
}

const FlowDiscretization::Data& FlowDiscretization::data(double time) const {
  return data_.at(time, [&] { return make_data(time); });
}

VectorCoefficient FlowDiscretization::next_velocity(Bindings bindings, const SharedVector& unknowns) const {
  bindings.bind(unknowns_, unknowns);
  return at_points(as_vector(next_velocity_(bindings)), points_->per_axis());
}

/// The error of a quadratic drag's tangent grows as the distance squared, so it follows from that at rest.
double FlowDiscretization::linearization_error(const VectorCoefficient& about,
                                               const Bindings& bindings) const {
  const std::vector<Coefficient> squares = sizes_of_drag_(bindings);
  const VectorCoefficient velocity = as_vector(bindings.at_points(
      {Symbol::velocity(0), Symbol::velocity(1), Symbol::velocity(2)}, points_->per_axis()));
  std::array<double, 2> largest{};
  auto& [error, drag] = largest;
  for (Index i = 0; i < points_->size(); ++i) {
    const Point u = value_at(velocity, i), change = difference(u, value_at(about, i));
    if (dot(u, u) > 0) error = std::max(error, std::sqrt(squares[1][i]) * dot(change, change) / dot(u, u));
    drag = std::max(drag, squares[0][i]);
  }
  layout().communicator().max_each(largest);
  return drag > 0 ? error / std::sqrt(drag) : 0;
}

void FlowDiscretization::level_pressure(MutableView unknowns) const {
  if (!problem_->is_closed()) return;
  const MutableView pressure = layout().mutable_block(unknowns, pressure_block());
  const double mean = Layout({layout().space(pressure_block())}).dot(pressure, pressure_volumes_) / volume_;
  add_constant(pressure, -mean);
}

void FlowDiscretization::level_pressure_transposed(MutableView load) const {
  if (!problem_->is_closed()) return;
  const MutableView rows = layout().mutable_block(load, pressure_block());
  const double sum = Layout({layout().space(pressure_block())}).dot(rows, Vector(rows.size(), 1.0));
  add_scaled(rows, -sum / volume_, pressure_volumes_);
}

Flow FlowDiscretization::make_flow(Vector unknowns, SharedVector coupling, double time) const {
  level_pressure(unknowns);
  return make_flow(share(std::move(unknowns)), std::move(coupling), time);
}

Flow FlowDiscretization::make_flow(SharedVector unknowns, SharedVector coupling, double time) const {
  Flow flow{.unknowns = std::move(unknowns), .time = time};
  if (!has_velocity_block() || !is_linear_) flow.coupling = std::move(coupling);
  flow.velocity = velocity_of(flow);
  return flow;
}

VectorCoefficient FlowDiscretization::velocity_of(const Flow& flow) const {
  Bindings bindings = bindings_of(flow);
  bindings.bind(unknowns_, flow.unknowns);
  return as_vector(velocity_(bindings));
}

void FlowDiscretization::serialize(Archive& archive, const std::string& name, Flow& flow) const {
  archive.field(name, layout(), flow.unknowns);
  archive.field(name + ".buoyancy", coupling_variables_.layout, flow.coupling);
  archive.number(name + ".time", flow.time);
  if (accelerates_) {
    archive.number(name + ".rate_weight", flow.rate_weight);
    archive.field(name + ".history", Layout(std::vector(pressure_block(), layout().space(0))), flow.history);
  }
  if (flow.unknowns && (!has_velocity_block() || !is_linear_) && !flow.coupling)
    throw std::out_of_range(name);
  if (archive.is_restoring()) flow.velocity = flow.unknowns ? velocity_of(flow) : VectorCoefficient{};
}

KnownField FlowDiscretization::pressure(const Flow& flow) const {
  return {layout().space(pressure_block()), flow.unknowns, layout().offset(pressure_block())};
}

VelocityReader FlowDiscretization::velocity_reader(const Flow& flow, const Mapping& mapping) const {
  Bindings bindings({}, flow.time);
  bindings.bind(coupling_variables_, flow.coupling);
  bindings.bind(unknowns_, flow.unknowns);
  return [evaluate = Evaluator(velocity_program_, mapping, bindings)]() mutable {
    const std::vector<Vector>& components = evaluate();
    std::vector<Point> velocity(components[0].size());
    for (std::size_t axis = 0; axis < components.size(); ++axis)
      for (std::size_t q = 0; q < velocity.size(); ++q) velocity[q][axis] = components[axis][q];
    return velocity;
  };
}

void FlowDiscretization::add_given_inflow(double time, MutableView load) const {
  for (std::size_t index = 0; index < problem_->walls.size(); ++index)
    if (const FlowCondition& condition = problem_->walls[index].flow; !condition.is_open())
      over(Where::on(layout().mesh().walls[index].facets))
          .add_moments(condition.inflow(), {{}, time}, *layout().space(pressure_block()), load);
}

void FlowDiscretization::spread_net_inflow(double net, double time, double sign, MutableView load) const {
  // The sums are the net inflow of the data by a fine rule, the gross flow, and the difference between a
  // coarse rule and the fine one.
  Vector sums(3);
  Origin origin;
  for (std::size_t index = 0; index < problem_->walls.size(); ++index) {
    const FlowCondition& condition = problem_->walls[index].flow;
    if (!condition.lets_fluid_cross()) continue;
    origin =
        (condition.kind == FlowCondition::Kind::velocity ? condition.velocity[0] : condition.value).origin();
    const auto by_facet = [&](int points_per_axis) {
      Vector inflows;
      Integration{layout().mesh(), points_per_axis, Where::on(layout().mesh().walls[index].facets)}
          .for_each_piece({condition.inflow()}, {{}, time}, {}, [&](const Piece& facet) {
            inflows.push_back(local_dot(facet.mapping.weights(), facet.values[0]));
          });
      return inflows;
    };
    const Vector fine = by_facet(points_->per_axis() + 4), coarse = by_facet(points_->per_axis() - 1);
    for (std::size_t i = 0; i < fine.size(); ++i)
      add_scaled(sums, 1, Vector{fine[i], std::abs(fine[i]), std::abs(fine[i] - coarse[i])});
  }
  layout().communicator().sum_each(sums);
  // A mesh from a file only approximates the areas of curved walls.
  constexpr double on_box = 1e-9, on_curved_walls = 1e-3, round_off = 1e-14;
  const double allowed =
      (layout().mesh().is_box() ? on_box : on_curved_walls) * sums[1] + sums[2] + round_off;
  const Units units = problem_->units.value_or(Units{});
  const int dimension = problem_->domain.solid_dimension();
  if (std::abs(sums[0]) > allowed)
    throw InputError(origin,
                     fmt::format("the walls give a net inflow of {:.6g}{} into a closed domain",
                                 sums[0] * units.velocity * std::pow(units.length, dimension - 1),
                                 units.is_si ? fmt::format(" m^{}/s", dimension) : ""),
                     "let as much out as comes in, or open a wall with 'pressure'");
  add_scaled(load, sign * net / volume_, pressure_volumes_);
}

}  // namespace lapwood
