#include "core/discretization/flow.hpp"

#include <fmt/format.h>
#include <map>
#include <set>

#include "core/algebra/vectors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/model/derivative.hpp"
#include "core/support/text.hpp"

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
  for (const auto& [test, integrand, where, role, trial, is_implicit] : jacobian)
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

/// Returns the fields of which a flow has a history.
FieldLayout fields_with_rates(const Model& model, const SpacePointer& space) {
  std::vector<Symbol> fields;
  for (int axis = 0; model.accelerates() && axis < model.dimension; ++axis)
    fields.push_back(Symbol::velocity(axis));
  if (model.stores_pressure()) fields.push_back(Symbol::pressure());
  const auto is_rate_of_scalar = [](const Symbol& symbol) {
    return symbol.is_rate() && symbol.kind == Symbol::Kind::scalar;
  };
  if (std::ranges::any_of(model.fluid_storage.symbols(), is_rate_of_scalar))
    for (int index = 0; index < std::ssize(model.balances); ++index) fields.push_back(Symbol::scalar(index));
  return {Layout(space, fields.size()), fields};
}

}  // namespace

FieldLayout buoyancy_and_scalars(const SpacePointer& space, std::size_t scalars) {
  FieldLayout variables{Layout(std::vector(1 + scalars, space)), {Symbol::buoyancy()}};
  for (int index = 0; index + 1 < variables.layout.blocks(); ++index)
    variables.fields.push_back(Symbol::scalar(index));
  return variables;
}

void FlowDiscretization::gather_coupling(View weights, View scalars, Vector& coupling) const {
  const std::size_t nodes = coupling_variables_.layout.space(0)->size();
  if (weights.empty()) return coupling.assign(nodes, 0.0);
  coupling.resize(nodes);
  set_combination(coupling, weights[0], scalars.first(nodes), 0, scalars.first(nodes));
  for (std::size_t i = 1; i < weights.size(); ++i)
    add_scaled(coupling, weights[i], scalars.subspan(i * nodes, nodes));
  if (coupling_variables_.fields.size() > 1) coupling.insert(coupling.end(), scalars.begin(), scalars.end());
}

FlowDiscretization::FlowDiscretization(const Common& common, const Definition& definition)
    : problem_(&common.problem),
      model_(&common.model),
      points_(&common.points),
      features_(common.features),
      unknowns_(definition.unknowns),
      coupling_variables_(buoyancy_and_scalars(
          common.spaces.scalar, common.model.flow_depends_on_scalars() ? common.model.balances.size() : 0)),
      evolving_(common.spaces.scalar, model_->accelerates()       ? model_->dimension
                                      : model_->stores_pressure() ? 1
                                                                  : 0),
      with_rates_(fields_with_rates(common.model, common.spaces.scalar)),
      is_linear_(common.model.has_linear_flow()),
      is_linear_in_velocity_(common.model.is_linear_in_velocity()),
      has_free_level_(problem_->is_closed() && !model_->stores_pressure()),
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
  velocity_has_data_that_vary_ = std::ranges::any_of(definition.velocity, [](const Expression& part) {
    return part.depends_on(Symbol::time) || part.depends_on(Symbol::Kind::parameter);
  });
  for (std::size_t index = 0; index < features_.size(); ++index) {
    std::vector<Expression> equations;
    for (const LumpedUnknown& unknown : model_->features[index].unknowns) {
      if (unknown.kind != LumpedUnknown::Kind::passive) continue;
      const Expression equation = equation_of(unknown, over(features_[index]).integrals_of({1}, {})[0]);
      equations.insert(equations.end(),
                       {equation.with_zero([&](const Symbol& symbol) { return symbol == unknown.symbol; }),
                        derivative(equation, unknown.symbol)});
    }
    passive_equations_.emplace_back(std::move(equations));
  }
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
  bindings.bind_lumped(unknowns_, flow.unknowns);
  if (!model_->accelerates()) bindings.bind(with_rates_, flow.rates, true);
  for (int axis = 0; model_->accelerates() && axis < pressure_block(); ++axis)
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
  return tangent_.form(unknowns_, bindings, bindings.rate_weight);
}

Form FlowDiscretization::coupling_form(const Bindings& bindings) const {
  rate_weight_.set(bindings.rate_weight);
  return coupling_.form(coupling_variables_, bindings, bindings.rate_weight);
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

std::vector<Index> FlowDiscretization::lumped_pressures() const {
  std::set<Index> places;
  for (const Feature& feature : model_->features)
    for (const LumpedUnknown& unknown : feature.unknowns)
      if (unknown.kind == LumpedUnknown::Kind::pressure) places.insert(unknowns_.place_of(unknown.symbol));
  return {places.begin(), places.end()};
}

void FlowDiscretization::level_pressure(MutableView unknowns) const {
  if (!has_free_level_) return;
  const MutableView pressure = layout().mutable_block(unknowns, pressure_block());
  const double mean = Layout({layout().space(pressure_block())}).dot(pressure, pressure_volumes_) / volume_;
  // A pressure that is level already keeps its bits, so that what was computed from it can be kept.
  if (!model_->is_solenoidal() && std::abs(mean) <= round_off_share * layout().max_abs(pressure)) return;
  add_constant(pressure, -mean);
  for (const Index place : lumped_pressures()) unknowns[place] -= mean;
}

void FlowDiscretization::level_pressure_transposed(MutableView load) const {
  if (!has_free_level_) return;
  const MutableView rows = layout().mutable_block(load, pressure_block());
  double sum = Layout({layout().space(pressure_block())}).dot(rows, Vector(rows.size(), 1.0));
  for (const Index place : lumped_pressures()) sum += load[place];
  add_scaled(rows, -sum / volume_, pressure_volumes_);
}

/// A step of Newton's method throws the mixture in a well far off when the well starts or stops. So each
/// iterate solves those equations exactly.
void FlowDiscretization::settle_passive_unknowns(MutableView unknowns, const SharedVector& coupling,
                                                 double time) const {
  if (model_->lumped_count == 0 || model_->balances.empty()) return;
  const Bindings bindings = bindings_of(
      {.unknowns = share({unknowns.begin(), unknowns.end()}), .coupling = coupling, .time = time});
  std::map<Index, std::pair<double, double>> lines;
  for (std::size_t index = 0; index < features_.size(); ++index) {
    if (passive_equations_[index].expressions.empty()) continue;
    const Vector sums = over(features_[index]).integrals_of(passive_equations_[index], bindings);
    for (std::size_t k = 0; const LumpedUnknown& unknown : model_->features[index].unknowns)
      if (unknown.kind == LumpedUnknown::Kind::passive) {
        auto& [intercept, slope] = lines[unknowns_.place_of(unknown.symbol)];
        intercept += sums[k++];
        slope += sums[k++];
      }
  }
  for (const auto& [place, line] : lines) unknowns[place] = -line.first / line.second;
}

Flow FlowDiscretization::make_flow(Vector unknowns, SharedVector coupling, double time,
                                   const Flow& past) const {
  level_pressure(unknowns);
  settle_passive_unknowns(unknowns, coupling, time);
  return make_flow(share(std::move(unknowns)), std::move(coupling), time, past);
}

Flow FlowDiscretization::make_flow(SharedVector unknowns, SharedVector coupling, double time,
                                   const Flow& past) const {
  Flow flow{.unknowns = std::move(unknowns),
            .time = time,
            .rate_weight = past.rate_weight,
            .history = past.history};
  if (!has_velocity_block() || !is_linear_) flow.coupling = std::move(coupling);
  complete(flow, !model_->is_solenoidal() && has_velocity_of(past, flow) ? &past.velocity : nullptr);
  return flow;
}

/// Returns whether a flow has the velocity of a past one, since all that it depends on is the same.
bool FlowDiscretization::has_velocity_of(const Flow& past, const Flow& flow) const {
  const auto starts_alike = [](const SharedVector& a, const SharedVector& b, Index count) {
    return a && b && std::equal(a->begin(), a->begin() + count, b->begin());
  };
  const Index nodes = layout().offset(1);
  return !layout().communicator().any(
      velocity_has_data_that_vary_ || !starts_alike(past.unknowns_of_velocity, flow.unknowns, nodes) ||
      !starts_alike(past.coupling, flow.coupling,
                    model_->scalars_act_on_flow() ? std::ssize(*flow.coupling) : nodes));
}

/// Sets what follows from a flow's unknowns, coupling variables and history.
void FlowDiscretization::complete(Flow& flow, const VectorCoefficient* known_velocity) const {
  flow.velocity = known_velocity != nullptr ? *known_velocity : velocity_of(flow);
  if (!model_->is_solenoidal()) flow.unknowns_of_velocity = flow.unknowns;
  if (!flow.history || model_->accelerates()) return;
  const View evolving = evolving_unknowns(flow);
  Vector values(evolving.begin(), evolving.end());
  if (needs_rates_of_scalars())
    values.insert(values.end(), flow.coupling->begin() + coupling_variables_.layout.offset(1),
                  flow.coupling->end());
  flow.rates = share(combination(flow.rate_weight, values, -1, *flow.history));
}

VectorCoefficient FlowDiscretization::velocity_of(const Flow& flow) const {
  Bindings bindings = bindings_of(flow);
  bindings.bind(unknowns_, flow.unknowns);
  return as_vector(velocity_(bindings));
}

void FlowDiscretization::serialize(Archive& archive, const std::string& name, Flow& flow) const {
  Vector lumped =
      flow.unknowns ? Vector(flow.unknowns->end() - layout().lumped(), flow.unknowns->end()) : Vector();
  archive.field(name, layout().without_lumped(), flow.unknowns);
  if (layout().lumped() > 0 && flow.unknowns) {
    archive.numbers(name + ".lumped", lumped);
    if (std::ssize(lumped) != layout().lumped()) throw std::out_of_range(name);
    lumped.insert(lumped.begin(), flow.unknowns->begin(),
                  flow.unknowns->begin() + layout().offset(layout().blocks()));
    if (archive.is_restoring()) flow.unknowns = share(std::move(lumped));
  }
  archive.field(name + ".buoyancy", coupling_variables_.layout, flow.coupling);
  archive.number(name + ".time", flow.time);
  if (with_rates_.layout.blocks() > 0) {
    archive.number(name + ".rate_weight", flow.rate_weight);
    archive.field(name + ".history", with_rates_.layout, flow.history);
  }
  if (flow.unknowns && (!has_velocity_block() || !is_linear_) && !flow.coupling)
    throw std::out_of_range(name);
  if (!archive.is_restoring()) return;
  flow.velocity = {};
  if (flow.unknowns) complete(flow);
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
    if (const FlowCondition& condition = problem_->walls[index].flow;
        !condition.is_open() && model_->density == 1)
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
  const bool has_walls = sums[1] > 0;
  for (const Well& well : problem_->wells) {
    const double rate = well.value({}, time);
    add_scaled(sums, 1, Vector{rate, std::abs(rate), 0});
    origin = well.value.origin();
  }
  // A mesh from a file only approximates the areas of curved walls.
  constexpr double on_box = 1e-9, on_curved_walls = 1e-3, round_off = 1e-14;
  const double allowed =
      (layout().mesh().is_box() || !has_walls ? on_box : on_curved_walls) * sums[1] + sums[2] + round_off;
  const Units units = problem_->units.value_or(Units{});
  const int dimension = problem_->domain.solid_dimension();
  if (std::abs(sums[0]) > allowed)
    throw InputError(
        origin,
        fmt::format("the {} give a net inflow of {:.6g}{} into a closed domain{}",
                    problem_->wells.empty() ? "walls" : "wells and walls",
                    sums[0] * units.velocity * std::pow(units.length, dimension - 1),
                    units.is_si ? fmt::format(" m^{}/s", dimension) : "",
                    time > 0 ? " at t = " + describe_time(time, units.of_case()) : ""),
        std::string("let as much out as comes in, or open a wall with 'pressure'") +
            (units.is_si ? " or 'head'; in a time run physical.storage takes up the difference" : ""));
  add_scaled(load.first(pressure_volumes_.size()), sign * net / volume_, pressure_volumes_);
}

}  // namespace lapwood
