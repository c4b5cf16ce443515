#pragma once

#include <map>

#include "core/algebra/form.hpp"
#include "core/model/symbol.hpp"

namespace lapwood {

/// A field layout is a layout whose blocks are the fields of a model.
struct FieldLayout {
  Layout layout;
  std::vector<Symbol> fields;

  bool holds(const Symbol& symbol) const {
    return symbol.kind == Symbol::Kind::lumped ? symbol.index < layout.lumped()
                                               : std::ranges::count(fields, symbol.field()) > 0;
  }

  /// Returns the place of a lumped unknown in a vector.
  Index place_of(const Symbol& lumped) const { return layout.offset(layout.blocks()) + lumped.index; }

  /// Returns the test or trial function of a field or its derivative. A rate has the function of its field,
  /// and a lumped unknown stands in with the first block.
  Factor factor_of(const Symbol& symbol) const;
};

/// A velocity reader returns the velocity at the points of a mapping, on the mapping's current cell.
using VelocityReader = std::function<std::vector<Point>()>;

/// The bindings hold the time, and the functions that the fields in an expression stand for.
class Bindings {
 public:
  Bindings(const VectorCoefficient& velocity = {}, double time = 0) : time(time) { bind_velocity(velocity); }

  void bind(const Symbol& symbol, Coefficient function);
  void bind_velocity(const VectorCoefficient& velocity);

  /// Binds the fields of a layout, or their rates, to the blocks of a vector. A null vector is zero.
  void bind(const FieldLayout& layout, const SharedVector& vector, bool as_rates = false);

  void bind_lumped(const FieldLayout& layout, const SharedVector& vector);

  /// Returns a bound function, or a finite element function's derivative. Else it throws std::logic_error.
  Coefficient operator[](const Symbol& symbol) const;

  /// Returns the functions at the Gauss points of all cells. They are cached, so the rule must not change.
  std::vector<Coefficient> at_points(const std::vector<Symbol>& symbols, int points_per_axis) const;

  double time;

  /// This is the derivative of a rate by its field, in a time step.
  double rate_weight = 0;

  /// If the velocity is known only at the Gauss points, this function evaluates it at any other points.
  std::function<VelocityReader(const Mapping&)> velocity_reader{};

 private:
  std::map<Symbol, Coefficient> functions_;
  mutable std::map<Symbol, Coefficient> tables_;
};

}  // namespace lapwood
