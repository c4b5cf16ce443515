#pragma once

#include <optional>
#include "core/model/medium.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// A constraint bounds a coefficient that depends on the fields. The laws hold only for states in which it is
/// finite, and has the right sign.
struct Constraint {
  enum class Sign { any, not_negative, positive };

  std::string name;
  Expression value;
  Sign sign = Sign::any;

  /// It is given on this wall alone.
  std::optional<std::size_t> wall{};
};

/// Lists a constraint, unless its value names no field. Such a one is judged before any solve.
void constrain(std::vector<Constraint>& list, Constraint constraint);

/// A balance is the equation of one scalar c:
///   capacity dc/dt + storage + advection + div(flux) = source.
/// Each part may depend on position, on parameters, and on any field and its gradient.
struct Balance {
  Expression capacity{}, advection{};
  VectorExpression flux{};
  Expression source{};

  /// The storage has the rates of other fields.
  Expression storage{};

  /// The advection is the flux of mass times the gradient of what a unit of mass carries, which is mostly c.
  Expression carried{};

  /// For each wall that does not fix c, this is the flux into the domain.
  std::vector<Expression> wall_fluxes{};
  std::vector<Constraint> constraints{};
};

/// These are the terms in the equations of the velocity u and the pressure p:
///   capacity du/dt + advection + drag + grad(p) - div(stress) = force.
/// The drag may depend on u, and the stress is linear in its gradient. All parts may depend on the scalars.
struct Momentum {
  Expression capacity{};
  VectorExpression advection{}, drag{}, force{};
  std::array<VectorExpression, 3> stress{};
  std::vector<Constraint> constraints{};
};

/// A lumped unknown is one number. Its equation is  integral of the integrand + uniform = 0.
struct LumpedUnknown {
  enum class Kind {
    pressure,  ///< It rises with the level of the pressure.
    passive,   ///< The flow does not depend on it, and its equation is linear in it.
    other,
  };

  Symbol symbol;
  Kind kind;
  Expression integrand{}, uniform{};
};

/// A feature, such as a well or a fault, adds terms to the equations on a small part of the domain.
struct Feature {
  /// It lies on these walls of the domain, or else in the cells where this function of position is positive.
  std::vector<int> groups{};
  Expression weight{};

  /// These are added to the right side of the equation of continuity, and to its flux.
  Expression fluid_source{};
  VectorExpression fluid_flux{};

  /// Each scalar gains these terms. Their `carried` is that of the fluid in a well.
  std::vector<Balance> balances{};

  /// A well's first two unknowns are the pressure at the top of its screen, and its mass rate.
  std::vector<LumpedUnknown> unknowns{};

  /// This is the pressure in a well, at any height.
  Expression pressure{};

  /// The feature is part of this well. Its parts share their unknowns, and each adds to their equations.
  std::optional<std::size_t> well{};
};

/// A model holds the equations of a problem as expressions. The laws in core/physics add their terms to it,
/// and all forms, derivatives and manufactured sources are derived from it.
struct Model {
  int dimension = 2;

  /// If this is set, the first coordinate is the radius.
  bool is_axisymmetric = false;

  Momentum momentum{};

  /// This is the value of Symbol::buoyancy(). It is a sum of the scalars with uniform weights.
  Expression buoyancy{};
  std::vector<Balance> balances{};

  /// The equation of continuity is  fluid_storage + div(density u) = 0.
  Expression density = 1, fluid_storage{};

  /// The features are the problem's wells, and after them its faults.
  std::vector<Feature> features{};
  int lumped_count = 0;

  /// Whether some scalar's equation is nonlinear in that scalar, or names another or the pressure.
  bool has_coupled_scalars = false;

  /// Whether something takes derivatives of the velocity. The pressure formulation cannot give those.
  bool needs_velocity_field = false;

  /// Whether something names the value of the pressure, whose level then matters.
  bool names_pressure = false;

  VectorExpression velocity() const;
  VectorExpression normal() const;
  VectorExpression mass_flux() const { return density * velocity(); }

  /// Returns the flux of mass into the domain through a wall.
  Expression mass_inflow(const FlowCondition& wall) const;

  /// Returns what a unit of mass carries beyond the scalar itself.
  Expression carried_excess(int scalar) const;

  /// Returns what a unit of mass carries at a given value of a scalar, and at a pressure.
  Expression carried_at(int scalar, const Expression& value,
                        const Expression& pressure = Symbol::pressure()) const;

  VectorExpression gradient(const Symbol& field) const;
  Expression divergence(const VectorExpression& vector) const;

  /// Returns 1/r about an axis, and else 0. A radial velocity u stretches a ring at this rate times u.
  Expression curvature() const { return is_axisymmetric ? 1 / Expression::variable(0) : 0; }

  /// Returns the force by which the stress in a ring resists its stretching.
  Expression hoop_force() const {
    return stress_coefficient() * curvature() * curvature() * Symbol::velocity(0);
  }

  /// Returns the derivative of the drag by the velocity.
  Medium drag_tensor() const;

  /// Returns the inverse of that tensor for a fluid at rest.
  Medium mobility_at_rest() const;

  /// Returns the derivative of a normal stress by the stretching in its direction.
  Expression stress_coefficient() const;

  /// Returns minus the derivative of a scalar's flux by its gradient.
  Medium diffusivity(int scalar) const;

  /// Returns whether the equation of continuity is div(u) = 0.
  bool is_solenoidal() const { return density == 1 && fluid_storage.is_zero() && features.empty(); }

  /// Returns whether the pressure has a rate, and so belongs to the state of a time run.
  bool stores_pressure() const;

  bool has_stress() const { return !stress_coefficient().is_zero(); }

  /// Returns whether the velocity has a rate of its own, and so belongs to the state of a time run.
  bool accelerates() const { return !momentum.capacity.is_zero(); }

  /// Returns whether the momentum equation is nonlinear, if at all, only through a drag that the velocity at
  /// the same point decides.
  bool has_pointwise_drag() const;
  bool is_linear_in_velocity() const;

  /// Returns whether the flow has more to it than a drag and a stress that follow the scalars at once.
  bool has_inertia() const { return accelerates() || !has_pointwise_drag(); }

  /// Returns whether the flow depends on the scalars in any other way than through the buoyancy.
  bool scalars_act_on_flow() const;

  /// Returns whether it does, or else some of its lumped unknowns do.
  bool flow_depends_on_scalars() const {
    return scalars_act_on_flow() || (lumped_count > 0 && !balances.empty());
  }
  bool has_linear_flow() const {
    return is_linear_in_velocity() && !flow_depends_on_scalars() && !accelerates() && is_solenoidal();
  }

  /// Returns whether a uniform value of the scalar satisfies its equation whatever the other fields are. Only
  /// then does the scalar stay between the values of its walls, its wells and its start, but for the warming
  /// or cooling of a fluid that expands.
  bool has_maximum_principle(int scalar) const;

  /// These return the left side less the right side of an equation, in its strong form.
  Expression scalar_residual(int scalar) const;
  Expression momentum_residual(int axis) const;
};

/// Returns the expression for a fluid that does not move.
Expression at_rest(const Expression& expression);

}  // namespace lapwood
