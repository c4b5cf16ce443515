#pragma once

#include <optional>

#include "core/mesh/box.hpp"
#include "core/model/expression.hpp"

namespace lapwood {

/// Components along the axes in use.
using VectorExpression = std::array<Expression, 3>;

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
};

struct HeatCondition {
  enum class Kind {
    flux,         ///< zeta dtheta/dn = value, the heat into the domain
    temperature,  ///< theta = value
  };
  Kind kind = Kind::flux;
  Expression value{};

  bool operator==(const HeatCondition&) const = default;
  bool fixes_temperature() const { return kind == Kind::temperature; }
};

struct WallConditions {
  FlowCondition flow;
  HeatCondition heat;

  bool operator==(const WallConditions&) const = default;
};

struct Start {
  /// Empty for the conduction state.
  std::optional<Expression> temperature;

  /// Each free node is then moved by a uniform random amount of at most this size.
  double noise = 0;
  int seed = 1;

  bool operator==(const Start&) const = default;
  bool is_given() const { return temperature || noise > 0; }
};

struct ExactSolution {
  VectorExpression velocity;
  Expression pressure;
  Expression temperature;

  bool operator==(const ExactSolution&) const = default;
};

/// chi u + grad p = -Ra theta g + f,   div u = 0,   dtheta/dt + u . grad theta - div(zeta grad theta) = s
struct Problem {
  Box box;
  double rayleigh = 0;
  Point gravity{0, -1, 0};
  Expression resistivity = 1;
  Expression diffusivity = 1;
  VectorExpression force;
  Expression heat_source;

  /// In the order of the mesh's walls.
  std::vector<WallConditions> walls = std::vector<WallConditions>(4);
  Start start;
  std::optional<ExactSolution> exact;

  bool operator==(const Problem&) const = default;

  int dimension() const { return box.dimension; }
  bool has_fixed_temperature() const;
  bool is_closed() const;

  /// The sources and wall data of each equation.
  std::vector<Expression> flow_data() const;
  std::vector<Expression> heat_data() const;
};

bool any_depends_on_time(const std::vector<Expression>& expressions);

}  // namespace lapwood
