#pragma once

#include "core/discretization/flow.hpp"
#include "core/discretization/scalar.hpp"

namespace lapwood {

/// The couplings are the derivatives of a scalar's equations by the flow's unknowns and by the coupling
/// variables. `of_coupling` has all dependence on the scalars that the own form lacks. Either may be empty.
template <class Part>
struct Couplings {
  Part of_flow;
  Part of_coupling;
};

/// A discretization is a problem on its mesh: the forms and data of all its equations, for any backend.
class Discretization {
 public:
  /// Reuses the spaces of an earlier discretization, or its mesh alone, as far as they fit.
  Discretization(Problem problem, const Method& method, const Discretization* earlier = nullptr);
  Discretization(const Discretization&) = delete;
  Discretization& operator=(const Discretization&) = delete;

  const Problem& problem() const { return problem_; }
  const Model& model() const { return model_; }
  const Method& method() const { return method_; }
  const Mesh& mesh() const { return *spaces_->mesh; }
  const Spaces& spaces() const { return *spaces_; }
  const std::shared_ptr<const Spaces>& shared_spaces() const { return spaces_; }
  const FlowDiscretization& flow() const { return *flow_; }
  const ScalarDiscretization& scalar(int index) const { return scalars_[index]; }

  /// The layout has a block for each scalar.
  const Layout& layout() const { return scalar_fields_.layout; }

  /// Returns the integration over a domain with the Gauss points of the forms.
  Integration over(Where where = {}) const { return {mesh(), method_.form_points(), std::move(where)}; }

  /// Returns the fields of a state. Null vectors are zero.
  Bindings bindings_of(const Flow& flow, double time, const SharedVector& scalars,
                       const SharedVector& rate = {}) const;

  /// If the flow is held, the couplings are those between the scalars alone.
  Couplings<Form> couplings(int scalar, const Bindings& bindings, bool holds_flow = false) const;

  /// Returns the cells or the facets of one of the model's features.
  const Where& feature(std::size_t index) const { return features_[index]; }

  const GaussPoints& points() const { return points_; }

  /// Returns whether the equations are linear in the scalars while the flow is held.
  bool is_linear_in_scalars() const {
    return std::ranges::none_of(scalars_, &ScalarDiscretization::depends_on_scalars);
  }

  /// Returns whether the terms with dc/dt depend on the state.
  bool has_varying_mass() const {
    return supg_ || !std::ranges::all_of(scalars_, &ScalarDiscretization::has_constant_capacity);
  }

  /// Returns the present weight of each scalar in the buoyancy.
  Vector buoyancy_weights() const;

  /// Throws InputError if the present values of the parameters take a coefficient out of its range.
  void check_parameters() const;

  /// Returns another run's result on this mesh. Throws InputError if it does not cover the domain.
  Vector stored_start(const Scalar& scalar) const;

  /// Throws InputError for whatever is wrong with the sources, wall data and start on this mesh.
  void check_data() const;

 private:
  Problem problem_;
  Model model_;
  Method method_;
  std::shared_ptr<const Spaces> spaces_;
  FieldLayout scalar_fields_;
  GaussPoints points_;
  std::vector<Where> features_;
  std::vector<Expression> buoyancy_weights_;
  std::unique_ptr<Supg> supg_;
  std::unique_ptr<SkewAdvection> skew_;
  std::vector<ScalarDiscretization> scalars_;
  std::unique_ptr<FlowDiscretization> flow_;

  /// The couplings are derived when Newton's method first asks for them.
  mutable std::map<std::pair<int, bool>, DiscreteIntegrals> couplings_;
};

/// Returns the advice for a mesh that is too coarse for the flow, in terms of the keys that this case has.
std::string remedy_of_coarse_mesh(const Discretization& discretization);

}  // namespace lapwood
