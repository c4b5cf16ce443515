#pragma once

#include "backends/eigen/dissection.hpp"
#include "backends/eigen/lu.hpp"
#include "backends/sparse/assembler.hpp"
#include "core/algebra/lagged_solver.hpp"

namespace lapwood::eigen {

/// Solves with the factors of the free rows and columns. If they are those of an earlier matrix, iterative
/// refinement makes up the difference.
class LuSolver : public LaggedSolver {
 public:
  using LaggedSolver::LaggedSolver;

  void precondition(View residual, MutableView correction) override {
    free_->apply([&](View b, MutableView x) { lu_.solve(b, x); }, residual, correction);
  }

  bool is_direct() const override {
    return system().structure != LinearSystem::Structure::convection_diffusion;
  }

 private:
  void build_preconditioner() override {
    std::vector<long> order;
    if (!free_) {
      // The other equations imply that of one pressure node, and its value is ours to choose.
      free_.emplace(matrix().form().test, system(), system().has_null_space);
      order = dissection_order(matrix().form().test, *free_);
    }
    if (free_->size() > 0) lu_.factorise(entries(), order);
  }

  /// Returns the matrix of the free unknowns. An operator that has no entries is assembled for the occasion.
  sparse::Matrix entries() const {
    const auto assembled = sparse::has_entries(matrix()) ? nullptr : assembler_.assemble(matrix().form());
    return sparse::restricted(sparse::matrix_of(assembled ? *assembled : matrix()), *free_, *free_);
  }

  void set_up() override {
    corrections_ = 0;
    LaggedSolver::set_up();
  }

  int correct(View residual, MutableView correction, double /*reduction*/) override {
    // A factorisation costs ten to twenty corrections, so a few solves with more than this many pay for it.
    constexpr int tolerated_corrections = 6;
    if (!is_up_to_date() && ++corrections_ > tolerated_corrections) renew();
    precondition(residual, correction);
    return 1;
  }

  int corrections_ = 0;
  sparse::MatrixAssembler assembler_;
  std::optional<sparse::Unknowns> free_;
  Lu lu_{system().name};
};

}  // namespace lapwood::eigen
