#include <optional>

#include "backends/eigen/backend.hpp"
#include "backends/eigen/lu_solver.hpp"
#include "core/algebra/vectors.hpp"

namespace lapwood::eigen {
namespace {

/// The heat matrix changes little from step to step, so its old factors precondition GMRES for as long as
/// that is cheaper than new ones. A factorisation costs about as much as twenty iterations.
class ReusedLuSolver : public LuSolver {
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

  bool is_fresh() const override { return is_fresh_; }
  Vector wear() const override { return {is_worn_ ? 1.0 : 0.0}; }
  void set_wear(const Vector& wear) override { is_worn_ = wear[0] != 0; }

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
  return std::make_unique<BackendOf<sparse::MatrixAssembler, DirectSolver, DirectSolver, ReusedLuSolver>>();
}

}  // namespace lapwood::eigen
