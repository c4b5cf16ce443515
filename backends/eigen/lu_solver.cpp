#include "backends/eigen/lu_solver.hpp"

#include "backends/eigen/cholesky.hpp"
#include "backends/eigen/dissection.hpp"
#include "backends/eigen/incomplete_lu.hpp"
#include "backends/eigen/lu.hpp"
#include "core/algebra/vectors.hpp"

namespace lapwood::eigen {

LuSolver::LuSolver(LinearSystem system)
    : LaggedSolver(std::move(system)), is_incomplete_(!LuSolver::is_direct() && this->system().is_in_time) {}

void LuSolver::precondition(View residual, MutableView correction) {
  ++uses_.latest;
  const auto solve = [&](View b, MutableView x) { factors_->solve(b, x); };
  free_->apply(solve, residual, correction);
  if (!is_incomplete_) return;
  // A second sweep halves the iterations, each of which may cost the caller a solve for the flow.
  Vector left = matrix() * correction, more(left.size());
  set_combination(left, 1, residual, -1, left);
  free_->apply(solve, left, more);
  add_scaled(correction, 1, more);
}

std::optional<int> LuSolver::iteration_limit() const {
  // Complete factors need about five solves, each of which costs four iterations with incomplete ones.
  constexpr int with_incomplete_factors = 20;
  if (is_incomplete_) return with_incomplete_factors;
  return is_up_to_date() ? std::nullopt : std::optional(std::max(cost + uses_.fewest - uses_.latest, 1));
}

void LuSolver::strengthen() {
  if (std::exchange(is_incomplete_, false)) factors_.reset();
  renew();
}

Vector LuSolver::preconditioner_age() const {
  if (is_direct()) return {};
  return {is_incomplete_ ? 1.0 : 0.0, 1.0 * uses_.latest, 1.0 * uses_.fewest, 1.0 * uses_.wasted};
}

void LuSolver::restore_preconditioner_age(const Vector& age) {
  // Earlier releases had complete factors, and kept no counts.
  const bool has_counts = age.size() == 4;
  if (is_incomplete_ && !(has_counts && age[0] == 1)) strengthen();
  if (has_counts) uses_ = {static_cast<int>(age[1]), static_cast<int>(age[2]), static_cast<int>(age[3])};
}

void LuSolver::set_up() {
  if (uses_.latest > 0) {
    uses_.fewest = std::min(uses_.fewest, uses_.latest);
    uses_.wasted += uses_.latest - uses_.fewest;
  }
  uses_.wasted < cost ? LaggedSolver::set_up() : renew();
  uses_.latest = 0;
}

void LuSolver::build_preconditioner() {
  const Layout& layout = matrix().form().test;
  // The other equations imply that of one pressure node, and its value is ours to choose.
  if (!free_) free_.emplace(layout, system(), system().has_null_space);
  uses_ = {};
  if (free_->size() == 0) return;
  if (!factors_ && is_incomplete_) factors_ = make_incomplete_lu();
  if (!factors_ && system().structure == LinearSystem::Structure::diffusion)
    factors_ = make_cholesky(dissection_order(layout, *free_));
  const sparse::Matrix part = entries();
  if (factors_ && factors_->factorise(part)) return;
  is_incomplete_ = false;
  factors_ = std::make_unique<Lu>(system().name, dissection_order(layout, *free_));
  factors_->factorise(part);
}

int LuSolver::correct(View residual, MutableView correction, double reduction) {
  if (is_incomplete_) return correct_by_gmres(residual, correction, reduction, most_krylov_iterations);
  if (iteration_limit() == 1) renew();
  precondition(residual, correction);
  return 1;
}

/// Returns the matrix of the free unknowns. An operator that has no entries is assembled for the occasion.
sparse::Matrix LuSolver::entries() const {
  const auto assembled = sparse::has_entries(matrix()) ? nullptr : assembler_.assemble(matrix().form());
  return sparse::restricted(sparse::matrix_of(assembled ? *assembled : matrix()), *free_, *free_);
}

}  // namespace lapwood::eigen
