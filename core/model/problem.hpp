#pragma once

#include <bitset>
#include <optional>

#include "core/fem/space.hpp"
#include "core/mesh/domain.hpp"
#include "core/model/medium.hpp"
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

  bool operator==(const FlowCondition&) const = default;

  bool is_open() const { return kind == Kind::pressure; }
  bool lets_fluid_cross() const;
};

struct HeatCondition {
  enum class Kind {
    flux,         ///< the heat into the domain, n . zeta grad theta, is the value
    temperature,  ///< theta = value
    transfer,     ///< that heat is transfer (value - theta)
  };

  Kind kind = Kind::flux;
  Expression value{};
  Expression transfer{};

  bool operator==(const HeatCondition&) const = default;

  bool fixes_temperature() const { return kind == Kind::temperature; }

  /// Whether its value is a temperature, to which it ties the domain's.
  bool is_anchor() const { return kind != Kind::flux; }
};

/// Which facets make up a wall. One that several choose goes to the one of highest precedence.
struct WallSelection {
  /// One of the domain's walls; empty for its whole boundary.
  std::optional<int> wall{};
  std::optional<Expression> where{};
  Index precedence = 0;

  /// Where the case lists the wall. If it does, the wall must not be left without facets.
  std::optional<Origin> origin{};
  /// Whether the case made it, out of walls of the domain.
  bool is_part = false;

  /// Whether it draws on this one of the domain's walls. The inner part of a group counts if the case lists
  /// it.
  bool takes(const std::vector<Group>& groups, int index) const;

  bool operator==(const WallSelection& other) const {
    return wall == other.wall && where == other.where && precedence == other.precedence;
  }
};

struct WallConditions {
  std::string name;
  WallSelection selection{};

  /// A line or surface inside the domain takes conditions on heat alone.
  bool is_inner = false;
  FlowCondition flow{};
  HeatCondition heat{};

  bool operator==(const WallConditions&) const = default;
};

/// A temperature that another run left, on its own mesh.
struct StoredField {
  SpacePointer space;
  Vector nodal;
  Origin origin{};
  std::string file{};
};

struct Start {
  /// With neither, it is the conduction state.
  std::optional<Expression> temperature;
  std::shared_ptr<const StoredField> stored;

  /// Each free node is then moved by a uniform random amount of at most this size.
  double noise = 0;
  int seed = 1;

  bool operator==(const Start&) const = default;

  bool is_given() const { return temperature || stored || noise > 0; }
};

/// A part of the domain with a rock of its own. It is part of the media already.
struct Region {
  std::string name;
  Expression where;
  /// Which of the resistivity, the diffusivity and the heat source it sets.
  std::bitset<3> properties;
  Origin origin{};

  bool operator==(const Region& other) const { return where == other.where; }
};

struct ExactSolution {
  VectorExpression velocity;
  Expression pressure;
  Expression temperature;

  bool operator==(const ExactSolution&) const = default;
};

/// chi u + grad p = -Ra theta g + f,   div u = 0,   dtheta/dt + u . grad theta - div(zeta grad theta) = s
struct Problem {
  Domain domain;
  double rayleigh = 0;
  Point gravity{0, -1, 0};
  Medium resistivity;
  Medium diffusivity;
  VectorExpression force;
  Expression heat_source;

  /// Where they overlap, the later one holds.
  std::vector<Region> regions;

  /// The mesh gets its walls in this order.
  std::vector<WallConditions> walls;
  Start start;
  std::optional<ExactSolution> exact;

  /// Everything above is dimensionless. A case in SI units leaves its scales here.
  std::optional<Units> units;

  bool operator==(const Problem&) const = default;

  int dimension() const { return domain.dimension(); }
  CaseUnits case_units() const { return units.value_or(Units{}).of_case(); }

  /// Whether some wall ties the temperature to a value, as a steady state needs.
  bool is_anchored() const;
  bool is_closed() const;

  /// The sources and wall data of each equation.
  std::vector<Expression> flow_data() const;
  std::vector<Expression> heat_data() const;
};

/// The domain's own walls, insulated and impermeable. Where they overlap, the smaller one has precedence.
std::vector<WallConditions> plain_walls(const Domain& domain);

bool any_depends_on_time(const std::vector<Expression>& expressions);

}  // namespace lapwood
