#pragma once

#include "core/algebra/linear_solver.hpp"
#include "core/discretization/discrete_integrals.hpp"
#include "core/discretization/fixed_values.hpp"
#include "core/discretization/skew_advection.hpp"
#include "core/discretization/spaces.hpp"
#include "core/discretization/supg.hpp"
#include "core/discretization/valid_range.hpp"

namespace lapwood {

/// These are the Galerkin equations of one scalar c, perhaps stabilised. The residual is split as A c - load,
/// where the form A has the terms that are linear in c and its derivatives, with coefficients that may depend
/// on all fields, and the slope of any sink. Solvers are given A, and the rest of the Jacobian is only ever
/// applied.
class ScalarDiscretization {
 public:
  /// All scalars share these parts. `supg` and `skew` are null where the method has no use for them.
  struct Common {
    const Problem& problem;
    const Model& model;
    const Spaces& spaces;
    const GaussPoints& points;
    const std::vector<Where>& features;
    const Supg* supg;
    const SkewAdvection* skew;
    bool is_steady;
  };

  ScalarDiscretization(const Scalar& scalar, int index, const Common& common);

  const Scalar& scalar() const { return *scalar_; }
  const Layout& layout() const { return field_.layout; }
  const FieldLayout& field() const { return field_; }

  /// These return A, in which dc/dt stands for mass_weight c. The first throws StateOutOfRange.
  Form form(double mass_weight, const Bindings& bindings) const;
  Form form_without_convection(double mass_weight, const Bindings& bindings) const;

  /// Returns the terms of one role for the typical state.
  Form form(Role role) const;
  LinearSystem linear_system() const;

  /// These tell whether A or the load depends on a scalar, and whether A has a field beyond the convection.
  bool depends_on_scalars() const { return depends_on_scalars_; }
  bool varies_beyond_convection() const;

  /// Returns the part of the load that depends on no field. It is valid until the next call.
  const Vector& data_load(double time) const;
  void add_field_load(const Bindings& bindings, MutableView load) const;

  /// The terms of A with dc/dt are the mass matrix form(Role::storage), if the capacity depends on no field,
  /// and terms that vary with the fields. add_varying_storage adds the varying terms times a rate.
  bool has_constant_capacity() const { return has_constant_capacity_; }
  void add_varying_storage(const Bindings& bindings, View rate, MutableView sum) const;

  /// Returns the derivative of the residual by all fields, less A.
  Integrals rest_of_jacobian() const;
  const Integrals& residual() const { return residual_; }

  /// A has this sink, and the load makes up for it. It is zero unless A would be singular without it.
  const Expression& lift() const { return lift_; }

  /// Returns (v, source) over this rank's cells.
  Vector production(const Bindings& bindings) const { return source_.local_load(bindings); }

  /// Subtracts the part that the stabilisation has in the residual.
  void remove_stabilisation(const Bindings& bindings, MutableView residual) const;

  /// Overwrites the nodes of Dirichlet walls. A corner between two of them takes their mean.
  void impose_walls(double time, MutableView values) const;

 private:
  Bindings with_metric(const Bindings& bindings) const {
    return supg_ != nullptr ? supg_->with_metric(bindings) : bindings;
  }

  const Scalar* scalar_;
  FieldLayout field_;
  const Supg* supg_;
  const SkewAdvection* skew_;
  DiscreteIntegrals stabilisation_;
  Integrals residual_;

  Expression lift_;

  /// These are the terms of A that only stand in for a reaction.
  Integrals sinks_;

  /// `split_` has A and the load, and `at_typical_state_` has A for the typical state.
  DiscreteIntegrals split_, at_typical_state_, source_;
  bool depends_on_scalars_, has_constant_capacity_;
  Cached<Vector> data_load_;
  ValidRange valid_range_;
  FixedValues wall_values_;
  Cached<std::vector<std::pair<Index, double>>> nodal_wall_values_;
};

}  // namespace lapwood
