#pragma once

#include "core/discretization/fixed_values.hpp"
#include "core/discretization/sampled_law.hpp"
#include "core/discretization/skew_advection.hpp"
#include "core/discretization/spaces.hpp"
#include "core/discretization/supg.hpp"

namespace lapwood {

/// The Galerkin form of one scalar's transport law, perhaps stabilised.
class ScalarDiscretization {
 public:
  ScalarDiscretization(const Scalar& scalar, const Spaces& spaces, const Method& method,
                       std::shared_ptr<const SkewAdvection> skew = nullptr);

  const Scalar& scalar() const { return *scalar_; }
  const Layout& layout() const { return layout_; }

  /// The terms of the law, where dc/dt has the part mass_weight c, and <v, transfer c> on the walls.
  Form form(double mass_weight, const VectorCoefficient& velocity) const;

  Form form_without_convection(double mass_weight, const VectorCoefficient& velocity) const;

  /// Those of one role alone.
  Form form(Role role, const VectorCoefficient& velocity = {}) const;
  LinearSystem linear_system() const;

  /// (v, s) and what the walls put in.
  Vector load(double time) const;

  /// (v, s) less the reactions, over this rank's cells.
  Vector production(View values, double time) const;

  /// Null if there is none.
  std::shared_ptr<const Supg> stabilisation(const VectorCoefficient& velocity) const;

  /// The derivative of the equations with respect to the velocity. Only a stabilisation needs the rate.
  std::vector<VelocityResponse> responses(const VectorCoefficient& velocity, const Supg::Parts& state) const;

  /// Overwrites the nodes of Dirichlet walls. A corner between two of them takes their mean.
  void impose_walls(double time, MutableView values) const;

 private:
  /// What depends on the velocity, for the last one that was asked for.
  struct AtVelocity {
    VectorCoefficient velocity;
    Form form;
    std::shared_ptr<const Supg> supg;
  };

  const AtVelocity& at_velocity(const VectorCoefficient& velocity) const;

  /// At the quadrature points, if several formulas will need it there.
  VectorCoefficient for_formulas(const VectorCoefficient& vector) const;
  const Space& space() const { return *layout_.space(0); }
  std::vector<MatrixEntry> transfer_entries() const;

  const Scalar* scalar_;
  Layout layout_;
  int points_per_axis_;
  SampledLaw weak_;
  std::optional<SampledLaw> strong_;
  Coefficient dispersivity_;
  std::shared_ptr<const SkewAdvection> skew_;
  FixedValues wall_values_;
  /// Those of the last call, if they are the same at all times.
  mutable std::optional<std::vector<std::pair<Index, double>>> steady_wall_values_;
  std::shared_ptr<const std::vector<MatrixEntry>> transfer_;
  mutable std::optional<AtVelocity> last_;
};

}  // namespace lapwood
