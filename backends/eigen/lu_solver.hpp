#pragma once

#include "backends/eigen/factors.hpp"
#include "backends/sparse/assembler.hpp"
#include "backends/sparse/unknowns.hpp"
#include "core/algebra/lagged_solver.hpp"

namespace lapwood::eigen {

/// Solves with the factors of the free rows and columns. If they are those of an earlier matrix, iterations
/// make up the difference. The factors are renewed once those iterations have cost as much as new factors do,
/// which is the cheapest rule if the matrix drifts steadily.
///
/// In a short time step the storage outweighs the couplings between distant nodes. So a time run starts with
/// incomplete factors, and turns to complete ones for good when a solve takes too many iterations.
class LuSolver : public LaggedSolver {
 public:
  explicit LuSolver(LinearSystem system);

  void precondition(View residual, MutableView correction) override;
  bool is_direct() const override {
    return system().structure != LinearSystem::Structure::convection_diffusion;
  }

  std::optional<int> iteration_limit() const override;
  void strengthen() override;
  Vector preconditioner_age() const override;
  void restore_preconditioner_age(const Vector& age) override;

 private:
  /// A factorisation takes as long as this many solves with its factors, within a factor of two.
  static constexpr int cost = 25;

  /// These count the solves with the present factors: those for the latest matrix, the fewest for any earlier
  /// one, and all beyond the fewest.
  struct Uses {
    int latest = 0, fewest = cost, wasted = 0;
  };

  void set_up() override;
  void build_preconditioner() override;
  int correct(View residual, MutableView correction, double reduction) override;
  sparse::Matrix entries() const;

  bool is_incomplete_;
  Uses uses_;
  sparse::MatrixAssembler assembler_;
  std::optional<sparse::Unknowns> free_;
  std::unique_ptr<Factors> factors_;
};

}  // namespace lapwood::eigen
