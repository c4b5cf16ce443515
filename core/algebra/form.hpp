#pragma once

#include <variant>

#include "core/algebra/layout.hpp"
#include "core/fem/basis.hpp"

namespace lapwood {

/// Shared and never changed, so that the same pointer means the same numbers.
using SharedVector = std::shared_ptr<const Vector>;

inline SharedVector share(Vector values) { return std::make_shared<const Vector>(std::move(values)); }

inline constexpr int no_derivative = -1;

/// A test or trial function: one block of a layout, or its derivative along an axis.
struct Factor {
  int block = 0;
  int derivative = no_derivative;

  bool operator==(const Factor&) const = default;
  bool is_value() const { return derivative == no_derivative; }
};

/// One number for each of the form's quadrature points, cell after cell.
struct PointValues {
  SharedVector values;

  bool operator==(const PointValues&) const = default;
};

/// A finite element function that is already known, or its derivative along an axis.
struct KnownField {
  SpacePointer space;
  SharedVector vector;
  Index offset = 0;
  int derivative = no_derivative;

  bool operator==(const KnownField&) const = default;
  View nodal() const { return View(*vector).subspan(offset, space->size()); }
};

/// The field at the points of a basis of its space.
const Vector& values_of(const KnownField& field, Basis& basis);

/// A constant times, unless it is uniform, something that varies in space.
struct Coefficient {
  using Variation = std::variant<std::monostate, PointValues, KnownField>;

  double constant = 1;
  Variation variation{};

  bool operator==(const Coefficient&) const = default;
  bool is_uniform() const { return std::holds_alternative<std::monostate>(variation); }
};

/// The integral of coefficient * test * trial.
struct Term {
  Factor test;
  Factor trial;
  Coefficient coefficient;

  bool operator==(const Term&) const = default;
  bool is_mass() const { return test.is_value() && trial.is_value(); }
  bool is_diffusion() const { return !test.is_value() && test == trial; }
};

/// A bilinear form as plain data: a sum of terms, integrated with Gauss points. It knows no wall conditions.
struct Form {
  Layout test;
  Layout trial;
  int points_per_axis = 0;
  std::vector<Term> terms{};

  const Mesh& mesh() const { return test.mesh(); }

  /// (v, c u)
  void add_mass(int test_block, int trial_block, const Coefficient& c);

  /// (grad v, c grad u)
  void add_diffusion(int block, const Coefficient& c);

  /// (v, velocity . grad u)
  void add_convection(int block, const std::vector<KnownField>& velocity);

  /// -(q, div u) - (div v, p), with the components of the velocity in the first blocks.
  void add_divergence(int pressure_block);
};

/// (grad q, grad p / chi) for a Darcy form. It is spectrally equivalent to the pressure Schur complement,
/// and so preconditions it on any mesh.
Form pressure_laplacian(const Form& darcy);

}  // namespace lapwood
