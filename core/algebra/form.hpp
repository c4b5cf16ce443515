#pragma once

#include "core/algebra/coefficient.hpp"
#include "core/algebra/layout.hpp"

namespace lapwood {

/// A test or trial function: one block of a layout, or its derivative along an axis. A trial function may
/// have a second derivative.
struct Factor {
  int block = 0;
  int derivative = no_derivative;
  int second_derivative = no_derivative;

  bool operator==(const Factor&) const = default;

  bool is_value() const { return derivative == no_derivative; }
};

/// The integral of coefficient * test * trial.
struct Term {
  Factor test;
  Factor trial;
  Coefficient coefficient;

  /// It only mends the others, as a stabilisation does, and preconditioners may leave it out.
  bool is_correction = false;

  bool operator==(const Term&) const = default;

  bool is_mass() const { return !is_correction && test.is_value() && trial.is_value(); }
  bool is_diffusion() const { return !is_correction && !test.is_value() && test == trial; }
  bool is_convection() const { return !is_correction && test.is_value() && !trial.is_value(); }
};

/// Between two nodes of one cell, as entries of the layouts.
struct MatrixEntry {
  Index row;
  Index column;
  double value;
};

/// A bilinear form as plain data: a sum of terms, integrated with Gauss points. It knows no fixed values.
struct Form {
  Layout test;
  Layout trial;
  int points_per_axis = 0;
  std::vector<Term> terms{};

  /// Integrals over walls. They are few, and so are stored integrated, for every backend alike.
  std::shared_ptr<const std::vector<MatrixEntry>> wall_entries = std::make_shared<std::vector<MatrixEntry>>();

  const Mesh& mesh() const { return test.mesh(); }

  /// (v, c u)
  void add_mass(int test_block, int trial_block, const Coefficient& c);

  /// (grad v, c grad u)
  void add_diffusion(int block, const TensorCoefficient& c);

  /// (v, velocity . grad u)
  void add_convection(int block, const VectorCoefficient& velocity);

  /// -(q, div u) - (div v, p), with the components of the velocity in the first blocks.
  void add_divergence(int pressure_block);
};

/// (grad q, grad p / chi) for a Darcy form. It is spectrally equivalent to the pressure Schur complement,
/// and so preconditions it on any mesh.
Form pressure_laplacian(const Form& darcy);

}  // namespace lapwood
