#include "core/discretization/discretization.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/discretization/features.hpp"
#include "core/discretization/pressure.hpp"
#include "core/discretization/sampling.hpp"
#include "core/discretization/taylor_hood.hpp"
#include "core/fem/interpolation.hpp"
#include "core/model/derivative.hpp"
#include "core/physics/data.hpp"
#include "core/physics/make_model.hpp"

namespace lapwood {
namespace {

/// Checks all media before forms are made of them. If one is bad, errors in sources and starts are added.
void require_sound_media(const Problem& problem, const Mesh& mesh, int points) {
  ErrorList errors;
  for (const Medium& medium : media_of(problem, true))
    errors.attempt([&] { require_positive(medium, mesh, points); });
  for (const Limit& limit : problem.limits)
    if (!limit.value.depends_on_fields())
      errors.attempt([&] { require_within(limit.value, limit.allowed, mesh, points); });
  for (const Scalar& scalar : problem.scalars)
    if (errors.empty() && !scalar.capacity.depends_on_fields())
      errors.attempt([&] { require_positive(scalar.capacity, mesh, points); });
  if (errors.empty()) return;
  for (const Scalar& scalar : problem.scalars)
    for (const Expression& data : {scalar.source, scalar.start.formula.value_or(0)})
      if (!data.depends_on_fields()) errors.attempt([&] { sampled(data, mesh, points); });
  errors.raise();
}

void require_sound_transfer(const Discretization& discretization) {
  for (const Scalar& scalar : discretization.problem().scalars)
    for (std::size_t wall = 0; wall < scalar.walls.size(); ++wall) {
      const Expression& transfer = scalar.walls[wall].transfer;
      const auto check = [&](const Piece& facet) {
        if (std::ranges::min(facet.values[0]) < 0)
          throw InputError(transfer.origin(),
                           fmt::format("'{}' is negative on the wall", transfer.origin().text),
                           "give a coefficient of zero or more");
      };
      if (!transfer.is_zero() && !transfer.depends_on_fields())
        discretization.over(Where::on(discretization.mesh().walls[wall].facets))
            .for_each_piece({transfer}, {}, {}, check);
    }
}

std::shared_ptr<const Spaces> spaces_for(const Problem& problem, const Method& method,
                                         const Discretization* earlier) {
  if (earlier == nullptr || !can_share_spaces(problem, earlier->problem()))
    return std::make_shared<const Spaces>(problem, method);
  if (method.degree == earlier->method().degree && method.formulation == earlier->method().formulation)
    return earlier->shared_spaces();
  return std::make_shared<const Spaces>(problem, method, &earlier->spaces());
}

}  // namespace

Discretization::Discretization(Problem problem, const Method& method, const Discretization* earlier)
    : problem_(std::move(problem)),
      model_(method.is_steady ? steady_part_of(make_model(problem_)) : make_model(problem_)),
      method_(method),
      spaces_(spaces_for(problem_, method, earlier)),
      scalar_fields_{Layout(spaces_->scalar, problem_.scalars.size()), {}},
      points_(mesh(), method.form_points()) {
  assert(spaces_->scalar->degree() == method.degree);
  require_sound_media(problem_, mesh(), method.form_points());
  require_sound_transfer(*this);
  features_ = places_of_features(problem_, model_, mesh(), method.form_points());
  if (method.is_stabilised) supg_ = std::make_unique<Supg>(points_, *spaces_->scalar);
  if (method.is_skew) skew_ = std::make_unique<SkewAdvection>(problem_, *spaces_);
  scalars_.reserve(problem_.scalars.size());
  for (int index = 0; index < layout().blocks(); ++index) {
    scalar_fields_.fields.push_back(Symbol::scalar(index));
    buoyancy_weights_.push_back(derivative(model_.buoyancy, Symbol::scalar(index)));
    scalars_.emplace_back(problem_.scalars[index], index,
                          ScalarDiscretization::Common{problem_, model_, *spaces_, points_, features_,
                                                       supg_.get(), skew_.get(), method.is_steady});
  }
  const FlowDiscretization::Common common{problem_, model_, *spaces_, points_, features_};
  if (method.formulation == Formulation::pressure)
    flow_ = std::make_unique<PressureFormulation>(common);
  else
    flow_ = std::make_unique<TaylorHood>(common);
}

Bindings Discretization::bindings_of(const Flow& flow, double time, const SharedVector& scalars,
                                     const SharedVector& rate) const {
  Bindings bindings = flow_->bindings_of(flow);
  bindings.time = time;
  bindings.bind(scalar_fields_, scalars);
  if (rate || !flow_->needs_rates_of_scalars()) bindings.bind(scalar_fields_, rate, true);
  return bindings;
}

Couplings<Form> Discretization::couplings(int scalar, const Bindings& bindings, bool holds_flow) const {
  const std::pair key(scalar, holds_flow);
  if (!couplings_.contains(key)) {
    Integrals terms = scalars_[scalar].rest_of_jacobian();
    std::erase_if(
        terms, [&](const Integral& term) { return holds_flow && !scalar_fields_.holds(term.trial.value()); });
    for (Integral& term : terms) term.role = Role::coupling;
    couplings_.try_emplace(key, flow_->in_unknowns(std::move(terms)), scalars_[scalar].field(), points_);
  }
  const DiscreteIntegrals& terms = couplings_.at(key);
  const bool needs_scalars = std::ranges::any_of(
      terms.integrals(), [&](const Integral& term) { return scalar_fields_.holds(term.trial.value()); });
  const Bindings all = supg_ ? supg_->with_metric(bindings) : bindings;
  return {terms.form(flow_->unknowns(), all, all.rate_weight),
          terms.form(buoyancy_and_scalars(spaces_->scalar, needs_scalars ? scalars_.size() : 0), all,
                     all.rate_weight)};
}

Vector Discretization::buoyancy_weights() const {
  Vector weights(buoyancy_weights_.size());
  std::ranges::transform(buoyancy_weights_, weights.begin(), &Expression::value);
  return weights;
}

void Discretization::check_parameters() const {
  std::vector<Expression> bounded;
  for (const Medium& medium : media_of(problem_, true))
    std::ranges::copy(medium.entries(model_.dimension), std::back_inserter(bounded));
  std::ranges::transform(problem_.limits, std::back_inserter(bounded), &Limit::value);
  std::ranges::transform(problem_.scalars, std::back_inserter(bounded), &Scalar::capacity);
  for (const Scalar& scalar : problem_.scalars)
    std::ranges::transform(scalar.walls, std::back_inserter(bounded), &ScalarCondition::transfer);
  if (std::ranges::none_of(bounded,
                           [](const Expression& each) { return each.depends_on(Symbol::Kind::parameter); }))
    return;
  require_sound_media(problem_, mesh(), method_.form_points());
  require_sound_transfer(*this);
}

Vector Discretization::stored_start(const Scalar& scalar) const {
  const StoredField& stored = *scalar.start.stored;
  Vector nodal = interpolate(*stored.space, stored.nodal, *spaces_->scalar);
  if (mesh().communicator->any(std::ranges::any_of(nodal, [](double value) { return std::isnan(value); })))
    throw InputError(stored.origin,
                     fmt::format("the field in '{}' does not cover this domain", stored.origin.text),
                     "start from a run on the same domain");
  return nodal;
}

void Discretization::check_data() const {
  ErrorList errors;
  Vector nodal(spaces_->nodes.size());
  errors.attempt([&] { flow_->data(0); });
  for (const ScalarDiscretization& each : scalars_) {
    const Start& start = each.scalar().start;
    errors.attempt([&] { each.data_load(0); });
    errors.attempt([&] { each.impose_walls(0, nodal); });
    errors.attempt([&] {
      if (start.formula) sampled(*start.formula, mesh(), method_.form_points());
      if (start.stored) stored_start(each.scalar());
    });
  }
  errors.raise();
}

std::string remedy_of_coarse_mesh(const Discretization& discretization) {
  const Method& method = discretization.method();
  return fmt::format(
      "raise {} or discretization.degree{}{}",
      discretization.problem().domain.refining_keys("mesh.cells, mesh.grading"),
      method.formulation == Formulation::pressure || discretization.model().needs_velocity_field
          ? ""
          : "; or use discretization.formulation: pressure",
      method.is_stabilised ? "" : "; or use discretization.stabilisation: streamline");
}

}  // namespace lapwood
