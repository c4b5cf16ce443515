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
  /// Appends its space to those for which a piece has bases.
  LocalFunctions(const FieldLayout& fields, const Symbol& symbol, std::vector<const Space*>& spaces)
      : fields_(fields),
        symbol_(symbol),
        factor_(fields.factor_of(symbol)),
        basis_(std::ranges::find(spaces, &space()) - spaces.begin()) {
    if (basis_ == spaces.size()) spaces.push_back(&space());
  }

  const Space& space() const { return *fields_.layout.space(factor_.block); }

  /// On a facet only the functions of its own nodes have a value. A lumped unknown has the one function 1.
  void move_to(const Piece& piece) {
    const Mapping& mapping = piece.mapping;
    functions_.clear();
    if (symbol_.kind == Symbol::Kind::lumped) {
      shapes_.assign(mapping.size(), 1.0);
      return functions_.push_back({fields_.place_of(symbol_), shapes_.data()});
    }
    Basis& basis = piece.bases[basis_];
    shapes_ = factor_.is_value() ? basis.shape_values() : basis.shape_derivatives(factor_.derivative);
    const auto add = [&](int node) {
      functions_.push_back({fields_.layout.offset(factor_.block) + space().cell_nodes(mapping.cell())[node],
                            &shapes_[Index{node} * mapping.size()]});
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
  std::size_t basis_;
  Vector shapes_;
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

std::vector<DiscreteIntegrals::Group> DiscreteIntegrals::groups_of(
    const std::function<bool(const Integral&)>& is_member) const {
  std::vector<Integrals> members;
  for (const Integral& integral : integrals_) {
    if (!is_member(integral) || integral.integrand.is_zero()) continue;
    const auto like =
        std::ranges::find(members, integral.where, [](const Integrals& some) { return some[0].where; });
    (like != members.end() ? *like : members.emplace_back()).push_back(integral);
  }
  std::vector<Group> groups;
  for (const Integrals& some : members) {
    Group& group = groups.emplace_back(Group{some, integrands_of(some), {}});
    for (const Expression& input : group.integrands.program->inputs())
      if (input.symbol().is_field()) group.fields.push_back(input.symbol());
  }
  return groups;
}

void DiscreteIntegrals::add_wall_terms(const FieldLayout& trials, const Bindings& bindings,
                                       Form& form) const {
  const auto is_part = [&](const Integral& integral) {
    return integral.trial && trials.holds(*integral.trial) && !integral.where.is_cells();
  };
  if (std::ranges::none_of(integrals_, is_part)) return;
  if (!parts_of_forms_.contains(trials.fields[0]))
    parts_of_forms_[trials.fields[0]].groups = groups_of(is_part);
  auto& [groups, last_entries, sum] = parts_of_forms_[trials.fields[0]];
  std::vector<Entries> entries;
  for (Group& group : groups) {
    for (const Integral& integral : group.integrals) {
      // A matrix has room only for the pairs of blocks that its terms join.
      const Term room{Role::coupling,
                      {tests_.factor_of(integral.test).block},
                      {trials.factor_of(integral.trial.value()).block},
                      {}};
      const auto joins = [&](const Term& term) {
        return term.test.block == room.test.block && term.trial.block == room.trial.block;
      };
      if (std::ranges::none_of(form.terms, joins)) form.terms.push_back(room);
    }
    std::vector<Coefficient> inputs(group.fields.size());
    std::ranges::transform(group.fields, inputs.begin(),
                           [&](const Symbol& field) { return bindings[field]; });
    if (!sum || inputs != group.inputs) group.entries = Cached<Entries>(group.integrands.expressions);
    group.inputs = std::move(inputs);
    entries.push_back(group.entries.at(bindings.time, [&] { return entries_of(group, trials, bindings); }));
  }
  if (!sum || entries != last_entries) {
    std::vector<MatrixEntry> all;
    for (const Entries& part : entries) all.insert(all.end(), part->begin(), part->end());
    sum = std::make_shared<const std::vector<MatrixEntry>>(std::move(all));
    last_entries = std::move(entries);
  }
  form.wall_entries = sum;
}

DiscreteIntegrals::Entries DiscreteIntegrals::entries_of(const Group& group, const FieldLayout& trials,
                                                         const Bindings& bindings) const {
  std::vector<LocalFunctions> rows, columns;
  std::vector<const Space*> spaces;
  for (const Integral& integral : group.integrals) {
    assert(!integral.trial.value().is_rate());
    rows.emplace_back(tests_, integral.test, spaces);
    columns.emplace_back(trials, integral.trial.value(), spaces);
  }
  std::vector<MatrixEntry> entries;
  Vector weighted;
  const auto add_piece = [&](const Piece& piece) {
    weighted.resize(piece.mapping.size());
    // Integrals between the same nodes add up to one block of entries.
    std::map<std::array<Index, 4>, std::size_t> blocks;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      rows[i].move_to(piece);
      columns[i].move_to(piece);
      const auto &tests = rows[i].functions(), &tried = columns[i].functions();
      const auto [block, is_new] = blocks.try_emplace(
          {tests[0].place, std::ssize(tests), tried[0].place, std::ssize(tried)}, entries.size());
      for (std::size_t place = block->second; const auto& [row, test] : tests) {
        for (std::size_t q = 0; q < weighted.size(); ++q)
          weighted[q] = piece.mapping.weights()[q] * piece.values[i][q] * test[q];
        for (const auto& [column, trial] : tried) {
          if (is_new) entries.push_back({row, column, 0, piece.mapping.side()});
          entries[place++].value += std::transform_reduce(weighted.begin(), weighted.end(), trial, 0.0);
        }
      }
    }
  };
  Integration{points_->mesh(), points_->per_axis(), group.integrals[0].where}.for_each_piece(
      group.integrands, bindings, spaces, add_piece);
  return std::make_shared<const std::vector<MatrixEntry>>(std::move(entries));
}

void DiscreteIntegrals::add_load(const Group& group, const Bindings& bindings, MutableView load) const {
  std::vector<const Space*> spaces;
  spaces.reserve(tests_.fields.size());
  for (int block = 0; block < tests_.layout.blocks(); ++block)
    spaces.push_back(tests_.layout.space(block).get());
  const auto add_piece = [&](const Piece& piece) {
    for (std::size_t i = 0; const Integral& integral : group.integrals) {
      const Vector& values = piece.values[i++];
      if (const Factor test = tests_.factor_of(integral.test); integral.test.kind != Symbol::Kind::lumped)
        piece.bases[test.block].add_moments(values, tests_.layout.mutable_block(load, test.block),
                                            test.derivative);
      else
        load[tests_.place_of(integral.test)] += local_dot(piece.mapping.weights(), values);
    }
  };
  Integration{points_->mesh(), points_->per_axis(), group.integrals[0].where}.for_each_piece(
      group.integrands, bindings, spaces, add_piece);
}

void DiscreteIntegrals::add_data_load(double time, MutableView load) const {
  for (const Group& group :
       groups_of([](const Integral& integral) { return !integral.trial && !is_field_load(integral); }))
    add_load(group, {{}, time}, load);
}

void DiscreteIntegrals::add_field_load(const Bindings& bindings, MutableView load) const {
  if (!has_field_load()) return;
  const std::vector<Coefficient> coefficients = sampler_(bindings);
  std::vector<Term> terms;
  for (std::size_t i = 0; i < integrals_.size(); ++i)
    if (is_field_load(integrals_[i]) && integrals_[i].where.is_cells())
      terms.push_back({Role::coupling, tests_.factor_of(integrals_[i].test), {}, coefficients[i]});
  add_moments(terms, tests_.layout, points_->per_axis(), load);
  if (!parts_of_load_)
    parts_of_load_ = groups_of(
        [](const Integral& integral) { return is_field_load(integral) && !integral.where.is_cells(); });
  for (const Group& group : *parts_of_load_) add_load(group, bindings, load);
}

Vector DiscreteIntegrals::local_load(const Bindings& bindings) const {
  Vector load(tests_.layout.size());
  add_data_load(bindings.time, load);
  add_field_load(bindings, load);
  return load;
}

bool DiscreteIntegrals::has_field_load() const { return std::ranges::any_of(integrals_, is_field_load); }

}  // namespace lapwood
