#include <optional>

#include "backends/eigen/backend.hpp"
#include "backends/eigen/dissection.hpp"
#include "backends/eigen/lu.hpp"
#include "backends/sparse/assembler.hpp"
#include "core/algebra/vectors.hpp"

namespace lapwood::eigen {
namespace {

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
    const Index size = matrix().form().test.size();
    std::vector<long> order;
    if (!free_) {
      std::vector<Index> dropped = system().fixed;
      // The other equations imply that of one pressure node, and its value is ours to choose.
      if (system().floats) dropped.push_back(size - 1);
      free_.emplace(size, 0, size, dropped);
      order = dissection_order(matrix().form().test, *free_);
    }
    if (free_->size() > 0)
      lu_.factorise(sparse::submatrix(sparse::matrix_of(matrix()), *free_, *free_), order);
  }

  bool has_factors() const { return free_.has_value(); }

 private:
  std::optional<sparse::Subset> free_;
  Lu lu_{system().name};
};

class DarcySolver : public LuSolver {
 public:
  using LuSolver::LuSolver;

 private:
  void set_up() override { factorise(); }
  bool is_direct() const override { return true; }
};

/// The heat matrix changes little from step to step, so its old factors precondition GMRES for as long as
/// that is cheaper than new ones. A factorisation costs about as much as twenty iterations.
class HeatSolver : public LuSolver {
 public:
  using LuSolver::LuSolver;

  void precondition(View residual, MutableView correction) override {
    LuSolver::precondition(residual, correction);
    if (std::exchange(is_tried_, true) || is_fresh_) return;
    Vector miss = matrix() * correction;
    add_scaled(miss, -1, residual);
    zero_fixed(miss);
    const Layout& layout = matrix().form().test;
    if (layout.norm(miss) < 0.2 * layout.norm(residual)) return;
    refresh();
    LuSolver::precondition(residual, correction);
  }

 private:
  static constexpr int tolerated_iterations = 6;

  void refresh() {
    factorise();
    is_fresh_ = true;
    is_worn_ = false;
  }

  void set_up() override {
    is_fresh_ = is_tried_ = false;
    if (!has_factors() || is_worn_) refresh();
  }

  int correct(View residual, MutableView correction, double reduction) override {
    if (is_worn_) refresh();
    if (is_fresh_) {
      precondition(residual, correction);
      return 1;
    }
    const int iterations = correct_by_gmres(residual, correction, reduction, 3 * tolerated_iterations);
    is_worn_ = iterations > tolerated_iterations;
    return iterations;
  }

  bool is_fresh_ = false;
  bool is_tried_ = false;
  bool is_worn_ = false;
};

}  // namespace

std::unique_ptr<Backend> make_direct_backend() {
  return std::make_unique<BackendOf<sparse::MatrixAssembler, DarcySolver, HeatSolver>>();
}

}  // namespace lapwood::eigen
