#pragma once

#include "core/case/schema.hpp"
#include "core/case/values.hpp"

namespace lapwood {

/// These properties enter the equations only in combination, once all regions are applied.
struct RockIngredients {
  Expression porosity = 1, solid_density{}, solid_heat_capacity{};
  Medium solute_diffusivity{};

  /// This node is where the case gives the solute no molecular diffusion, if it does.
  const Node* no_diffusion = nullptr;

  /// These are 1 where the rock is solid, and where the case gives an acceleration. Elsewhere they are 0.
  Expression is_solid{}, has_acceleration{};

  /// These entries of the resistivity and the drag vary.
  std::vector<Expression> resistances{};
};

/// This is one value that a case gives to a part of the domain. `lay` overrides a target in that part.
struct GivenProperty {
  const Node& node;
  const ValueReader& read;
  const Expression& where;
  Problem& problem;
  RockIngredients& ingredients;

  /// This is the scalar under whose entry in `fields` the value stands, if it does.
  Scalar* field = nullptr;

  const Units& units() const { return read.units(); }
  Scalar& heat() const { return scalar(heat_names); }
  Scalar& solute() const { return scalar(solute_names); }
  int solute_index() const { return static_cast<int>(&solute() - problem.scalars.data()); }
  Scalar& scalar(const ScalarNames& names) const;

  void lay(const Expression& value, Expression& target) const;
  void lay(const VectorExpression& value, VectorExpression& target) const;
  void lay(const Medium& value, Medium& target) const;

  /// Sets the coefficients of a law in this part. They are zero wherever the case gives none.
  void lay(const Law& law) const;

  /// Reads a tensor that may vanish, since only the sum of all that resists the flow must be positive.
  Medium resistance(double unit = 1) const;

  /// Reads a function of position that must be nowhere negative, and nowhere above `most`.
  Expression amount(const Node& item, double unit = 1, double most = infinity) const;
};

struct RockProperty {
  /// This is the property's key under `regions.*`.
  std::string key;

  /// These are its keys for the whole domain, without and with SI units. A key is empty where there is none.
  std::string dimensionless, si;
  CaseKey::Type type;

  /// The unit is that of CaseKey, for the keys of an SI case.
  std::string unit, fallback, meaning;
  void (*lay)(const GivenProperty& given);

  /// This is its other key, under `fields`, if it has one.
  std::string alias{};
};

/// Returns the properties of the rock, each with its keys and the function that reads it.
const std::vector<RockProperty>& rock_properties();

/// Returns the keys of an entry under `fields`. In SI units a field's equation is per second, in its own
/// unit.
const std::vector<RockProperty>& field_properties();

}  // namespace lapwood
