#pragma once

#include "core/physics/law.hpp"

namespace lapwood {

/// A law at the quadrature points of a mesh. Coefficients of position alone are sampled once, and equal ones
/// share their numbers.
class SampledLaw {
 public:
  SampledLaw(Law law, const Mesh& mesh, int points_per_axis);

  const Law& law() const { return law_; }
  std::vector<Term> terms(const VectorCoefficient& velocity = {}) const;

 private:
  Law law_;
  const Mesh* mesh_;
  int points_per_axis_;
  std::vector<Term> at_rest_;

  /// For each term, the first with its coefficient.
  std::vector<Index> firsts_;
};

}  // namespace lapwood
