#include "core/discretization/bindings.hpp"

#include <stdexcept>

namespace lapwood {

Factor FieldLayout::factor_of(const Symbol& symbol) const {
  assert(holds(symbol));
  if (symbol.kind == Symbol::Kind::lumped) return {};
  const auto block = static_cast<int>(std::ranges::find(fields, symbol.field()) - fields.begin());
  return symbol.is_rate() ? Factor{block} : Factor{block, symbol.derivative, symbol.second_derivative};
}

void Bindings::bind(const Symbol& symbol, Coefficient function) {
  functions_[symbol] = std::move(function);
  std::erase_if(tables_, [&](const auto& table) { return table.first.field() == symbol.field(); });
}

void Bindings::bind_velocity(const VectorCoefficient& velocity) {
  for (int axis = 0; axis < 3; ++axis) bind(Symbol::velocity(axis), velocity[axis]);
}

void Bindings::bind(const FieldLayout& layout, const SharedVector& vector, bool as_rates) {
  for (int block = 0; const Symbol& field : layout.fields) {
    const KnownField function{layout.layout.space(block), vector, layout.layout.offset(block)};
    bind(as_rates ? field.along(Symbol::time) : field, vector ? Coefficient{1, function} : Coefficient{});
    ++block;
  }
}

void Bindings::bind_lumped(const FieldLayout& layout, const SharedVector& vector) {
  for (int index = 0; index < layout.layout.lumped(); ++index)
    bind(Symbol::lumped(index), Coefficient{vector ? (*vector)[layout.place_of(Symbol::lumped(index))] : 0});
}

Coefficient Bindings::operator[](const Symbol& symbol) const {
  if (const auto bound = functions_.find(symbol); bound != functions_.end()) return bound->second;
  if (const auto bound = functions_.find(symbol.field()); bound != functions_.end() && !symbol.is_rate()) {
    Coefficient derivative = bound->second;
    if (derivative.is_uniform()) return {};
    auto* const function = std::get_if<KnownField>(&derivative.variation);
    if (function != nullptr && function->derivative == no_derivative) {
      function->derivative = symbol.derivative;
      function->second_derivative = symbol.second_derivative;
      return derivative;
    }
  }
  throw std::logic_error("an expression names a field that has no value");
}

std::vector<Coefficient> Bindings::at_points(const std::vector<Symbol>& symbols, int points_per_axis) const {
  std::vector<Coefficient> all;
  all.reserve(symbols.size());
  for (const Symbol& symbol : symbols)
    all.push_back(tables_.contains(symbol) ? tables_[symbol] : (*this)[symbol]);
  evaluate_at_points(all, points_per_axis);
  for (std::size_t i = 0; i < symbols.size(); ++i) tables_[symbols[i]] = all[i];
  return all;
}

}  // namespace lapwood
