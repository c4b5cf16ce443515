#pragma once

#include <bitset>
#include <optional>

#include "core/mesh/domain.hpp"
#include "core/model/scalar.hpp"
#include "core/model/site.hpp"
#include "core/model/units.hpp"

namespace lapwood {

struct FlowCondition {
  enum class Kind {
    inflow,    ///< -u.n = value; zero is an impermeable wall
    velocity,  ///< u = velocity; zero is a no-slip wall
    pressure,  ///< p = value
  };

  Kind kind = Kind::inflow;
  Expression value{};
  VectorExpression velocity{};

  /// The value of a hydrostatic wall follows from the start, and is found when the equations are set up.
  bool is_hydrostatic = false;

  bool operator==(const FlowCondition&) const = default;

  bool is_open() const { return kind == Kind::pressure; }
  bool lets_fluid_cross() const;

  /// Returns the inflow -u.n that a closed wall prescribes.
  Expression inflow() const;
};

/// A selection says which facets make up a wall. Where walls overlap, the highest precedence gets the facet.
struct WallSelection {
  /// The facets come from this wall of the domain, or from the whole boundary if none is given.
  std::optional<int> wall{};
  std::optional<Expression> where{};
  Index precedence = 0;

  /// The origin is where the case lists the wall. A listed wall must not be left without facets.
  std::optional<Origin> origin{};
  /// A part is a wall that the case made out of walls of the domain.
  bool is_part = false;

  /// Returns whether the selection takes facets from the domain's wall with this index. The inner part of a
  /// group counts if the case lists the group.
  bool takes(const std::vector<Group>& groups, int index) const;

  bool operator==(const WallSelection& other) const {
    return wall == other.wall && where == other.where && precedence == other.precedence;
  }
};

struct WallConditions {
  std::string name;
  WallSelection selection{};

  /// A line or surface inside the domain takes conditions on scalars alone.
  bool is_inner = false;
  FlowCondition flow{};

  bool operator==(const WallConditions&) const = default;
};

/// A region is a part of the domain with a rock of its own. The problem's media include that rock already.
struct Region {
  std::string name;
  Expression where;
  /// The set has a bit for each of rock_properties(), which tells whether the region gives that property.
  using Properties = std::bitset<128>;
  Properties properties;
  Origin origin{};

  bool operator==(const Region& other) const { return where == other.where; }
};

/// A limit pairs a property with the values that it may take. It can be checked only on a mesh.
struct Limit {
  Expression value;
  Interval allowed;

  bool operator==(const Limit&) const = default;
};

struct ExactSolution {
  VectorExpression velocity;
  Expression pressure;
  std::vector<Expression> scalars;

  bool operator==(const ExactSolution&) const = default;
};

/// These properties drive the fluid and resist its motion.
struct FlowProperties {
  Medium resistivity;
  VectorExpression force;

  /// The direction of gravity has length 1.
  Point gravity{0, -1, 0};

  /// This is the part of the buoyancy that is no sum of the scalars with uniform weights.
  Expression buoyancy{};

  /// This factor multiplies the buoyancy and the inertia. With none of it the fluid creeps.
  Expression share = 1;

  /// Where nothing but a stress resists the flow, this is about its coefficient. It is zero if there is no
  /// such place.
  double stress_of_clear_fluid = 0;

  /// The resistivity is so high in some region that nothing flows there.
  bool has_solid = false;

  /// A fluid that takes time to accelerate starts with this velocity.
  VectorExpression start{};

  /// A fluid that is stored starts with this pressure, or else with that of the steady flow without wells.
  std::optional<Expression> start_pressure{};

  /// The density is over that of the reference fluid. If it varies, the pores store the porosity times it.
  Expression density = 1, porosity{};

  bool operator==(const FlowProperties&) const = default;
};

struct Model;
struct Problem;

/// A law is one of the optional functions in core/physics, with the coefficients that a case gives it.
struct Law {
  using Function = void (*)(const Problem& problem, const Law& law, Model& model);

  Function add_terms;

  /// Messages call the coefficients by this name.
  std::string name{};
  std::vector<Expression> coefficients{};

  /// This is the index of the scalar whose equation gets the terms, if it is not the flow's.
  int scalar = 0;

  bool operator==(const Law&) const = default;
};

/// A derived field is a formula of the fields, in the case's own units. It has one component or a vector's.
struct DerivedField {
  std::string name;
  std::vector<Expression> components;

  bool operator==(const DerivedField&) const = default;

  /// Returns the name under which a table has one component, as in heatlines_x.
  std::string name_of(std::size_t component) const;
};

/// This integral of a formula of the fields is over one wall, or else over the domain.
struct NamedIntegral {
  std::string name;
  Expression integrand;
  std::optional<std::size_t> wall{};

  bool operator==(const NamedIntegral&) const = default;
};

/// A problem is a domain, a flow through it, and the scalars that the flow carries and that drive it.
struct Problem {
  Domain domain;
  FlowProperties flow;
  std::vector<Scalar> scalars{Scalar{}};

  /// The laws add their terms to the model in this order.
  std::vector<Law> laws;

  /// Where regions overlap, the later one applies.
  std::vector<Region> regions;
  std::vector<Limit> limits;

  /// The mesh gets its walls in this order.
  std::vector<WallConditions> walls;
  std::vector<Well> wells;
  std::vector<Fault> faults;
  std::optional<MeshNeeds> mesh_needs;
  std::vector<RangeOfLaws> ranges_of_laws;

  /// Heads have a meaning in SI units alone, and only under gravity.
  std::optional<HeadScale> heads;

  std::optional<ExactSolution> exact;

  /// The case asks for these results. They belong to the problem since they may name its parameters.
  std::vector<DerivedField> derived_fields;
  std::vector<NamedIntegral> integrals;

  /// If the Rayleigh number stands in formulas and an onset is sought, it is this parameter.
  std::optional<Parameter> varied_rayleigh;

  /// Everything above is dimensionless. A case in SI units leaves its scales here.
  std::optional<Units> units;

  bool operator==(const Problem&) const = default;

  int dimension() const { return domain.dimension(); }
  CaseUnits case_units() const { return units.value_or(Units{}).of_case(); }

  /// Returns the Rayleigh number of the scalar with these names, or 0 if the problem has no such scalar.
  double rayleigh(const ScalarNames& names = heat_names) const;
  const Scalar* find(const ScalarNames& names) const;

  /// Returns the Rayleigh number at which heat alone has boundary layers as thin as this problem's thinnest.
  double equivalent_rayleigh() const;
  /// Returns whether no wall and no well gives a pressure.
  bool is_closed() const;

  bool has_varying_density() const { return flow.density != 1; }
  bool has_budget() const { return units || !wells.empty(); }
  bool is_stirred_by_buoyancy_alone() const;
  bool has_start() const;

  /// Returns the names of the scalar fields for messages, as in "temperature and concentration".
  std::string scalar_fields() const;

  /// These give a coefficient where the fluid rests, and each scalar has its typical value everywhere.
  Expression at_typical_state(const Expression& coefficient) const;
  Medium at_typical_state(Medium medium) const;

  /// These return the sources and the data of walls and wells, of the flow alone, and of all equations.
  std::vector<Expression> flow_data() const;
  std::vector<Expression> data() const;

  /// Returns the formulas of the derived fields and of the integrals.
  std::vector<Expression> outputs() const;

  /// Gives the problem the domain's walls, insulated and impermeable. Where two overlap, the smaller wins.
  void set_plain_walls();
};

bool any_depends_on_time(const std::vector<Expression>& expressions);

}  // namespace lapwood
