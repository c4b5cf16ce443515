#pragma once

#include "core/discretization/heat.hpp"
#include "core/discretization/taylor_hood.hpp"

namespace lapwood {

struct Method {
  /// Of velocity and temperature.
  int degree = 2;

  /// Gauss points along an axis, for forms and norms alike.
  std::optional<int> quadrature{};

  /// k + 1 points keep the order of every term.
  int form_points() const { return quadrature.value_or(degree + 1); }

  /// The error is smallest near those k + 1 points, so measuring it takes more.
  int norm_points() const { return quadrature.value_or(degree + 3); }
};

/// A problem on its mesh: the forms and data of both equations, the same for every backend.
class Discretization {
 public:
  Discretization(Problem problem, const Method& method);
  Discretization(const Discretization&) = delete;
  Discretization& operator=(const Discretization&) = delete;

  const Problem& problem() const { return problem_; }
  const Method& method() const { return method_; }
  const Mesh& mesh() const { return *mesh_; }
  const TaylorHood& flow() const { return flow_; }
  const HeatDiscretization& heat() const { return heat_; }

  /// Throws InputError for whatever is wrong with the sources, wall data and start on this mesh.
  void check_data() const;

 private:
  Problem problem_;
  Method method_;
  std::shared_ptr<const Mesh> mesh_;
  TaylorHood flow_;
  HeatDiscretization heat_;
};

}  // namespace lapwood
