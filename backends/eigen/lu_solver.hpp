#pragma once

#include "backends/eigen/dissection.hpp"
#include "backends/eigen/lu.hpp"
#include "backends/sparse/assembler.hpp"
#include "core/algebra/lagged_solver.hpp"

namespace lapwood::eigen {

/// Solves with the factors of the free rows and columns. If they are those of an earlier matrix, iterations
/// make up the difference. The factors are renewed once those iterations have cost as much as new factors do,
/// which is the cheapest rule if the matrix drifts steadily.
class LuSolver : public LaggedSolver {
 public:
  using LaggedSolver::LaggedSolver;

  void precondition(View residual, MutableView correction) override {
    ++uses_.latest;
    free_->apply([&](View b, MutableView x) { lu_.solve(b, x); }, residual, correction);
  }

  bool is_direct() const override {
    return system().structure != LinearSystem::Structure::convection_diffusion;
  }

  std::optional<int> iteration_limit() const override {
    return is_up_to_date() ? std::nullopt : std::optional(std::max(cost + uses_.fewest - uses_.latest, 1));
  }
  void strengthen() override { renew(); }

  Vector preconditioner_age() const override {
    if (is_direct()) return {};
    return {0, 1.0 * uses_.latest, 1.0 * uses_.fewest, 1.0 * uses_.wasted};
  }
  void restore_preconditioner_age(const Vector& age) override {
    // Earlier releases kept no counts.
    if (age.size() == 4)
      uses_ = {static_cast<int>(age[1]), static_cast<int>(age[2]), static_cast<int>(age[3])};
  }

 private:
  /// A factorisation takes as long as this many solves with its factors, within a factor of two.
  static constexpr int cost = 25;

  /// These count the solves with the present factors: those for the latest matrix, the fewest for any earlier
  /// one, and all beyond the fewest.
  struct Uses {
    int latest = 0, fewest = cost, wasted = 0;
  };

  void build_preconditioner() override {
    std::vector<long> order;
    if (!free_) {
      // The other equations imply that of one pressure node, and its value is ours to choose.
      free_.emplace(matrix().form().test, system(), system().has_null_space);
      order = dissection_order(matrix().form().test, *free_);
    }
    if (free_->size() > 0) lu_.factorise(entries(), order);
    uses_ = {};
  }

  /// Returns the matrix of the free unknowns. An operator that has no entries is assembled for the occasion.
  sparse::Matrix entries() const {
    const auto assembled = sparse::has_entries(matrix()) ? nullptr : assembler_.assemble(matrix().form());
    return sparse::restricted(sparse::matrix_of(assembled ? *assembled : matrix()), *free_, *free_);
  }

  void set_up() override {
    if (uses_.latest > 0) {
      uses_.fewest = std::min(uses_.fewest, uses_.latest);
      uses_.wasted += uses_.latest - uses_.fewest;
    }
    uses_.wasted < cost ? LaggedSolver::set_up() : renew();
    uses_.latest = 0;
  }

  int correct(View residual, MutableView correction, double /*reduction*/) override {
    if (iteration_limit() == 1) renew();
    precondition(residual, correction);
    return 1;
  }

  Uses uses_;
  sparse::MatrixAssembler assembler_;
  std::optional<sparse::Unknowns> free_;
  Lu lu_{system().name};
};

}  // namespace lapwood::eigen
