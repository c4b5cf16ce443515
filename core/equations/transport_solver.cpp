#include "core/equations/transport_solver.hpp"

#include <fmt/format.h>

#include "core/algebra/vectors.hpp"

namespace lapwood {

namespace {

LinearSystem system_of(const Discretization& discretization, int block) {
  LinearSystem system = discretization.scalar(block).linear_system();
  system.is_costly =
      discretization.model().has_inertia() || (discretization.model().has_coupled_scalars &&
                                               !discretization.problem().is_stirred_by_buoyancy_alone());
  system.is_in_time = !discretization.method().is_steady;
  system.has_wells = !discretization.problem().wells.empty();
  return system;
}

}  // namespace

TransportSolver::TransportSolver(const Discretization& discretization, int block, const Backend& backend)
    : discretization_(&discretization),
      block_(block),
      scalar_(&discretization.scalar(block)),
      solver_(backend.make_solver(system_of(discretization, block))),
      backend_(&backend) {
  // Computing the load now reports faulty data before any work is done.
  scalar_->data_load(0);
}

const Operator& TransportSolver::mass() const {
  if (!mass_) mass_ = backend_->assembler().assemble(scalar_->form(Role::storage));
  return *mass_;
}

bool TransportSolver::has_free_unknowns() const {
  return scalar_->layout().communicator().any(solver_->system().fixed.size() <
                                              static_cast<std::size_t>(scalar_->layout().size()));
}

TransportSolver::Arguments TransportSolver::arguments_of(const State& state, double mass_weight) {
  // The same copy for the same values lets the operators tell that nothing has changed.
  if (scalar_->depends_on_scalars() &&
      scalar_->layout().communicator().any(!last_scalars_ || *last_scalars_ != state.scalars))
    last_scalars_ = share(state.scalars);
  return {state.flow, last_scalars_, state.time, mass_weight};
}

const Operator& TransportSolver::matrix(const Arguments& arguments) {
  if (backend_->assembler().assemble_into(matrix_,
                                          scalar_->form(arguments.mass_weight, bindings_of(arguments))) &&
      !implicit_matrix_)
    is_prepared_ = false;
  return *matrix_;
}

LinearSolver& TransportSolver::linear_solver(const Arguments& arguments) {
  assert(arguments.mass_weight != 0 || !scalar_->scalar().is_pure_neumann() ||
         discretization_->method().is_steady);
  assert(!implicit_matrix_);
  return prepared(matrix(arguments), arguments);
}

LinearSolver& TransportSolver::implicit_solver(const Arguments& arguments) {
  if (!implicit_matrix_) {
    LinearSystem system = scalar_->linear_system();
    // The matrix then changes only with the length of the step, so its factors can be reused.
    if (!scalar_->varies_beyond_convection()) system.structure = LinearSystem::Structure::diffusion;
    solver_ = backend_->make_solver(std::move(system));
    prepared_for_ = built_for_ = std::nullopt;
  }
  const Form form = scalar_->form_without_convection(arguments.mass_weight, bindings_of(arguments));
  if (backend_->assembler().assemble_into(implicit_matrix_, form)) is_prepared_ = false;
  return prepared(*implicit_matrix_, arguments);
}

LinearSolver& TransportSolver::prepared(const Operator& matrix, Arguments arguments) {
  if (std::exchange(is_prepared_, true)) return *solver_;
  // The solver alone decides when to rebuild its preconditioner, at any moment until the next preparation. So
  // only now is it known whether it did for the last matrix. A solver with no preconditioner age always does.
  if (solver_->is_up_to_date()) built_for_ = prepared_for_;
  solver_->prepare(matrix);
  if (!solver_->preconditioner_age().empty()) prepared_for_ = std::move(arguments);
  return *solver_;
}

void TransportSolver::serialize(Archive& archive) {
  const std::string name = scalar_->scalar().names.own("solver");
  Vector age = prepared_for_ ? solver_->preconditioner_age() : Vector();
  // Checkpoints of format 1 call the age "wear".
  archive.numbers(name + ".wear", age);
  if (age.empty()) return;
  Arguments built = (solver_->is_up_to_date() ? prepared_for_ : built_for_).value_or(Arguments{});
  discretization_->flow().serialize(archive, name + ".flow", built.flow);
  if (scalar_->depends_on_scalars())
    archive.field(name + ".scalars", discretization_->layout(), built.scalars);
  archive.number(name + ".mass_weight", built.mass_weight);
  bool lacks_convection = implicit_matrix_ != nullptr;
  if (lacks_convection || archive.has(name + ".lacks_convection"))
    archive.number(name + ".lacks_convection", lacks_convection);
  if (!archive.is_restoring()) return;
  built.time = built.flow.time;
  (lacks_convection ? implicit_solver(built) : linear_solver(built)).restore_preconditioner_age(age);
}

Couplings<const Operator*> TransportSolver::couplings(const Couplings<Form>& forms, bool holds_flow) {
  auto& matrices = holds_flow ? couplings_in_held_flow_ : couplings_;
  const auto set = [&](std::unique_ptr<Operator>& matrix, const Form& form) {
    if (!form.terms.empty()) backend_->assembler().assemble_into(matrix, form);
    return matrix.get();
  };
  return {set(matrices.of_flow, forms.of_flow), set(matrices.of_coupling, forms.of_coupling)};
}

void TransportSolver::set_storage(const Bindings& bindings, View rate, Vector& stored) const {
  stored.resize(scalar_->layout().size());
  if (scalar_->has_constant_capacity())
    mass().apply(own(rate), stored);
  else
    std::ranges::fill(stored, 0.0);
  scalar_->add_varying_storage(bindings, own(rate), stored);
}

Vector TransportSolver::storage(const State& state, View rate) {
  Vector stored;
  set_storage(bindings_of(arguments_of(state, 0)), rate, stored);
  return stored;
}

const Vector& TransportSolver::right_side(const Arguments& arguments, const TimeDerivative& derivative) {
  const Bindings bindings = bindings_of(arguments);
  if (derivative.history) {
    set_storage(bindings, *derivative.history, right_side_);
    add_scaled(right_side_, 1, scalar_->data_load(arguments.time));
  } else {
    right_side_ = scalar_->data_load(arguments.time);
  }
  scalar_->add_field_load(bindings, right_side_);
  return right_side_;
}

void TransportSolver::solve(State& state, const TimeDerivative& derivative) {
  solve(state, derivative, arguments_of(state, derivative.weight));
}

void TransportSolver::solve(State& state, const TimeDerivative& derivative, const Arguments& arguments) {
  // Errors of this share of the right side neither seed an unstable mode nor blur the test for a steady
  // state.
  constexpr double harmless_residual = 1e-9;
  const Vector& b = right_side(arguments, derivative);
  const SolveReport report = linear_solver(arguments).solve(
      b, discretization_->layout().mutable_block(state.scalars, block_),
      {.absolute = harmless_residual * scalar_->layout().norm(b), .reduction = reduction_of_warm_start});
  work_.add(report);
}

void TransportSolver::relax(State& state, const TimeDerivative& derivative, int sweeps) {
  // The accuracy is relative to a correction, which is itself of the order of the step's error.
  constexpr double accuracy = 1e-5;
  const Arguments arguments = arguments_of(state, derivative.weight);
  const Vector& b = right_side(arguments, derivative);
  const Operator& whole = matrix(arguments);
  LinearSolver& solver = implicit_solver(arguments);
  const MutableView values = discretization_->layout().mutable_block(state.scalars, block_);
  excess_.resize(b.size());
  correction_.resize(b.size());
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    whole.apply(values, excess_);
    add_scaled(excess_, -1, b);
    work_.add(solver.solve_routinely(excess_, correction_, accuracy));
    add_scaled(values, -1, correction_);
  }
}

Vector TransportSolver::residual(const State& state, const TimeDerivative& derivative) {
  const Arguments arguments = arguments_of(state, derivative.weight);
  Vector residual = matrix(arguments) * own(state.scalars);
  add_scaled(residual, -1, right_side(arguments, derivative));
  return residual;
}

Vector TransportSolver::wall_residual(const State& state) {
  TimeDerivative derivative{state.rate_weight};
  if (state.rate_weight != 0)
    derivative.history = combination(state.rate_weight, state.scalars, -1, state.rate);
  Vector entering = residual(state, derivative);
  if (discretization_->method().is_stabilised && !discretization_->problem().has_budget())
    scalar_->remove_stabilisation(lapwood::bindings_of(*discretization_, state), entering);
  return entering;
}

}  // namespace lapwood
