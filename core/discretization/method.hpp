#pragma once

#include <optional>

namespace lapwood {

enum class Formulation { taylor_hood, pressure };

struct Method {
  /// Of the scalars, and of Taylor-Hood's velocity.
  int degree = 2;

  /// Gauss points along an axis, for forms and norms alike.
  std::optional<int> quadrature{};
  Formulation formulation = Formulation::taylor_hood;
  bool is_stabilised = false;
  /// Whether the advection takes its skew-symmetric form, of which Newton's method knows nothing.
  bool is_skew = false;

  /// k + 1 points keep the order of every term.
  int form_points() const { return quadrature.value_or(degree + 1); }

  /// The error is smallest near those k + 1 points, so measuring it takes more.
  int norm_points() const { return quadrature.value_or(degree + 3); }
};

}  // namespace lapwood
