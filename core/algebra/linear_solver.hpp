#pragma once

#include <optional>
#include <set>
#include <string>

#include <limits>
#include "core/algebra/gmres.hpp"
#include "core/algebra/operator.hpp"

namespace lapwood {

/// At a node with a slip condition on a slanted wall, the velocity is free only along these orthonormal
/// tangents.
struct SlipNode {
  Index node;
  std::vector<Point> tangents;
};

/// A linear system holds what a solver must know besides the operator.
struct LinearSystem {
  enum class Structure {
    convection_diffusion,  ///< one block: mass, diffusion and convection
    diffusion,             ///< one block that is symmetric and seldom changes
    saddle_point,          ///< a block for each component of the velocity, then the pressure
  };

  /// The name appears in errors, and in lower case it is the prefix of PETSc options.
  std::string name;
  Structure structure = Structure::convection_diffusion;

  /// The fixed unknowns have given values, and their equations are dropped. They are in ascending order.
  std::vector<Index> fixed{};

  /// At these nodes the velocity normal to the tangents is given.
  std::vector<SlipNode> slip_nodes{};

  /// With a null space, the last block is determined only up to a constant.
  bool has_null_space = false;

  /// A viscous term is diffusion in a saddle point, beside its drag.
  bool has_viscous_term = false;

  /// Each iteration with a costly system takes a sweep over others too. That repays a strong preconditioner
  /// at once.
  bool is_costly = false;

  /// The system is that of a time run, so its matrix has a storage term.
  bool is_in_time = false;

  /// Near wells the convection is so strong, and the cells so thin, that only a factorisation preconditions
  /// well.
  bool has_wells = false;

  /// Over this width of the domain, a viscous term resists a flow as a drag would.
  double width = 1;
};

/// Linear and nonlinear solves aim at this tolerance: two digits beyond the eight that results show, and six
/// above round-off.
inline constexpr double solver_tolerance = 1e-10;

/// Round-off is this share of a residual's terms. A row sums a hundred products and more, and a solver adds
/// errors of its own.
inline constexpr double round_off_share = 200 * std::numeric_limits<double>::epsilon();

/// A start from the last step may meet the tolerance as it is, and a run would then seem steady while it
/// still moves. So its residual is always reduced by this factor.
inline constexpr double reduction_of_warm_start = 1e-2;

/// A tolerance bounds the 2-norm r of the true residual. With r0 for the norm at the start, it asks for
/// r <= max(relative r0, absolute), and however good the start, r <= reduction r0.
struct Tolerance {
  double relative = solver_tolerance;
  double absolute = 0;
  double reduction = 1;
};

struct SolveReport {
  int iterations = 0;
  double start_residual = 0;
  double residual = 0;
  double seconds = 0;
};

/// Adds up the work of many solves.
struct SolverWork {
  Index solves = 0;
  Index iterations = 0;
  double seconds = 0;

  void add(const SolveReport& report) {
    ++solves;
    iterations += report.iterations;
    seconds += report.seconds;
  }
};

/// A solver is prepared with an operator, and then solves many times. A backend supplies approximate
/// corrections; this class repeats them until the true residual is small, whatever a backend claims.
class LinearSolver {
 public:
  explicit LinearSolver(LinearSystem system) : system_(std::move(system)) {}
  LinearSolver(const LinearSolver&) = delete;
  LinearSolver& operator=(const LinearSolver&) = delete;
  virtual ~LinearSolver() = default;

  const LinearSystem& system() const { return system_; }
  const Operator& matrix() const { return *matrix_; }

  /// Prepares to solve with the operator, which must come from the same backend and outlive the solver. Call
  /// it again after each update of the operator.
  void prepare(const Operator& matrix);

  /// Solves A x = b for the free entries of x, which holds the fixed values and a start.
  /// Throws SolveError, naming the system, unless the tolerance or round-off is reached.
  SolveReport solve(View b, MutableView x, const Tolerance& tolerance = {});

  /// Solves one of many similar systems, with no start and fixed values of zero, and overwrites b. A direct
  /// solver that has met the tolerance since it was prepared is not checked again, because a check would cost
  /// as much as the solve.
  SolveReport solve_routinely(MutableView b, MutableView x, double tolerance);

  /// Applies a cheap approximate inverse, which is the same linear map until the next prepare() or solve().
  /// Both vectors are zero at the fixed unknowns.
  virtual void precondition(View residual, MutableView correction) = 0;

  /// Returns whether precondition() is the inverse up to round-off.
  virtual bool is_direct() const { return false; }

  /// Calls precondition() for code above the backends. If no unknown is free, it returns zeros instead.
  void apply_preconditioner(View residual, MutableView correction);

  /// Returns the norm of the residual that rounding x would cause.
  double round_off_level(View x);

  /// Zeroes the fixed unknowns, and projects the velocity at slip nodes onto their tangents.
  void zero_fixed(MutableView vector) const;

  /// Returns how many iterations cost as much as a more robust preconditioner, if the solver has one in
  /// reserve. A caller that has spent them on one solve without converging calls strengthen().
  virtual std::optional<int> iteration_limit() const { return std::nullopt; }
  virtual void strengthen() {}

  /// Returns false if the solver reuses the preconditioner of an earlier operator. Then, or if it has turned
  /// to its reserve, the preconditioner's age is not empty. Given that operator and the age, a resumed run
  /// repeats the original to the last bit.
  virtual bool is_up_to_date() const { return true; }
  virtual Vector preconditioner_age() const { return {}; }
  virtual void restore_preconditioner_age(const Vector& /*age*/) {}

 protected:
  /// Finds a correction by GMRES with precondition() on the right, for backends that have no Krylov method.
  int correct_by_gmres(View residual, MutableView correction, double reduction, int max_iterations,
                       std::optional<int> restart = {});

  /// Changes to a more robust method after a correction has stalled, and returns false if none is left.
  virtual bool fall_back();

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  virtual void set_up() = 0;

  /// Aims at |residual - A correction| <= reduction |residual|, and returns the iterations spent.
  /// The default is GMRES, or for a direct solver one application of the preconditioner.
  virtual int correct(View residual, MutableView correction, double reduction);

  double update_residual(View b, View x);

  LinearSystem system_;
  const Operator* matrix_ = nullptr;
  bool has_free_unknowns_ = true;
  /// One correction has met each of these tolerances. A solver may use another precision for another one.
  std::set<double> tolerances_met_;
  Vector residual_;
  Vector correction_;
  std::optional<Gmres<double>> gmres_;
  std::optional<int> restart_;
};

}  // namespace lapwood
