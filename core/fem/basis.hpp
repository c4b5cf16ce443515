#pragma once

#include <functional>

#include "core/fem/mapping.hpp"
#include "core/fem/space.hpp"

namespace lapwood {

/// A space's shape functions at the points of a mapping, on whichever cell the mapping stands.
/// What a call returns holds until the next call.
class Basis {
 public:
  Basis(const Space& space, const Mapping& mapping);

  const Vector& values(View nodal);
  const Vector& derivatives(View nodal, int axis);
  const std::vector<Point>& gradients(View nodal);

  /// Entry [i * points + q] is shape function i at point q, or its derivative along a physical axis.
  const Vector& shape_values() const { return table_.values; }
  const Vector& shape_derivatives(int axis);

  /// Adds the integral of density times each shape function to that function's entry.
  void add_moments(View density, MutableView nodal) const;

 private:
  void combine(const Vector& shapes, View nodal);
  bool varies_along(int reference, int axis) const;

  const Space* space_;
  const Mapping* mapping_;
  Tabulation table_;
  Vector values_;
  std::vector<Point> gradients_;
  Vector derivatives_;
  Vector shape_derivatives_;
};

/// Visits each facet of a wall with a Gauss rule on it and the space's basis there.
void for_each_facet(const Space& space, const Wall& wall, int points_per_axis,
                    const std::function<void(const Mapping&, Basis&)>& visit);

}  // namespace lapwood
