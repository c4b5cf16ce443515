// The error in a quantity is the residual of the scalar c weighted by the error of the dual solution z
// (Becker and Rannacher 2001). In each cell the residual is as large as the error of c, so that
//   |error| <= sum over the cells of  e(c) e(z),     with e the local error in the energy norm.
// The dual problem holds the flow fixed. So the errors of the flow, and those of the scalars that drive it,
// are added as shares of their own energies, on the scale |c| |z| of the quantity.
#include "core/adaptivity/indicators.hpp"

#include <numeric>

#include "core/adaptivity/dual.hpp"
#include "core/adaptivity/local_errors.hpp"
#include "core/algebra/vectors.hpp"
#include "core/audit/quadrature_errors.hpp"
#include "core/discretization/sampling.hpp"
#include "core/physics/data.hpp"

namespace lapwood {
namespace {

/// Parts holds the error of the elements and that of misplaced rock or data, for each cell and direction.
struct Parts {
  Vector of_elements, misplaced;

  void add(double factor, const Parts& other) {
    add_scaled(of_elements, factor, other.of_elements);
    add_scaled(misplaced, factor, other.misplaced);
  }
};

class ErrorEstimator {
 public:
  explicit ErrorEstimator(Equations& equations)
      : discretization_(equations.discretization()),
        audit_(equations.audit()),
        mesh_(discretization_.mesh()),
        points_(discretization_.method().form_points()),
        directions_(directions_of(mesh_)),
        of_quadrature_(quadrature_errors(discretization_, directions_)) {
    for (const Scalar& scalar : discretization_.problem().scalars)
      diffusivities_.push_back(
          sampled(discretization_.problem().at_typical_state(scalar.diffusivity), mesh_, points_));
    Mapping mapping(mesh_, 2);
    for (Index cell = 0; cell < mesh_.cell_count; ++cell) {
      mapping.move_to(cell);
      volumes_.push_back(std::reduce(mapping.weights().begin(), mapping.weights().end()));
    }
  }

  LocalErrors of_scalar(int block, View nodal) const {
    return local_errors(*discretization_.spaces().scalar, nodal, diffusivities_[block], points_);
  }

  Parts nothing() const {
    return {Vector(mesh_.cell_count * directions_), Vector(mesh_.cell_count * directions_)};
  }

  /// Returns the product e(c) e(z) of the local errors.
  Parts product(const LocalErrors& primal, const LocalErrors& dual) const {
    const auto root = [](double a, double b) { return std::sqrt(a * b); };
    Vector errors(primal.squares.size()), energies(primal.energies.size());
    std::ranges::transform(primal.squares, dual.squares, errors.begin(), root);
    std::ranges::transform(primal.energies, dual.energies, energies.begin(), root);
    return {std::move(errors), misplaced(energies)};
  }

  /// Returns e(c) e(z), divided by the energy norms of c and z.
  Parts relative_product(const LocalErrors& primal, const LocalErrors& dual) const {
    // A scalar with less energy is uniform but for round-off.
    constexpr double least_energy = 1e-16;
    Parts relative = nothing();
    relative.add(1 / std::sqrt((primal.energy + least_energy) * (dual.energy + least_energy)),
                 product(primal, dual));
    return relative;
  }

  struct FlowErrors {
    /// The errors are relative to the flow's energy plus that of a flow as fast as diffusion.
    Parts relative;

    /// This is the flow's share of that sum of energies, Pe^2 / (1 + Pe^2) for a Peclet number Pe.
    double convective_share;
  };

  FlowErrors of_flow(const Flow& flow) const {
    const Problem& problem = discretization_.problem();
    // What seeps through a solid only follows the wiggles of a pressure that means nothing there.
    constexpr double of_solid = 1e6;
    Medium resistance = resistance_of(problem);
    for (int axis = 0; problem.flow.has_solid && axis < mesh_.dimension; ++axis)
      resistance.rows[axis][axis] = Expression::apply(Operation::min, {resistance[axis][axis], of_solid});
    const TensorCoefficient resistivity = sampled(resistance, mesh_, points_);
    const VectorCoefficient velocity = at_points(flow.velocity, points_);
    const Layout& layout = discretization_.flow().layout();
    Vector errors(mesh_.cell_count * directions_), energies(mesh_.cell_count);
    if (layout.blocks() == 1)
      errors = local_errors(*layout.space(0), *flow.unknowns,
                            sampled(resistance_of(problem).inverse(mesh_.dimension), mesh_, points_), points_)
                   .squares;
    for (int axis = 0; axis + 1 < layout.blocks(); ++axis)
      add_scaled(errors, 1,
                 local_errors(*layout.space(axis), layout.block(*flow.unknowns, axis),
                              {{{resistivity[axis][axis]}}}, points_, EnergyOf::value)
                     .squares);

    double mobility = 0;
    Mapping mapping(mesh_, points_);
    for (Index cell = 0, point = 0; cell < mesh_.cell_count; ++cell) {
      mapping.move_to(cell);
      for (const double weight : mapping.weights()) {
        const Point u = value_at(velocity, point);
        for (int axis = 0; axis < mesh_.dimension; ++axis)
          energies[cell] += weight * u[axis] * dot(value_at(resistivity[axis], point), u);
        mobility += weight / resistivity[0][0][point++];
      }
    }
    const double energy = mesh_.communicator->sum(local_sum(energies)),
                 volume = discretization_.spaces().volume;
    const double speed =
        1 / (problem.domain.shortest_side() * std::ranges::max(problem.scalars, {}, [](const Scalar& scalar) {
                                                return scalar.lewis.value();
                                              }).lewis.value());
    const double whole = energy + speed * speed * volume * volume / mesh_.communicator->sum(mobility);
    Parts relative = nothing();
    relative.add(1 / whole, {std::move(errors), misplaced(energies)});
    return {std::move(relative), energy / whole};
  }

  /// Adds up the parts. The share of the data that a cell loses or misjudges counts as that share of `scale`.
  Indicators finished(Parts parts, double scale, bool is_estimate) const {
    // The finer rule errs too, while neither resolves a datum.
    constexpr double margin = 2;
    add_scaled(parts.misplaced, margin * scale, of_quadrature_);
    Vector errors = combination(1, parts.of_elements, 1, parts.misplaced);
    for (const auto& [cell, misfit] : audit_.misfits)
      add_to(cell, scale * std::min(misfit.lost, 1.0), errors);
    const double total = mesh_.communicator->sum(local_sum(errors));
    return {std::move(errors), total, mesh_.communicator->sum(local_sum(parts.misplaced)), is_estimate};
  }

  /// Returns the errors per unit volume, as suits a largest value. At a corner they do not fall.
  Indicators largest_density(const Parts& parts) const {
    Indicators found = finished(parts, 1, false);
    for (Index i = 0; i < std::ssize(found.by_cell); ++i)
      found.by_cell[i] *= discretization_.spaces().volume / volumes_[i / directions_];
    found.total = discretization_.layout().max_abs(found.by_cell);
    return found;
  }

  void add_to(Index cell, double error, Vector& errors) const {
    add_constant(MutableView(errors).subspan(cell * directions_, directions_), error / directions_);
  }

 private:
  /// Returns the errors of rock in the wrong place, which changes the energy by at most its densities on both
  /// sides of the jump together. Those are taken from round the cell's nodes, or from the whole domain if
  /// that is more, as it may be for a source.
  Vector misplaced(View energies) const {
    Vector errors(mesh_.cell_count * directions_);
    if (!discretization_.problem().domain.is_cut_at_jumps()) return errors;
    // A parabolic sliver has half of its depth's share of the cell, and the larger density is at least two
    // thirds of both as a rule.
    constexpr double share_of_sliver = 0.75;
    const double energy = mesh_.communicator->sum(local_sum(energies));
    const Space& space = *discretization_.spaces().scalar;
    Vector nearby(space.size()), room(space.size());
    for (Index cell = 0; cell < mesh_.cell_count; ++cell)
      for (const int node : space.cell_nodes(cell)) {
        nearby[node] += energies[cell];
        room[node] += volumes_[cell];
      }
    space.sum_shared(nearby);
    space.sum_shared(room);
    for (const auto& [cell, misfit] : audit_.misfits) {
      double density = energy / discretization_.spaces().volume;
      for (const int node : space.cell_nodes(cell)) density = std::max(density, nearby[node] / room[node]);
      add_to(cell, share_of_sliver * misfit.beyond_edge * volumes_[cell] * density, errors);
    }
    return errors;
  }

  const Discretization& discretization_;
  const DataAudit& audit_;
  const Mesh& mesh_;
  int points_;
  int directions_;
  Vector of_quadrature_;
  std::vector<TensorCoefficient> diffusivities_;
  Vector volumes_;
};

}  // namespace

std::vector<Indicators> error_indicators(Equations& equations, const State& state,
                                         const std::vector<Quantity>& quantities,
                                         const std::vector<Probe>& probes) {
  const ErrorEstimator estimator(equations);
  const Layout& layout = equations.layout();
  const auto [of_flow, convective_share] = estimator.of_flow(state.flow);
  const std::vector<std::vector<WallFlux>> fluxes = boundary_flows(equations, state).scalars;

  struct Own {
    Parts errors;
    double scale;
  };
  std::vector<std::optional<Own>> own(quantities.size());
  Parts through_flow = of_flow, of_gradients = estimator.nothing();
  for (int block = 0; block < layout.blocks(); ++block) {
    const LocalErrors primal = estimator.of_scalar(block, layout.block(state.scalars, block));
    DualProblem dual(equations, state, block, fluxes[block]);
    of_gradients.add(1, estimator.relative_product(primal, primal));
    // The flow and the other scalars depend on a scalar much as the scalar's mean does.
    const Model& model = equations.model();
    if (equations.discretization().buoyancy_weights()[block] != 0 || model.flow_depends_on_scalars() ||
        model.has_coupled_scalars)
      through_flow.add(model.has_coupled_scalars ? 1 : convective_share,
                       estimator.relative_product(primal, estimator.of_scalar(block, dual.solve_for_mean())));
    for (std::size_t i = 0; i < quantities.size(); ++i)
      if (const auto weight = dual.solve(quantities[i], probes)) {
        const LocalErrors errors = estimator.of_scalar(block, *weight);
        own[i] = Own{estimator.product(primal, errors), std::sqrt(primal.energy * errors.energy)};
      }
  }

  std::vector<Indicators> all;
  for (std::size_t i = 0; i < quantities.size(); ++i) {
    if (std::optional<Own>& found = own[i]) {
      found->errors.add(found->scale, through_flow);
      all.push_back(estimator.finished(found->errors, found->scale, true));
      continue;
    }
    using enum Quantity::Kind;
    Parts errors = through_flow;
    if (!quantities[i].is({max_speed, pressure, u, v, w})) errors.add(1, of_gradients);
    Indicators& relative =
        all.emplace_back(quantities[i].is({max_speed}) ? estimator.largest_density(errors)
                                                       : estimator.finished(errors, 1, false));
    // A value at a point is no more accurate than its own cell.
    if (const auto place = place_of_probe(quantities[i], probes, equations.discretization().spaces()))
      estimator.add_to(place->cell, relative.total / 4, relative.by_cell);
  }
  return all;
}

Indicators energy_indicators(Equations& equations, const std::vector<State>& states) {
  const ErrorEstimator estimator(equations);
  Parts errors = estimator.nothing();
  for (const State& state : states) {
    errors.add(1, estimator.of_flow(state.flow).relative);
    for (int block = 0; block < equations.layout().blocks(); ++block) {
      const LocalErrors own = estimator.of_scalar(block, equations.layout().block(state.scalars, block));
      errors.add(1, estimator.relative_product(own, own));
    }
  }
  return estimator.finished(std::move(errors), 1, false);
}

}  // namespace lapwood
