#include "core/equations/flow_solver.hpp"

#include <fmt/format.h>
#include <numbers>
#include "core/algebra/bordered.hpp"
#include "core/algebra/vectors.hpp"

namespace lapwood {

namespace {

/// Returns the largest ratio, either way, between the diagonal coefficients of two forms with the same terms.
double contrast(const Form& a, const Form& b) {
  double largest = 1;
  for (std::size_t term = 0; term < a.terms.size(); ++term) {
    const Coefficient &first = a.terms[term].coefficient, &second = b.terms[term].coefficient;
    if (a.terms[term].test != a.terms[term].trial || a.terms[term].role == Role::correction ||
        first == second)
      continue;
    for (Index i = 0, size = a.mesh().cell_count * points_per_cell(a.mesh(), a.points_per_axis); i < size;
         ++i)
      largest = std::max({largest, first[i] / second[i], second[i] / first[i]});
  }
  return a.test.communicator().max(largest);
}

/// Returns whether the convection of a form has moved from that of an earlier one by more than that form's
/// diffusion and a share of its convection would hide.
bool has_other_convection(const Form& form, const Form& earlier, double width) {
  constexpr double share_of_convection = 0.25;
  const Index size = form.mesh().cell_count * points_per_cell(form.mesh(), form.points_per_axis);
  std::array<double, 3> largest{};
  auto& [change, convection, diffusion] = largest;
  for (std::size_t term = 0; term < form.terms.size(); ++term) {
    const Role role = form.terms[term].role;
    if (form.terms[term].test.block != 0 || (role != Role::convection && role != Role::diffusion)) continue;
    std::array both{form.terms[term].coefficient, earlier.terms[term].coefficient};
    evaluate_at_points(both, form.points_per_axis);
    double& of_role = role == Role::convection ? convection : diffusion;
    for (Index i = 0; i < size; ++i) {
      of_role = std::max(of_role, std::abs(both[1][i]));
      if (role == Role::convection) change = std::max(change, std::abs(both[0][i] - both[1][i]));
    }
  }
  form.test.communicator().max_each(largest);
  return change > share_of_convection * convection + std::numbers::pi * diffusion / width;
}

}  // namespace

FlowSolver::FlowSolver(const Discretization& discretization, const Backend& backend)
    : discretization_(&discretization),
      assembler_(&backend.assembler()),
      depends_on_parameters_(discretization.flow().depends_on_parameters()),
      load_(discretization.flow().data(0).load.size()),
      solver_(discretization.flow().layout().lumped() > 0
                  ? std::make_unique<BorderedSolver>(discretization.flow().linear_system(), backend)
                  : backend.make_solver(discretization.flow().linear_system())) {
  if (discretization.flow().is_linear())
    assemble_linear_flow();
  else if (discretization.model().names_pressure)
    nearby_ = std::make_unique<NearbySolver>(
        *solver_, [&](MutableView change) { discretization.flow().level_pressure(change); });
  else
    nearby_ = std::make_unique<NearbySolver>(*solver_);
}

void FlowSolver::assemble_linear_flow() {
  assembler_->assemble_into(coupling_, discretization_->flow().coupling_form());
  build_preconditioner({}, discretization_->flow().form());
}

void FlowSolver::build_preconditioner(const Iterate& at, const Form& form) {
  built_for_ = at;
  Form plain = built_from_.emplace(form);
  // An iterative solver for a saddle point without a viscous term knows only the drag, and a solver for the
  // pressure alone expects a symmetric matrix.
  const LinearSystem& system = solver_->system();
  if (system.structure == LinearSystem::Structure::diffusion ||
      (!solver_->is_direct() && !system.has_viscous_term))
    std::erase_if(plain.terms, [](const Term& term) {
      return term.role == Role::convection || term.role == Role::correction;
    });
  if (assembler_->assemble_into(matrix_, plain)) solver_->prepare(*matrix_);
}

Bindings FlowSolver::bindings_of(const Iterate& at) const {
  Bindings bindings = discretization_->flow().bindings_of(at.flow);
  bindings.bind(discretization_->flow().coupling_variables(), at.coupling);
  return bindings;
}

FlowSolver::Tangent FlowSolver::tangent_at(const Iterate& at) const {
  const Bindings bindings = bindings_of(at);
  return {at, discretization_->flow().form(bindings), discretization_->flow().coupling_form(bindings)};
}

LinearSolver& FlowSolver::linear_solver(const Tangent& tangent) {
  // Within this ratio of the drags an old preconditioner gains a digit in three or four iterations, and a
  // factorisation costs some forty.
  constexpr double tolerated_contrast = 2;
  if (!nearby_) {
    build_preconditioner({}, tangent.form);
    return *solver_;
  }
  if (assembler_->assemble_into(tangent_matrix_, tangent.form) || is_unjudged_) {
    is_unjudged_ = false;
    if (!matrix_ || contrast(tangent.form, built_from_.value()) > tolerated_contrast ||
        (!discretization_->model().has_pointwise_drag() &&
         has_other_convection(tangent.form, built_from_.value(), solver_->system().width)))
      build_preconditioner(tangent.at, tangent.form);
    if (auto* const bordered = dynamic_cast<BorderedSolver*>(solver_.get()))
      bordered->update_rows(tangent.form);
    nearby_->prepare(*tangent_matrix_);
  }
  return *nearby_;
}

const Operator& FlowSolver::coupling(const Tangent& tangent) {
  assembler_->assemble_into(coupling_, tangent.coupling_form.value());
  return *coupling_;
}

void FlowSolver::serialize(Archive& archive) {
  if (!nearby_) return;
  const FlowDiscretization& flow = discretization_->flow();
  Iterate built = built_for_;
  archive.field("flow_solver.drives", flow.coupling_variables().layout, built.coupling);
  flow.serialize(archive, "flow_solver.flow", built.flow);
  if (archive.is_restoring() && built.coupling) build_preconditioner(built, flow.form(bindings_of(built)));
}

double FlowSolver::tolerance() const {
  // Round-off in the pressure, some twenty ulps, shows in the divergence 1/h^2 times larger. So fine meshes
  // need a looser tolerance.
  constexpr double round_off = 5e-15;
  const double nodes_a_side =
      std::pow(discretization_->spaces().nodes.whole_size(), 1.0 / discretization_->mesh().dimension);
  return std::max(solver_tolerance, round_off * nodes_a_side * nodes_a_side);
}

Flow FlowSolver::solve(Vector coupling, double time, const Flow& start, double reduction,
                       CheckLevel check_level) {
  const FlowDiscretization& flow = discretization_->flow();
  if (depends_on_parameters_ && !nearby_) assemble_linear_flow();
  if (check_level != CheckLevel::full && is_direct() &&
      discretization_->problem().is_stirred_by_buoyancy_alone())
    return solve_routinely(spares_.share(std::move(coupling)), time, start,
                           check_level == CheckLevel::rough && start.coupling);
  const SharedVector shared = share(std::move(coupling));
  Vector unknowns = unknowns_of(start);
  if (nearby_) {
    if (discretization_->model().has_inertia() || !discretization_->model().is_solenoidal())
      return solve_with_line_search({start, shared}, time, unknowns, reduction);
    solve_nonlinear({start, shared}, time, unknowns, reduction);
    return flow.make_flow(std::move(unknowns), shared, time, start);
  }
  const FlowDiscretization::Data& data = flow.data(time);
  solver_->zero_fixed(unknowns);
  for (const auto& [index, value] : data.given) unknowns[index] += value;
  coupling_->apply(*shared, load_);
  add_scaled(load_, 1, data.load);
  const SolveReport report =
      solver_->solve(load_, unknowns,
                     {solver_->is_direct() ? tolerance() : std::max(reduction, tolerance()),
                      tolerance() * flow.layout().norm(load_), reduction_of_warm_start});
  work_.add(report);
  Flow solved = flow.make_flow(std::move(unknowns), shared, time);
  if (is_limited_by_round_off(report, *solved.unknowns)) correct_defect(solved);
  return solved;
}

/// A thin bed that is far more permeable than its host has matrix entries so large that their rounding shows
/// in the flow through the host, and Newton's method could not converge in that noise.
bool FlowSolver::is_limited_by_round_off(const SolveReport& report, View unknowns) {
  const Discretization& discretization = *discretization_;
  return discretization.method().formulation == Formulation::pressure &&
         !discretization.problem().flow.resistivity.mean(discretization.mesh().dimension).is_constant() &&
         report.residual > tolerance() * discretization.flow().layout().max_abs(unknowns) &&
         report.residual <= solver_->round_off_level(unknowns);
}

/// Makes one step of iterative refinement (Wilkinson 1963), with a residual free of the matrix's rounding.
void FlowSolver::correct_defect(Flow& solved) {
  // The defect is below a thousandth of the flow wherever the solve has any digits, so four more suffice.
  constexpr double reduction = 1e-4;
  const FlowDiscretization& flow = discretization_->flow();
  Vector error(load_.size());
  work_.add(solver_->solve(flow.accurate_defect(solved).value(), error, {reduction}));
  solved = flow.make_flow(combination(1, *solved.unknowns, -1, error), solved.coupling, solved.time);
}

Flow FlowSolver::solve_routinely(const SharedVector& coupling, double time, const Flow& start,
                                 bool is_rough) {
  // This tolerance is on the residual. The flow's change is then right to some five digits, and a time step
  // changes the flow by about one per cent.
  constexpr double rough_tolerance = 1e-3;
  if (is_rough) {
    change_.resize(coupling->size());
    set_combination(change_, 1, *coupling, -1, *start.coupling);
  }
  coupling_->apply(is_rough ? change_ : *coupling, load_);
  Vector unknowns = spares_.take(std::ssize(load_));
  work_.add(solver_->solve_routinely(load_, unknowns, is_rough ? rough_tolerance : tolerance()));
  if (is_rough) add_scaled(unknowns, 1, *start.unknowns);
  const FlowDiscretization& flow = discretization_->flow();
  flow.level_pressure(unknowns);
  return flow.make_flow(spares_.share(std::move(unknowns)), coupling, time);
}

/// A drag that is linear in the velocity takes one solve. Any other takes an inexact Newton iteration on the
/// velocity, even where the formulation eliminates it: as a function of the pressure alone the velocity of a
/// quadratic drag is like a square root, and Newton's steps would oscillate.
void FlowSolver::solve_nonlinear(const Iterate& start, double time, Vector& unknowns, double reduction) {
  // From rest the first step ignores a quadratic drag F u^2, and each further step halves the excess velocity
  // until the steps converge. So this limit suffices for any F Ra below 1e30.
  constexpr int most_steps = 60;
  const FlowDiscretization& flow = discretization_->flow();
  const FlowDiscretization::Data& data = flow.data(time);
  const bool iterates = !flow.is_linear_in_velocity();
  VectorCoefficient velocity = iterates
                                   ? at_points(start.flow.velocity, discretization_->method().form_points())
                                   : VectorCoefficient{};
  Bindings bindings = bindings_of(start);
  bindings.time = time;
  bindings.bind_velocity(velocity);
  double forcing = std::max(reduction, iterates ? reduction_of_warm_start : tolerance());
  double allowed_residual = 0, allowed_error = tolerance();
  for (int step = 0; step < most_steps; ++step) {
    if (step == 0) {
      linear_solver({start, flow.form(bindings)}).zero_fixed(unknowns);
      for (const auto& [index, value] : data.given) unknowns[index] += value;
    } else {
      tangent_matrix_->update(flow.form(bindings));
    }
    load_ = flow.field_load(bindings);
    add_scaled(load_, 1, data.load);
    allowed_residual = std::max(allowed_residual, tolerance() * flow.layout().norm(load_));
    const SolveReport report =
        nearby_->solve(load_, unknowns, {forcing, allowed_residual, step == 0 ? reduction_of_warm_start : 1});
    work_.add(report);
    if (!iterates) return;
    const VectorCoefficient before = std::exchange(velocity, flow.next_velocity(bindings, share(unknowns)));
    bindings.bind_velocity(velocity);
    const double error = flow.linearization_error(before, bindings);
    if (step == 0) {
      allowed_residual = std::max(allowed_residual, reduction * report.start_residual);
      allowed_error = std::max(allowed_error, reduction * std::sqrt(std::min(error, 1.0)));
    }
    if (error <= allowed_error &&
        std::min(report.residual, forcing * report.start_residual) <= allowed_residual)
      return;
    forcing = std::min(error, reduction_of_warm_start);
  }
  throw SolveError("the Darcy solve failed: Newton's method on the nonlinear drag did not converge");
}

/// In a short time step the rows of the momentum outweigh those of continuity, by about the inverse of this
/// share. A residual must be that much smaller to say the same of the velocity's divergence.
double FlowSolver::share_for_continuity(const Flow& flow) const {
  if (!discretization_->model().accelerates()) return 1;
  const Problem& problem = discretization_->problem();
  const double width = problem.domain.shortest_side();
  const double spacing = problem.domain.longest_edge() / discretization_->method().degree;
  return 1 / (1 + flow.rate_weight * width * spacing);
}

Vector FlowSolver::unknowns_of(const Flow& start) {
  Vector unknowns = start.unknowns ? *start.unknowns : Vector(load_.size());
  if (const auto guess = std::exchange(guess_, {}); guess && !start.unknowns)
    std::ranges::copy(*guess, unknowns.begin());
  return unknowns;
}

/// Sets the tangent and the load to those of the unknowns, once these have their values on the walls.
FlowSolver::Tangent FlowSolver::linearize(const Iterate& start, double time, Vector& unknowns) {
  const FlowDiscretization& flow = discretization_->flow();
  const FlowDiscretization::Data& data = flow.data(time);
  const auto tangent_of_unknowns = [&] {
    const Iterate at{flow.make_flow(unknowns, start.coupling, time, start.flow), start.coupling};
    return Tangent{at, flow.form(bindings_of(at))};
  };
  if (!tangent_matrix_) linear_solver(tangent_of_unknowns());
  nearby_->zero_fixed(unknowns);
  for (const auto& [index, value] : data.given) unknowns[index] += value;
  Tangent tangent = tangent_of_unknowns();
  unknowns = *tangent.at.flow.unknowns;
  load_ = combination(1, flow.field_load(bindings_of(tangent.at)), 1, data.load);
  is_unjudged_ |= tangent_matrix_->update(tangent.form);
  if (!discretization_->model().is_solenoidal()) add_scaled(load_, 1, *tangent_matrix_ * unknowns);
  return tangent;
}

Vector FlowSolver::residual(Vector coupling, double time, Flow& flow) {
  Vector unknowns = unknowns_of(flow);
  flow = linearize({flow, share(std::move(coupling))}, time, unknowns).at.flow;
  Vector rows = combination(1, *tangent_matrix_ * unknowns, -1, load_);
  nearby_->zero_fixed(rows);
  return rows;
}

/// With inertia or a real fluid Newton's method converges only from nearby, so a step is halved until the
/// residual falls (Armijo 1966).
Flow FlowSolver::solve_with_line_search(const Iterate& start, double time, Vector& unknowns,
                                        double reduction) {
  // Callers can shorten their own steps, and do better by that than by more steps or halvings here.
  constexpr int most_steps = 20, most_halvings = 4;
  const FlowDiscretization& flow = discretization_->flow();
  std::optional<Tangent> tangent;
  const auto linearize_at = [&] {
    tangent = linearize(start, time, unknowns);
    return nearby_->solve(load_, unknowns, {.relative = 1}).residual;
  };
  double residual = linearize_at();
  const double first = residual;
  // What is stored in a short step swamps the load, so the flows balance only once the residual is round-off.
  // The level of round-off is a bound, and this share of it is mostly within reach.
  constexpr double last_digits = 0.01;
  const bool is_solenoidal = discretization_->model().is_solenoidal();
  for (int step = 0; step < most_steps; ++step) {
    const double size = is_solenoidal ? std::max(flow.layout().norm(load_), first) : first;
    const double wanted =
        std::min(std::max(tolerance() * size, reduction * first), reduction_of_warm_start * first);
    const double allowed = std::max({share_for_continuity(start.flow) * wanted, round_off_share * size,
                                     is_solenoidal ? 0 : last_digits * nearby_->round_off_level(unknowns)});
    const bool is_round_off = residual <= tolerance() * std::max(size, flow.layout().norm(load_)) &&
                              residual <= nearby_->round_off_level(unknowns);
    Flow reached = tangent.value().at.flow;
    if (residual <= allowed || (is_solenoidal && is_round_off)) return reached;
    const Vector before = unknowns;
    // The forcing term follows the residual, which keeps the convergence quadratic, but aims no further than
    // needed.
    const double forcing =
        flow.is_linear_in_velocity() ? 0 : std::min(residual / size, reduction_of_warm_start);
    try {
      work_.add(linear_solver(tangent.value()).solve(load_, unknowns, {forcing, allowed / 2}));
    } catch (const SolveError&) {
      break;
    }
    const double last = std::exchange(residual, linearize_at());
    if (is_round_off && !(residual < last)) return reached;
    if (residual > last / 2 && residual <= nearby_->round_off_level(unknowns)) return tangent.value().at.flow;
    for (int halving = 0; halving < most_halvings && !(residual < last); ++halving) {
      unknowns = combination(0.5, unknowns, 0.5, before);
      residual = linearize_at();
    }
    if (!(residual < last)) break;
  }
  throw FlowNotFound(
      fmt::format("Newton's method did not converge on the flow, which may be unsteady or too fast for the "
                  "mesh\n  remedy: {}",
                  remedy_of_coarse_mesh(*discretization_)));
}

}  // namespace lapwood
