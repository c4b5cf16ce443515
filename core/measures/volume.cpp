#include "core/measures/volume.hpp"

#include <numeric>

#include "core/algebra/vectors.hpp"
#include "core/measures/budget.hpp"
#include "core/measures/max_speed.hpp"
#include "core/model/derivative.hpp"

namespace lapwood {
namespace {

/// Returns the norm of what each free node's function lets in. A velocity at quadrature points has only this
/// weak divergence.
double weak_divergence_norm(Equations& equations, Vector inflow) {
  equations.flow_solver().zero_fixed(inflow);
  const Vector& weights = equations.discretization().spaces().nodal_weights;
  for (std::size_t node = 0; node < inflow.size(); ++node) inflow[node] /= std::sqrt(weights[node]);
  return equations.discretization().spaces().nodes.norm(inflow);
}

/// Returns the L2 norm of div u. At degree k, k + 1 Gauss points integrate a squared derivative exactly.
double divergence_norm(Equations& equations, const Flow& flow) {
  const Discretization& discretization = equations.discretization();
  if (auto inflow = discretization.flow().nodal_inflow(flow))
    return weak_divergence_norm(equations, std::move(*inflow));
  const Expression divergence = discretization.model().divergence(discretization.model().velocity());
  return std::sqrt(discretization.over().integrals_of({divergence * divergence},
                                                      discretization.flow().bindings_of(flow))[0]);
}

}  // namespace

Quantities volume_quantities(Equations& equations, const State& state, const BoundaryFlows& fluxes) {
  using Kind = Quantity::Kind;
  const Spaces& spaces = equations.discretization().spaces();
  const std::vector<Scalar>& scalars = equations.problem().scalars;
  Quantities quantities;
  for (int block = 0; block < std::ssize(scalars); ++block)
    quantities.set({Kind::mean, "", scalars[block].names},
                   spaces.mean(equations.layout().block(state.scalars, block)));
  quantities.set({Kind::max_speed}, max_speed(equations.discretization(), state.flow));
  quantities.set({Kind::divergence}, divergence_norm(equations, state.flow));
  quantities.merge(balance_quantities(equations, state, fluxes));
  return quantities;
}

Quantities named_integrals(const Discretization& discretization, const State& state) {
  const Problem& problem = discretization.problem();
  if (problem.integrals.empty()) return {};
  const Mesh& mesh = discretization.mesh();
  const Bindings bindings = bindings_of(discretization, state);
  Quantities quantities;
  for (const auto& [name, integrand, wall] : problem.integrals) {
    const Where where = wall ? Where::on(mesh.walls[*wall].facets, true) : Where{};
    const double measure =
        std::pow(problem.case_units().length, problem.domain.solid_dimension() - (wall ? 1 : 0));
    quantities.set({Quantity::Kind::integral, name},
                   measure * Integration{mesh, discretization.method().norm_points(), where}.integrals_of(
                                 {integrand}, bindings)[0]);
  }
  return quantities;
}

Quantities error_norms(const Equations& equations, const State& state) {
  const Problem& problem = equations.problem();
  if (!problem.exact) return {};
  const Discretization& discretization = equations.discretization();
  const ExactSolution& exact = *problem.exact;
  const Model& model = discretization.model();
  const Integration fine{discretization.mesh(), discretization.method().norm_points()};
  const Bindings bindings = bindings_of(discretization, state);

  // In a closed domain pressures compare only up to a constant.
  Expression of_pressure = Symbol::pressure() - exact.pressure;
  if (problem.is_closed())
    of_pressure =
        of_pressure - fine.integrals_of({of_pressure}, bindings)[0] / discretization.spaces().volume;
  const VectorExpression of_velocity = model.velocity() - exact.velocity;
  std::vector squares{dot(of_velocity, of_velocity), of_pressure * of_pressure};
  for (int block = 0; block < equations.layout().blocks(); ++block) {
    const Expression error = Symbol::scalar(block) - exact.scalars[block];
    VectorExpression slope;
    for (int axis = 0; axis < model.dimension; ++axis) slope[axis] = total_derivative(error, axis);
    squares.insert(squares.end(), {error * error, error * error + dot(slope, slope)});
  }

  using Kind = Quantity::Kind;
  std::vector<Quantity> kinds{{Kind::error_l2, "velocity"}, {Kind::error_l2, "pressure"}};
  for (const Scalar& scalar : problem.scalars)
    kinds.insert(kinds.end(), {{Kind::error_l2, scalar.names.field}, {Kind::error_h1, scalar.names.field}});
  Quantities quantities;
  for (std::size_t i = 0; const double square : fine.integrals_of(squares, bindings))
    quantities.set(kinds[i++], std::sqrt(square));
  return quantities;
}

}  // namespace lapwood
