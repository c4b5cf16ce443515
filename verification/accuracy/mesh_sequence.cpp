#include "verification/accuracy/mesh_sequence.hpp"

#include "core/adaptivity/grid_lines.hpp"
#include "core/audit/jumps.hpp"
#include "core/case/values.hpp"
#include "core/support/text.hpp"
#include "verification/accuracy/level_history.hpp"

namespace lapwood {
namespace {

/// A laptop solves so many nodes in about a minute, without the fast solvers for a plain box.
constexpr double most_nodes_in_2d = 300'000, most_nodes_in_3d = 150'000;

/// After so many levels even the strongest singularity has taken the cells down to round-off.
constexpr std::size_t most_adapted_levels = 40;

/// Returns whether a first level resolves the flow too poorly to choose the right branch.
bool is_too_coarse_for_flow(const RunPlan& plan) {
  // The first smooth levels have about 1.2 sqrt(Ra) nodes across the domain.
  constexpr double nodes_per_root = 1.2, affordable_nodes = 5000;
  const Domain& domain = plan.problem.domain;
  return plan.solve.kind != SolveKind::onset && domain.node_count(plan.method.degree) < affordable_nodes &&
         plan.method.degree / domain.longest_edge() <
             nodes_per_root * std::sqrt(plan.problem.equivalent_rayleigh() / domain.shortest_side());
}

}  // namespace

MeshSequence::MeshSequence(const RunPlan& plan, double target)
    : fixed_(levels_for(plan, target)),
      target_(target),
      most_nodes_(std::max(plan.problem.dimension() == 2 ? most_nodes_in_2d : most_nodes_in_3d,
                           nodes_of(fixed_.plans[levels_for_bound - 1]))),
      plan_(fixed_.plans[0]) {
  if (plan.solve.kind == SolveKind::transient || !fixed_.keeps_cells) return;
  // The second fixed level has the same cells as the first, and a degree that suits the indicators.
  plan_ = fixed_.plans[1];
  plan_.is_adapted = true;
  while (is_too_coarse_for_flow(plan_)) plan_.problem.domain = plan_.problem.domain.refined(1);
  root_ = plan_;
  if (!plan_.problem.domain.is_box()) take_simplices();
}

void MeshSequence::take_simplices() {
  // Degree 4 pays for targets below `tight`, unless straight cuts limit the order anyway.
  constexpr double tight = 1e-4, room_for_degree = 8;
  plan_ = root_;
  const int dimension = plan_.problem.dimension();
  if (dimension == 2 && target_ < tight && !Jumps(plan_.problem).are_slanted() &&
      room_for_degree * nodes_of(plan_) < most_nodes_)
    plan_.method.degree = 4;
  const double nodes_per_cell = std::pow(plan_.method.degree, dimension) / (dimension == 2 ? 2 : 6);
  simplices_.emplace(plan_.problem, static_cast<Index>(most_nodes_ / nodes_per_cell));
  plan_.problem.domain = simplices_->domain();
}

bool MeshSequence::refine_uniformly() {
  if (!adapts() && fixed_levels_left() == 0) return false;
  if (!adapts()) {
    plan_ = fixed_.plans[++level_];
    return true;
  }
  root_.problem.domain = root_.problem.domain.refined(1);
  if (nodes_of(root_) > most_nodes_ / 4) return false;
  plan_ = root_;
  if (simplices_) take_simplices();
  return true;
}

bool MeshSequence::start_adapting() {
  if (adapts() || plan_.solve.kind == SolveKind::transient || plan_.problem.mesh_needs ||
      nodes_of(plan_) > most_nodes_ / 4)
    return false;
  plan_.is_adapted = true;
  root_ = plan_;
  return true;
}

bool MeshSequence::turn_to_simplices() {
  if (!adapts() || simplices_ || !Jumps(plan_.problem).are_slanted()) return false;
  root_.notes.emplace_back(
      "a jump runs across the grid lines, so the box was cut into simplices that follow it");
  if (lower_case(read_string(root_.backend)) == "tensor") {
    root_.backend = Node::scalar("auto");
    root_.notes.back() += "; the tensor backend cannot take those, and auto chose another";
  }
  take_simplices();
  return true;
}

bool MeshSequence::adapt(const Mesh& mesh, View errors) {
  RunPlan next = plan_;
  Domain& domain = next.problem.domain;
  if (++level_ >= most_adapted_levels) return false;
  if (simplices_) {
    if (!simplices_->refine(mesh, errors)) return false;
    domain = simplices_->domain();
  } else {
    const auto box = with_more_lines(domain.box, mesh, errors, fixed_.edges);
    if (!box) return false;
    domain.box = *box;
    // Beyond these degrees a cell's matrix costs more than further cells do.
    const int highest_degree = domain.dimension() == 2 ? 8 : 5;
    if (next.method.degree < highest_degree && domain.node_count(next.method.degree + 1) < most_nodes_ / 2)
      ++next.method.degree;
  }
  if (nodes_of(next) > most_nodes_) return false;
  growth_ = nodes_of(next) / nodes_of(plan_);
  plan_ = std::move(next);
  return true;
}

double MeshSequence::adapted_levels_left() const {
  constexpr double least_growth = 1.01;
  return std::min(static_cast<double>(most_adapted_levels - level_),
                  std::log(most_nodes_ / nodes_of(plan_)) / std::log(std::max(growth_, least_growth)));
}

}  // namespace lapwood
