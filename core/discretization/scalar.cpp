#include "core/discretization/scalar.hpp"

#include "core/algebra/plain_operator.hpp"
#include "core/algebra/vectors.hpp"
#include "core/model/derivative.hpp"

namespace lapwood {
namespace {

/// Returns  (v, capacity dc/dt + advection - source) - (grad v, flux) - <v, flux through the walls>.
///
/// The discrete continuity holds against c, so the advection of c is conservative. That of an enthalpy h is
/// not, and so its excess h - c is carried in the form of a divergence.
Integrals galerkin_residual(int index, const ScalarDiscretization::Common& common) {
  const Model& model = common.model;
  const Mesh& mesh = common.points.mesh();
  const Scalar& scalar = common.problem.scalars[index];
  const Balance& balance = model.balances[index];
  const Symbol c = Symbol::scalar(index);
  const Expression excess = model.carried_excess(index);

  Integrals residual{{c, balance.capacity * c.along(Symbol::time)}};
  const VectorExpression flux = balance.flux + excess * model.mass_flux();
  for (int axis = 0; axis < mesh.dimension; ++axis) residual.push_back({c.along(axis), -flux[axis]});
  residual.insert(residual.end(),
                  {{c, excess.is_zero() ? balance.advection : dot(model.mass_flux(), model.gradient(c))},
                   {c, -balance.source},
                   {c, balance.storage + excess * model.fluid_storage}});
  assert(scalar.walls.size() == mesh.walls.size());
  for (std::size_t wall = 0; wall < scalar.walls.size(); ++wall) {
    const Where where = Where::on(mesh.walls[wall].facets);
    if (!scalar.walls[wall].is_dirichlet())
      residual.push_back({.test = c,
                          .integrand = -balance.wall_fluxes[wall],
                          .where = where,
                          .is_implicit = scalar.walls[wall].is_inflow()});
    if (!excess.is_zero())
      residual.push_back({c, -(excess * model.mass_inflow(common.problem.walls[wall].flow)), where});
  }
  for (std::size_t place = 0; const Feature& feature : model.features) {
    const auto add = [&](const Symbol& test, const Expression& integrand) {
      residual.push_back(
          {.test = test, .integrand = integrand, .where = common.features[place], .is_implicit = true});
    };
    const Balance& own = feature.balances[index];
    add(c, own.advection - own.source - excess * feature.fluid_source);
    for (int axis = 0; axis < mesh.dimension; ++axis)
      add(c.along(axis), -(own.flux[axis] + excess * feature.fluid_flux[axis]));
    ++place;
  }
  return residual;
}

Integrals joined(Integrals first, const Integrals& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// The form A takes the derivatives of the tested field in the cells, unless their coefficient needs the
/// rate. It takes the value as it stands in a stabilisation that is linear in it, and in a transfer through a
/// wall.
bool belongs_to_form(const Integral& integral, const Symbol& symbol) {
  const Symbol own = integral.test.field();
  if (symbol.field() != own) return false;
  if (integral.is_implicit) return true;
  const Expression slope = derivative(integral.integrand, symbol);
  const std::vector<Symbol> others = slope.symbols();
  if (!symbol.is_value()) return integral.where.is_cells() && std::ranges::none_of(others, &Symbol::is_rate);
  if (integral.role == Role::correction) return std::ranges::count(others, own, &Symbol::field) == 0;
  return !integral.where.is_cells() && !slope.depends_on_fields();
}

/// Returns the sinks of the form A. A reaction R(c) gives A the term max(dR/dc, 0) c, and the load makes up
/// for that term (Patankar 1980). So A holds a stiff sink, and a source cannot make A indefinite.
Integrals sinks_in(const Integrals& residual, const Expression& lift) {
  Integrals sinks = linearize(residual, [](const Integral& integral, const Symbol& symbol) {
    return symbol == integral.test && symbol.is_value() && !belongs_to_form(integral, symbol) &&
           std::ranges::none_of(integral.integrand.symbols(), &Symbol::is_rate);
  });
  for (Integral& sink : sinks) sink.integrand = Expression::apply(Operation::max, {sink.integrand, 0});
  std::erase_if(sinks, [](const Integral& sink) { return sink.integrand.is_zero(); });
  const Symbol& c = residual[0].test;
  add_to(sinks, {.test = c, .integrand = lift, .trial = c});
  return sinks;
}

/// Returns a sink that is well below the slowest diffusion through the domain, so that A stays a good
/// preconditioner.
Expression lift_of(const Scalar& scalar, const Problem& problem) {
  return problem.at_typical_state(scalar.diffusivity.mean(problem.dimension())) /
         dot(problem.domain.size(), problem.domain.size());
}

Integrals form_and_load(const Integrals& residual, const Integrals& sinks) {
  Integrals all = joined(linearize(residual, belongs_to_form), load_of(residual, belongs_to_form));
  for (const Integral& sink : sinks)
    all.insert(all.end(), {sink, {sink.test, sink.integrand * sink.test, sink.where}});
  return all;
}

Integrals typical_terms(const Integrals& integrals, const Problem& problem) {
  Integrals terms;
  for (Integral term : integrals) {
    if (!term.trial || !term.where.is_cells() || term.role == Role::correction) continue;
    term.integrand = problem.at_typical_state(term.integrand);
    add_to(terms, std::move(term));
  }
  return terms;
}

bool is_varying_storage(const Integral& term) {
  return term.trial && term.trial->is_rate() && term.integrand.depends_on_fields();
}

}  // namespace

ScalarDiscretization::ScalarDiscretization(const Scalar& scalar, int index, const Common& common)
    : scalar_(&scalar),
      field_{common.spaces.nodes, {Symbol::scalar(index)}},
      supg_(common.supg),
      skew_(common.skew),
      stabilisation_(
          supg_ != nullptr && scalar.is_advected ? supg_->integrals(common.model, index) : Integrals(),
          field_, common.points),
      residual_(joined(galerkin_residual(index, common), stabilisation_.integrals())),
      lift_(common.is_steady && !scalar.is_fixed_at_rest() ? lift_of(scalar, common.problem) : 0),
      sinks_(sinks_in(residual_, lift_)),
      split_(form_and_load(residual_, sinks_), field_, common.points),
      at_typical_state_(typical_terms(split_.integrals(), common.problem), field_, common.points),
      source_({{field_.fields[0], common.model.balances[index].source}}, field_, common.points),
      depends_on_scalars_(std::ranges::any_of(split_.integrals(),
                                              [](const Integral& each) {
                                                return each.integrand.depends_on(Symbol::Kind::scalar);
                                              }) ||
                          !common.model.balances[index].constraints.empty()),
      has_constant_capacity_(!common.model.balances[index].capacity.depends_on_fields()),
      data_load_(integrands_of(split_.integrals())),
      valid_range_(common.problem, common.model.balances[index].constraints, common.points),
      nodal_wall_values_(scalar.data()) {
  for (std::size_t wall = 0; wall < scalar.walls.size(); ++wall)
    if (scalar.walls[wall].is_dirichlet())
      wall_values_.add(*common.spaces.scalar, common.points.mesh().walls[wall], scalar.walls[wall].value);
}

Form ScalarDiscretization::form(double mass_weight, const Bindings& bindings) const {
  valid_range_.require(bindings);
  Form form = split_.form(field_, with_metric(bindings), mass_weight);
  if (skew_ != nullptr && scalar_->is_advected) skew_->apply_to(form);
  return form;
}

Form ScalarDiscretization::form_without_convection(double mass_weight, const Bindings& bindings) const {
  Form rest = split_.form(field_, with_metric(bindings), mass_weight);
  std::erase_if(rest.terms, [](const Term& term) { return term.role == Role::convection; });
  return rest;
}

Form ScalarDiscretization::form(Role role) const {
  return at_typical_state_.form(field_, {}, 1, [&](const Integral& term) { return term.role == role; });
}

LinearSystem ScalarDiscretization::linear_system() const {
  return {.name = scalar_->names.substance, .fixed = wall_values_.nodes()};
}

bool ScalarDiscretization::varies_beyond_convection() const {
  return std::ranges::any_of(split_.integrals(), [](const Integral& term) {
    return term.trial && term.role != Role::convection && term.integrand.depends_on_fields();
  });
}

const Vector& ScalarDiscretization::data_load(double time) const {
  return data_load_.at(time, [&] {
    Vector load(layout().size());
    split_.add_data_load(time, load);
    layout().sum_shared(load);
    return load;
  });
}

void ScalarDiscretization::add_field_load(const Bindings& bindings, MutableView load) const {
  if (!split_.has_field_load()) return;
  Vector part(load.size());
  split_.add_field_load(with_metric(bindings), part);
  layout().sum_shared(part);
  add_scaled(load, 1, part);
}

void ScalarDiscretization::add_varying_storage(const Bindings& bindings, View rate, MutableView sum) const {
  if (std::ranges::any_of(split_.integrals(), is_varying_storage))
    add_scaled(sum, 1,
               PlainOperator(split_.form(field_, with_metric(bindings), 1, is_varying_storage)) * rate);
}

Integrals ScalarDiscretization::rest_of_jacobian() const {
  Integrals rest = linearize(residual_, [](const Integral& integral, const Symbol& symbol) {
    return symbol.kind != Symbol::Kind::auxiliary && !belongs_to_form(integral, symbol);
  });
  for (Integral sink : sinks_) {
    sink.integrand = -sink.integrand;
    add_to(rest, std::move(sink));
  }
  std::erase_if(rest, [](const Integral& term) { return term.integrand.is_zero(); });
  return rest;
}

void ScalarDiscretization::remove_stabilisation(const Bindings& bindings, MutableView residual) const {
  if (supg_ == nullptr) return;
  Vector part = stabilisation_.local_load(with_metric(bindings));
  layout().sum_shared(part);
  add_scaled(residual, -1, part);
}

void ScalarDiscretization::impose_walls(double time, MutableView values) const {
  const auto evaluate = [&] {
    const std::map<Index, double> by_node = wall_values_.at(time);
    return std::vector<std::pair<Index, double>>(by_node.begin(), by_node.end());
  };
  for (const auto& [node, value] : nodal_wall_values_.at(time, evaluate)) values[node] = value;
}

}  // namespace lapwood
