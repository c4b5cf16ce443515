#include "core/equations/coarse_level.hpp"

#include <cmath>

#include "core/fem/interpolation.hpp"
#include "core/physics/make_model.hpp"

namespace lapwood {
namespace {

/// With fewer nodes a solve takes milliseconds, and a second set-up would cost what it saves.
constexpr Index fewest_nodes = 4000;

/// An axis with fewer cells keeps them: it is thin, and needs them all.
constexpr Index fewest_cells_to_halve = 8;

/// Coarsens the problem or the method by one level, and returns whether that was possible.
bool coarsen(Problem& problem, Method& method) {
  Domain& domain = problem.domain;
  method.quadrature.reset();
  if (method.degree > 2) {
    method.degree = (method.degree + 1) / 2;
  } else if (domain.refinements > 0) {
    --domain.refinements;
  } else if (domain.is_graded_box()) {
    for (Index& cells : domain.box.cells)
      if (cells >= fewest_cells_to_halve) cells = (cells + 1) / 2;
  } else if (method.degree == 2 && !make_model(problem).needs_velocity_field) {
    // Taylor-Hood has no degree 1.
    method.degree = 1;
    method.formulation = Formulation::pressure;
  } else {
    return false;
  }
  return true;
}

}  // namespace

std::unique_ptr<Equations> make_coarse_level(const Equations& equations) {
  Problem problem = equations.problem();
  Method method = equations.discretization().method();
  if (equations.discretization().spaces().nodes.whole_size() < fewest_nodes ||
      !equations.model().features.empty() || !coarsen(problem, method))
    return nullptr;
  try {
    return std::make_unique<Equations>(problem, method, equations.backend(), &equations.discretization());
  } catch (const InputError&) {
    // The problem may not fit, for instance if a wall is narrower than the larger cells.
    return nullptr;
  }
}

// Where fluid is top-heavy, a mode grows at the rate r = Ra (g . grad c)/(sigma chi) at most, and diffusion
// damps it at the rate D k^2/sigma. The first mode to grow has half the wavenumber at which the two balance,
// as in a layer. Elements of degree p whose nodes lie d apart misjudge such a rate by the share (k d)^2p/4. A
// thin permeable bed shows in this estimate, and not in the state.
double hidden_growth(const Equations& equations, const State& state, const Equations& coarse) {
  const Problem& problem = equations.problem();
  const Discretization& discretization = equations.discretization();
  const Mesh& mesh = discretization.mesh();
  // There is no bound in three cases: viscous fingers and reactions need no buoyancy, the stabilisation
  // differs between the levels, and a tight inclusion has slow modes, which a mesh that was not made for it
  // may miss.
  const auto jumps = [&](const Scalar& scalar) {
    return scalar.diffusivity.mean(mesh.dimension).may_jump() || scalar.capacity.may_jump();
  };
  const bool is_pushed = !problem.is_stirred_by_buoyancy_alone();
  if ((is_pushed && equations.model().flow_depends_on_scalars()) || discretization.method().is_stabilised ||
      !equations.has_plain_transport() || !equations.row_weights(state.scalars).empty() ||
      equations.model().has_inertia() || !problem.flow.buoyancy.is_zero() ||
      (std::ranges::any_of(problem.scalars, jumps) && !problem.domain.is_cut_at_jumps()))
    return infinity;

  const Model& model = equations.model();
  const int degree = discretization.method().degree;
  const Point& gravity = problem.flow.gravity;
  const Bindings bindings = bindings_of(discretization, state);
  const auto mean_of_inverse = [&](const Medium& medium) {
    return at_rest(medium.inverse(mesh.dimension).mean(mesh.dimension));
  };
  double worst = 0;
  for (int block = 0; const Scalar& scalar : problem.scalars) {
    const VectorExpression heavier = scalar.buoyancy * model.gradient(Symbol::scalar(block));
    const Expression downward = dot({gravity[0], gravity[1], gravity[2]}, heavier);
    // Between two scalars a sideways gradient drives intrusions too.
    const Expression drive =
        problem.scalars.size() == 1 ? downward : (downward + root_of(dot(heavier, heavier))) / 2;
    const Expression rate = drive * mean_of_inverse(model.drag_tensor());
    const auto look_at = [&](const Piece& cell) {
      const double spacing = 2 * longest_edge(mesh, cell.mapping.cell()) / degree;
      for (int q = 0; q < cell.mapping.size(); ++q) {
        const double growth = cell.values[0][q], coarseness = cell.values[1][q] * spacing * spacing / 4;
        if (growth > 0)
          worst = std::max(
              worst,
              growth * std::min(1.0, std::pow(coarseness, coarse.discretization().method().degree) / 4));
      }
    };
    discretization.over().for_each_piece(
        {rate / model.balances[block].capacity, rate * mean_of_inverse(scalar.diffusivity)}, bindings, {},
        look_at);
    ++block;
  }
  return mesh.communicator->max(worst);
}

void suggest_flow(const Space& space, View velocity, Equations& to) {
  if (!to.model().has_pointwise_drag())
    to.flow_solver().suggest(interpolate(space, velocity, *to.layout().space(0), to.model().dimension));
}

Vector transfer(const Equations& from, View scalars, const Equations& to) {
  return interpolate(*from.layout().space(0), scalars, *to.layout().space(0), from.layout().blocks());
}

}  // namespace lapwood
