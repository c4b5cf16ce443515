#include "core/discretization/sampled_law.hpp"

#include "core/discretization/sampling.hpp"

namespace lapwood {

SampledLaw::SampledLaw(Law law, const Mesh& mesh, int points_per_axis)
    : law_(std::move(law)), mesh_(&mesh), points_per_axis_(points_per_axis) {
  for (const auto& [role, test, trial, formula] : law_) {
    const Index first =
        firsts_.emplace_back(std::ranges::find(law_, formula, &LawTerm::coefficient) - law_.begin());
    at_rest_.push_back({role, test, trial,
                        first < std::ssize(at_rest_) ? at_rest_[first].coefficient
                                                     : sampled(formula, mesh, points_per_axis)});
  }
}

std::vector<Term> SampledLaw::terms(const VectorCoefficient& velocity) const {
  std::vector<Term> terms = at_rest_;
  for (Index i = 0; i < std::ssize(terms) && velocity != VectorCoefficient{}; ++i)
    if (law_[i].coefficient.depends_on_fields())
      terms[i].coefficient = firsts_[i] < i
                                 ? terms[firsts_[i]].coefficient
                                 : sampled(law_[i].coefficient, *mesh_, points_per_axis_, 0, velocity);
  return terms;
}

}  // namespace lapwood
