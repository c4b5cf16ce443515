#pragma once

#include "core/discretization/spaces.hpp"

namespace lapwood {

/// Returns the size against which changes of a field with these extremes are measured.
double scale_of(Interval extremes);

/// A norm measures changes of the scalars, each in units of its own scale. Means are over the domain, by
/// nodal quadrature, and so do not depend on the mesh.
class Norm {
 public:
  Norm(std::shared_ptr<const Spaces> spaces, Vector scales)
      : spaces_(std::move(spaces)), scales_(std::move(scales)) {}

  const Vector& scales() const { return scales_; }
  double largest_scale() const { return std::ranges::max(scales_); }

  /// Returns the norm with each scale raised to the one given for it, if any.
  Norm at_least(View scales) const;

  double dot(View a, View b) const;
  double rms(View change) const { return std::sqrt(dot(change, change)); }
  double max(View change) const;

  /// Returns the mean of the absolute values, summed over the scalars.
  double mean(View change) const;
  double distance(View a, View b) const;

 private:
  template <class Product>
  double mean_of(const Product& product) const;

  std::shared_ptr<const Spaces> spaces_;
  Vector scales_;
};

}  // namespace lapwood
