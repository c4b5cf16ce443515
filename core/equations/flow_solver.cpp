#include "core/equations/flow_solver.hpp"

#include "core/algebra/vectors.hpp"

namespace lapwood {

FlowSolver::FlowSolver(const Discretization& discretization, const Backend& backend)
    : discretization_(&discretization),
      data_(discretization.flow().data(0)),
      load_(data_.load.size()),
      matrix_(backend.assembler().assemble(discretization.flow().form())),
      buoyancy_(backend.assembler().assemble(discretization.flow().buoyancy_form())),
      solver_(backend.make_solver(discretization.flow().linear_system())) {
  solver_->prepare(*matrix_);
}

void FlowSolver::solve_for_load(MutableView unknowns, const Tolerance& tolerance) {
  const SolveReport report = solver_->solve(load_, unknowns, tolerance);
  work_.add(report.iterations, report.seconds);
}

Flow FlowSolver::solve(Vector buoyancy, double time, const Flow& start) {
  const FlowDiscretization& flow = discretization_->flow();
  if (std::exchange(data_time_, time) != time && any_depends_on_time(discretization_->problem().flow_data()))
    data_ = flow.data(time);
  buoyancy_->apply(buoyancy, load_);
  add_scaled(load_, 1, data_.load);
  Vector unknowns = start.unknowns ? *start.unknowns : Vector(load_.size());
  solver_->zero_fixed(unknowns);
  for (const auto& [index, value] : data_.given) unknowns[index] += value;
  // Round-off in the pressure, some twenty ulps, shows in the divergence 1/h^2 times larger. So fine meshes
  // cannot ask for as much.
  constexpr double round_off = 5e-15;
  const double nodes_a_side =
      std::pow(discretization_->spaces().nodes.whole_size(), 1.0 / discretization_->mesh().dimension);
  const double tolerance = std::max(solver_tolerance, round_off * nodes_a_side * nodes_a_side);
  solve_for_load(unknowns, {tolerance, tolerance * flow.layout().norm(load_), reduction_of_warm_start});
  return flow.make_flow(std::move(unknowns), std::move(buoyancy), time);
}

Vector FlowSolver::response(View buoyancy_change, double tolerance) {
  buoyancy_->apply(buoyancy_change, load_);
  Vector change(load_.size());
  solve_for_load(change, {tolerance});
  return change;
}

}  // namespace lapwood
