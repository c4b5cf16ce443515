#pragma once

#include "core/algebra/coefficient.hpp"
#include "core/algebra/layout.hpp"

namespace lapwood {

/// A factor is a test or trial function: one block of a layout, or its derivative along an axis. A trial
/// function may have a second derivative.
struct Factor {
  int block = 0;
  int derivative = no_derivative;
  int second_derivative = no_derivative;

  bool operator==(const Factor&) const = default;

  bool is_value() const { return derivative == no_derivative; }
};

/// The role says what a term does in its equation. The factors do not: storage, reaction and drag look alike.
enum class Role {
  storage,     ///< (v, c u), where c has the weight of the time scheme in it
  reaction,    ///< (v, c u), a sink in proportion to u
  diffusion,   ///< (dv/da, c du/db)
  convection,  ///< (v, c du/da), or its transpose
  drag,        ///< (v_a, c u_b), between components of the velocity
  constraint,  ///< the divergence, and its transpose
  coupling,    ///< between the unknowns of two systems; nothing is solved with it
  correction,  ///< it only mends the others, as a stabilisation does, and preconditioners may leave it out
};

/// A term is the integral over the cells of coefficient * test * trial.
struct Term {
  Role role;
  Factor test;
  Factor trial;
  Coefficient coefficient;

  bool operator==(const Term&) const = default;

  /// A preconditioner treats storage and reaction as one mass matrix.
  bool is_storage_or_reaction() const { return role == Role::storage || role == Role::reaction; }
};

/// An entry couples two nodes of one cell, or a lumped unknown with any other. The row and the column are
/// places in the layouts.
struct MatrixEntry {
  Index row;
  Index column;
  double value;

  /// The entry is an integral over this side of the cell, unless the side is negative.
  int side = -1;

  bool operator==(const MatrixEntry&) const = default;
};

/// A bilinear form is plain data: a sum of terms, integrated with Gauss points. It knows no fixed values.
struct Form {
  Layout test;
  Layout trial;
  int points_per_axis = 0;
  std::vector<Term> terms{};

  /// Integrals over walls and wells are few, so they are stored as matrix entries, for every backend alike.
  std::shared_ptr<const std::vector<MatrixEntry>> wall_entries = std::make_shared<std::vector<MatrixEntry>>();

  const Mesh& mesh() const { return test.mesh(); }
};

/// Returns the form with its test and trial functions exchanged.
Form transpose(Form form);

/// Returns (grad q, grad p / c) for a saddle point with the drag c. This form is spectrally equivalent to the
/// pressure Schur complement, and so preconditions it on any mesh.
Form pressure_laplacian(const Form& saddle_point);

}  // namespace lapwood
