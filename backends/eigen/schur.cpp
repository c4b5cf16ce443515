#include <Eigen/IterativeLinearSolvers>
#include <optional>

#include "backends/eigen/backend.hpp"
#include "backends/eigen/lu.hpp"
#include "backends/eigen/lu_solver.hpp"
#include "backends/sparse/assembler.hpp"
#include "core/algebra/vectors.hpp"

namespace lapwood::eigen {
namespace {

/// Solves  B A^-1 B^T p = B A^-1 f - g  by iteration, and then  u = A^-1 (f - B^T p).
class SchurSolver : public LinearSolver {
 public:
  using LinearSolver::LinearSolver;

  void precondition(View residual, MutableView correction) override {
    correct(residual, correction, solver_tolerance);
  }

 private:
  void set_up() override {
    const Layout& layout = matrix().form().test;
    const int last = layout.blocks() - 1;
    velocities_.emplace(layout, system(), 0, last);
    pressures_.emplace(layout, system(), last, last + 1);
    const sparse::Matrix& whole = sparse::matrix_of(matrix());
    velocity_lu_.factorise(sparse::restricted(whole, *velocities_, *velocities_));
    divergence_ = sparse::restricted(whole, *pressures_, *velocities_);
    gradient_ = sparse::restricted(whole, *velocities_, *pressures_);
    const sparse::Unknowns nodes(Layout({layout.space(last)}), {});
    laplacian_lu_.factorise(sparse::restricted(sparse::schur_approximation(matrix(), *this), nodes, nodes));
    gmres_.emplace(pressures_->size(), std::vector<Index>{}, layout.communicator());
  }

  int correct(View residual, MutableView correction, double reduction) override {
    const Index count = divergence_.row_count();
    Vector force(velocities_->size()), driven(force.size()), push(force.size()), velocity(force.size());
    velocities_->gather(residual, force);
    velocity_lu_.solve(force, driven);
    Vector right_side(count), y(count), pressure(count);
    pressures_->gather(residual, pressure);
    divergence_.multiply(driven, right_side);
    add_scaled(right_side, -1, pressure);

    const auto schur_complement = [&](View preconditioned, MutableView product) {
      laplacian_lu_.solve(preconditioned, pressure);
      gradient_.multiply(pressure, push);
      velocity_lu_.solve(push, velocity);
      divergence_.multiply(velocity, product);
    };
    // The residual of the Schur equation is that of the whole system, so the two share one target.
    const double target =
        reduction * std::sqrt(local_dot(residual, residual) / local_dot(right_side, right_side));
    // The pressure Laplacian brings the iterations down to a few dozen on any mesh.
    constexpr int max_iterations = 200;
    const int iterations =
        gmres_
            ->solve(schur_complement, right_side, y,
                    std::clamp(target, most_gain_of_pass, least_gain_of_pass), max_iterations)
            .iterations;
    schur_complement(y, right_side);
    velocities_->scatter(combination(1, driven, -1, velocity), correction);
    pressures_->scatter(pressure, correction);
    return iterations;
  }

  std::optional<sparse::Unknowns> velocities_, pressures_;
  sparse::Matrix divergence_, gradient_;
  Lu velocity_lu_{system().name};
  Lu laplacian_lu_{system().name};
  std::optional<Gmres<double>> gmres_;
};

/// Solves by GMRES with Eigen's incomplete LU by threshold, on the right so as to minimise the true residual.
class IncompleteLuSolver : public LinearSolver {
 public:
  using LinearSolver::LinearSolver;

  void precondition(View residual, MutableView correction) override {
    Eigen::VectorXd part(free_->size());
    free_->gather(residual, {part.data(), part.data() + part.size()});
    part = factors_.solve(part).eval();
    free_->scatter({part.data(), part.data() + part.size()}, correction);
  }

 private:
  void set_up() override {
    const bool is_first = !free_;
    if (is_first) free_.emplace(matrix().form().test, system());
    const sparse::Matrix part = sparse::restricted(sparse::matrix_of(matrix()), *free_, *free_);
    const Eigen::SparseMatrix<double, Eigen::RowMajor> rows =
        Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor>>(
            part.row_count(), part.column_count, std::ssize(part.values), part.offsets.data(),
            part.columns.data(), part.values.data());
    // An entry below this share of the norm of its row is dropped. The value was chosen by trial.
    constexpr double drop_tolerance = 1e-4;
    factors_.setDroptol(drop_tolerance);
    if (is_first) factors_.analyzePattern(rows);
    factors_.factorize(rows);
    if (factors_.info() != Eigen::Success) fail("the incomplete LU broke down");
  }

  std::optional<sparse::Unknowns> free_;
  Eigen::IncompleteLUT<double> factors_;
};

}  // namespace

std::unique_ptr<Backend> make_schur_backend() {
  return std::make_unique<BackendOf<sparse::MatrixAssembler, SchurSolver, LuSolver, IncompleteLuSolver>>();
}

}  // namespace lapwood::eigen
