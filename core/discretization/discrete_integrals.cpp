#include "core/discretization/discrete_integrals.hpp"

#include <numeric>

#include "core/algebra/plain_operator.hpp"
#include "core/algebra/vectors.hpp"

namespace lapwood {
namespace {

bool is_field_load(const Integral& integral) {
  return !integral.trial && integral.integrand.depends_on_fields();
}

/// Returns the sampler of the integrands. It omits loads of data alone, which are integrated only once.
Sampler sampler_for(const Integrals& integrals, const GaussPoints& points) {
  std::vector<Expression> coefficients;
  std::vector<bool> may_stay_field;
  for (const Integral& integral : integrals) {
    const bool is_sampled = integral.where.is_cells() && (integral.trial || is_field_load(integral));
    coefficients.push_back(is_sampled ? integral.integrand : 0);
    // Preconditioners read the other coefficients of a form point by point.
    may_stay_field.push_back(!integral.trial || integral.role == Role::convection ||
                             integral.role == Role::coupling);
  }
  return {coefficients, points, may_stay_field};
}

/// These are the test or trial functions of one symbol that contribute on a piece, with their places in a
/// vector.
class LocalFunctions {
 public:
  LocalFunctions(const FieldLayout& fields, const Symbol& symbol)
      : fields_(fields), symbol_(symbol), factor_(fields.factor_of(symbol)) {}

  const Space& space() const { return *fields_.layout.space(factor_.block); }

  /// On a facet only the functions of its own nodes have a value. A lumped unknown has the one function 1.
  void move_to(Basis& basis) {
    const Mapping& mapping = basis.mapping();
    functions_.clear();
    if (symbol_.kind == Symbol::Kind::lumped) {
      ones_.assign(mapping.size(), 1.0);
      return functions_.push_back({fields_.place_of(symbol_), ones_.data()});
    }
    const Vector& shapes =
        factor_.is_value() ? basis.shape_values() : basis.shape_derivatives(factor_.derivative);
    const auto add = [&](int node) {
      functions_.push_back({fields_.layout.offset(factor_.block) + space().cell_nodes(mapping.cell())[node],
                            &shapes[Index{node} * mapping.size()]});
    };
    const Element& element = space().element(mapping.cell());
    if (factor_.is_value() && mapping.side() >= 0)
      std::ranges::for_each(element.nodes_on_side(mapping.side()), add);
    else
      for (int node = 0; node < element.size(); ++node) add(node);
  }

  struct Function {
    Index place;
    const double* values;
  };
  const std::vector<Function>& functions() const { return functions_; }

 private:
  const FieldLayout& fields_;
  Symbol symbol_;
  Factor factor_;
  Vector ones_;
  std::vector<Function> functions_;
};

}  // namespace

DiscreteIntegrals::DiscreteIntegrals(Integrals integrals, FieldLayout tests, const GaussPoints& points)
    : integrals_(std::move(integrals)),
      tests_(std::move(tests)),
      points_(&points),
      sampler_(sampler_for(integrals_, points)) {}

Form DiscreteIntegrals::form(const FieldLayout& trials, const Bindings& bindings, double mass_weight,
                             const std::function<bool(const Integral&)>& selection) const {
  Form form{tests_.layout, trials.layout, points_->per_axis()};
  const std::vector<Coefficient> coefficients = sampler_(bindings);
  for (std::size_t i = 0; i < integrals_.size(); ++i) {
    const auto& [test, integrand, where, role, trial, is_implicit] = integrals_[i];
    if (trial && trials.holds(*trial) && where.is_cells() && (!selection || selection(integrals_[i])))
      form.terms.push_back({role, tests_.factor_of(test), trials.factor_of(*trial),
                            coefficients[i].times(trial->is_rate() ? mass_weight : 1)});
  }
  if (!selection) add_wall_terms(trials, bindings, form);
  return form;
}

void DiscreteIntegrals::add_wall_terms(const FieldLayout& trials, const Bindings& bindings,
                                       Form& form) const {
  std::vector<Entries> parts;
  for (std::size_t index = 0; index < integrals_.size(); ++index) {
    const Integral& integral = integrals_[index];
    if (!integral.trial || !trials.holds(*integral.trial) || integral.where.is_cells()) continue;
    parts.push_back(kept_entries_of(index, trials, bindings));
    // A matrix has room only for the pairs of blocks that its terms join.
    const Term room{Role::coupling,
                    {tests_.factor_of(integral.test).block},
                    {trials.factor_of(*integral.trial).block},
                    {}};
    const auto joins = [&](const Term& term) {
      return term.test.block == room.test.block && term.trial.block == room.trial.block;
    };
    if (std::ranges::none_of(form.terms, joins)) form.terms.push_back(room);
  }
  if (parts.empty()) return;
  auto& [last_parts, sum] = sums_[trials.fields[0]];
  if (parts != last_parts) {
    std::vector<MatrixEntry> all;
    for (const Entries& part : parts) all.insert(all.end(), part->begin(), part->end());
    sum = std::make_shared<const std::vector<MatrixEntry>>(std::move(all));
    last_parts = std::move(parts);
  }
  form.wall_entries = sum;
}

DiscreteIntegrals::Entries DiscreteIntegrals::kept_entries_of(std::size_t index, const FieldLayout& trials,
                                                              const Bindings& bindings) const {
  const Integral& integral = integrals_[index];
  const auto [entry, is_new] = kept_.try_emplace(index);
  auto& [fields, inputs, entries] = entry->second;
  if (is_new)
    std::ranges::copy_if(integral.integrand.symbols(), std::back_inserter(fields), &Symbol::is_field);
  std::vector<Coefficient> present(fields.size());
  std::ranges::transform(fields, present.begin(), [&](const Symbol& field) { return bindings[field]; });
  if (is_new || present != inputs) entries = Cached<Entries>({integral.integrand});
  inputs = std::move(present);
  return entries.at(bindings.time, [&] { return entries_of(integral, trials, bindings); });
}

DiscreteIntegrals::Entries DiscreteIntegrals::entries_of(const Integral& integral, const FieldLayout& trials,
                                                         const Bindings& bindings) const {
  assert(!integral.trial.value().is_rate());
  LocalFunctions rows(tests_, integral.test), columns(trials, integral.trial.value());
  std::vector<MatrixEntry> entries;
  Vector weighted;
  const auto add_piece = [&](const Piece& piece) {
    rows.move_to(piece.bases[0]);
    columns.move_to(piece.bases[1]);
    weighted.resize(piece.mapping.size());
    for (const auto& [row, tested] : rows.functions()) {
      for (std::size_t q = 0; q < weighted.size(); ++q)
        weighted[q] = piece.mapping.weights()[q] * piece.values[0][q] * tested[q];
      for (const auto& [column, tried] : columns.functions())
        entries.push_back({row, column, std::transform_reduce(weighted.begin(), weighted.end(), tried, 0.0),
                           piece.mapping.side()});
    }
  };
  Integration{points_->mesh(), points_->per_axis(), integral.where}.for_each_piece(
      {integral.integrand}, bindings, {&rows.space(), &columns.space()}, add_piece);
  return std::make_shared<const std::vector<MatrixEntry>>(std::move(entries));
}

void DiscreteIntegrals::integrate(const Integral& integral, const Bindings& bindings,
                                  MutableView load) const {
  const Integration integration{points_->mesh(), points_->per_axis(), integral.where};
  if (integral.test.kind == Symbol::Kind::lumped)
    return integration.for_each_piece({integral.integrand}, bindings, {}, [&](const Piece& piece) {
      load[tests_.place_of(integral.test)] += local_dot(piece.mapping.weights(), piece.values[0]);
    });
  const Factor test = tests_.factor_of(integral.test);
  integration.add_moments(integral.integrand, bindings, *tests_.layout.space(test.block),
                          tests_.layout.mutable_block(load, test.block), test.derivative);
}

void DiscreteIntegrals::add_data_load(double time, MutableView load) const {
  for (const Integral& integral : integrals_)
    if (!integral.trial && !is_field_load(integral)) integrate(integral, {{}, time}, load);
}

void DiscreteIntegrals::add_field_load(const Bindings& bindings, MutableView load) const {
  if (!has_field_load()) return;
  const std::vector<Coefficient> coefficients = sampler_(bindings);
  std::vector<Term> terms;
  for (std::size_t i = 0; i < integrals_.size(); ++i) {
    if (!is_field_load(integrals_[i])) continue;
    if (integrals_[i].where.is_cells())
      terms.push_back({Role::coupling, tests_.factor_of(integrals_[i].test), {}, coefficients[i]});
    else
      integrate(integrals_[i], bindings, load);
  }
  add_moments(terms, tests_.layout, points_->per_axis(), load);
}

Vector DiscreteIntegrals::local_load(const Bindings& bindings) const {
  Vector load(tests_.layout.size());
  add_data_load(bindings.time, load);
  add_field_load(bindings, load);
  return load;
}

bool DiscreteIntegrals::has_field_load() const { return std::ranges::any_of(integrals_, is_field_load); }

}  // namespace lapwood
