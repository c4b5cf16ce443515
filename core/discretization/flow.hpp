#pragma once

#include <map>

#include "core/algebra/archive.hpp"
#include "core/algebra/linear_solver.hpp"
#include "core/discretization/discrete_integrals.hpp"
#include "core/discretization/valid_range.hpp"

namespace lapwood {

/// A flow is a solution of the momentum equation. The default is a fluid at rest.
struct Flow {
  SharedVector unknowns{};

  /// The coupling variables are what the flow takes from the scalars: the buoyancy at the nodes, and after it
  /// the scalars themselves if the flow depends on them. They are null if the velocity does not need them.
  SharedVector coupling{};
  double time = 0;

  /// This is the velocity as the forms of the scalars take it.
  VectorCoefficient velocity{};

  /// The velocity was computed from these unknowns. A driver may since have put a guess in their place.
  SharedVector unknowns_of_velocity{};

  /// Each field whose rate the flow's equations name has the rate  rate_weight value - history. Those are the
  /// velocity of a fluid that accelerates, or the pressure and the scalars of one that is stored. The history
  /// is null in a steady flow. A solve hands both on from its start to its result.
  double rate_weight = 0;
  SharedVector history{};

  /// These are the rates of a fluid that is stored.
  SharedVector rates{};
};

/// Returns the symbol of a component of a flow's history. Those below it are left to the stabilisation.
inline Symbol history_of_velocity(int axis) { return Symbol::auxiliary(6 + axis); }

/// This class writes the momentum equation and that of continuity as a system with the pressure in its last
/// block. With w for the coupling variables, a linear flow solves
///   form x = coupling_form w + data.
/// For any other flow the two forms are the derivatives at a state, and a step of Newton's method solves
///   form x = field_load + data,
/// with the step itself for x if the flow is not solenoidal.
class FlowDiscretization {
 public:
  /// Both formulations are made of these parts.
  struct Common {
    const Problem& problem;
    const Model& model;
    const Spaces& spaces;
    const GaussPoints& points;
    const std::vector<Where>& features;
  };

  FlowDiscretization(const FlowDiscretization&) = delete;
  FlowDiscretization& operator=(const FlowDiscretization&) = delete;
  virtual ~FlowDiscretization() = default;

  const FieldLayout& unknowns() const { return unknowns_; }
  const Layout& layout() const { return unknowns_.layout; }
  int pressure_block() const { return layout().blocks() - 1; }
  const FieldLayout& coupling_variables() const { return coupling_variables_; }

  /// Sets the coupling variables from the scalars and their weights in the buoyancy.
  void gather_coupling(View weights, View scalars, Vector& coupling) const;

  bool is_linear() const { return is_linear_; }
  bool is_linear_in_velocity() const { return is_linear_in_velocity_; }

  /// Returns the unknowns of the velocity, one component after another. There are none if it is eliminated.
  View nodal_velocity(const Flow& flow) const {
    return View(*flow.unknowns).first(layout().offset(pressure_block()));
  }

  /// The evolving unknowns are those with a rate: a velocity that accelerates, or a pressure that is stored.
  /// They stand first among the unknowns.
  const Layout& evolving_layout() const { return evolving_; }
  View evolving_unknowns(const Flow& flow) const {
    return evolving_.blocks() > 0 ? View(*flow.unknowns).first(evolving_.size()) : View();
  }

  /// Returns whether a flow's history goes on with that of the scalars, after the evolving unknowns.
  bool needs_rates_of_scalars() const { return with_rates_.layout.blocks() > evolving_.blocks(); }

  /// Returns whether any constant may be added to the pressure.
  bool has_free_level() const { return has_free_level_; }

  /// Returns whether the forms of a linear flow change with a parameter.
  bool depends_on_parameters() const;

  /// Returns the fields of a flow, and those that it is coupled to.
  Bindings bindings_of(const Flow& flow) const;

  /// Returns the form of the unknowns. Throws StateOutOfRange if the laws do not hold for the bound fields.
  Form form(const Bindings& bindings = {}) const;
  Form coupling_form(const Bindings& bindings = {}) const;
  Vector field_load(const Bindings& bindings) const;
  virtual LinearSystem linear_system() const = 0;

  /// The data are what the walls and the given force contribute at one time.
  struct Data {
    Vector load;

    /// This is the part of the solution that is not free.
    std::map<Index, double> given{};
  };

  /// Returns the data, valid until the next call. Throws InputError for a net inflow into a closed domain.
  const Data& data(double time) const;

  /// Returns the velocity after a step of Newton's method, given the old velocity and the new unknowns.
  VectorCoefficient next_velocity(Bindings bindings, const SharedVector& unknowns) const;

  /// Returns the error at the bound velocity of the drag's tangent at `about`, relative to the largest drag.
  double linearization_error(const VectorCoefficient& about, const Bindings& bindings) const;

  /// Rewrites a form whose trial functions may be those of the velocity in terms of the unknowns and the
  /// coupling variables, by the chain rule.
  virtual Integrals in_unknowns(Integrals form) const { return form; }

  /// Shifts the pressure to zero mean if its level is free.
  void level_pressure(MutableView unknowns) const;
  void level_pressure_transposed(MutableView load) const;

  /// These make a flow from a solution. Shared unknowns must have passed through level_pressure already.
  /// The flow takes its history from `past`.
  Flow make_flow(Vector unknowns, SharedVector coupling, double time, const Flow& past = {}) const;
  Flow make_flow(SharedVector unknowns, SharedVector coupling, double time, const Flow& past = {}) const;
  void serialize(Archive& archive, const std::string& name, Flow& flow) const;

  KnownField pressure(const Flow& flow) const;
  VelocityReader velocity_reader(const Flow& flow, const Mapping& mapping) const;

  /// Returns the inflow at each node of the scalars beyond the walls' data, if the equations give it more
  /// accurately than the velocity at the walls does.
  virtual std::optional<Vector> nodal_inflow(const Flow& /*flow*/) const { return std::nullopt; }

  /// Returns form x - load for a solved flow, if the formulation can find that more accurately than a product
  /// with the assembled matrix does.
  virtual std::optional<Vector> accurate_defect(const Flow& /*flow*/) const { return std::nullopt; }

 protected:
  /// A formulation is defined by these expressions.
  struct Definition {
    FieldLayout unknowns;

    /// The Jacobian is the derivative of the residual by the unknowns and the coupling variables.
    Integrals jacobian, load;
    VectorExpression next_velocity;

    /// These give the velocity of a solution, as the expressions and the unknowns of a Program.
    std::vector<Expression> velocity;
    std::vector<Symbol> iterated{};

    /// The integrals have this parameter for Flow::rate_weight.
    Parameter rate_weight{};
  };

  FlowDiscretization(const Common& common, const Definition& definition);

  const Problem& problem() const { return *problem_; }
  const Model& model() const { return *model_; }
  const GaussPoints& points() const { return *points_; }
  Integration over(Where where) const { return {points_->mesh(), points_->per_axis(), std::move(where)}; }

  virtual VectorCoefficient velocity_of(const Flow& flow) const;

  /// Adds this rank's part of the integrals of the definition's load that name no field.
  void add_data_load(double time, MutableView load) const { tangent_.add_data_load(time, load); }

  /// Adds <q, inflow> over the closed walls to the entry of each pressure function q. The inflow of a fluid
  /// whose density varies is no datum, and is left out.
  void add_given_inflow(double time, MutableView load) const;

  /// Adds a uniform sink of `net`, with the given sign, to the pressure's complete load. Discrete wall data
  /// let a little more in than out, and then a closed domain has no solution. The sink restores one, the same
  /// for every backend. Throws InputError if the data themselves are out of balance by more than the error of
  /// their quadrature.
  void spread_net_inflow(double net, double time, double sign, MutableView load) const;

 private:
  virtual Data make_data(double time) const = 0;
  void settle_passive_unknowns(MutableView unknowns, const SharedVector& coupling, double time) const;
  bool has_velocity_of(const Flow& past, const Flow& flow) const;
  void complete(Flow& flow, const VectorCoefficient* known_velocity = nullptr) const;
  std::vector<Index> lumped_pressures() const;
  bool has_velocity_block() const { return layout().blocks() > 1; }

  const Problem* problem_;
  const Model* model_;
  const GaussPoints* points_;
  std::vector<Where> features_;
  FieldLayout unknowns_, coupling_variables_;
  Layout evolving_;
  FieldLayout with_rates_;
  bool is_linear_, is_linear_in_velocity_, has_free_level_, velocity_has_data_that_vary_;
  mutable Parameter rate_weight_;
  ValidRange valid_range_;

  /// `tangent_` has the form and the load, and `coupling_` has the coupling form.
  DiscreteIntegrals tangent_, coupling_;
  Sampler next_velocity_, velocity_, sizes_of_drag_;
  std::shared_ptr<const Program> velocity_program_;

  /// Each feature has the integrands of its passive unknowns' equations, each followed by its derivative.
  std::vector<Integrands> passive_equations_;
  Cached<Data> data_;
  Vector pressure_volumes_;
  double volume_;
};

/// Returns the equation of a lumped unknown as one integrand over its feature, which has this volume.
inline Expression equation_of(const LumpedUnknown& unknown, double volume) {
  return unknown.integrand + unknown.uniform / volume;
}

/// Returns a layout with the buoyancy, followed by the given number of scalars.
FieldLayout buoyancy_and_scalars(const SpacePointer& space, std::size_t scalars);

}  // namespace lapwood
