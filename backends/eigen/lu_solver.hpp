#pragma once

#include "backends/eigen/dissection.hpp"
#include "backends/eigen/lu.hpp"
#include "backends/sparse/assembler.hpp"

namespace lapwood::eigen {

/// The factors of the free rows and columns.
class LuSolver : public LinearSolver {
 public:
  using LinearSolver::LinearSolver;

  void precondition(View residual, MutableView correction) override {
    if (free_->size() > 0)
      lu_.solve(*free_, residual, correction);
    else
      std::fill(correction.begin(), correction.end(), 0.0);
  }

 protected:
  void factorise() {
    std::vector<long> order;
    if (!free_) {
      // The other equations imply that of one pressure node, and its value is ours to choose.
      free_.emplace(matrix().form().test, system(), system().has_null_space);
      order = dissection_order(matrix().form().test, *free_);
    }
    if (free_->size() > 0)
      lu_.factorise(sparse::restricted(sparse::matrix_of(matrix()), *free_, *free_), order);
  }

  bool has_factors() const { return free_.has_value(); }

 private:
  std::optional<sparse::Unknowns> free_;
  Lu lu_{system().name};
};

/// For a matrix that does not change.
class DirectSolver : public LuSolver {
 public:
  using LuSolver::LuSolver;

 private:
  void set_up() override { factorise(); }
  bool is_direct() const override { return true; }
};

}  // namespace lapwood::eigen
