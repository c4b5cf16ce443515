#include "core/equations/norm.hpp"

#include "core/algebra/vectors.hpp"

namespace lapwood {

double scale_of(Interval extremes) {
  // A nearly uniform field is known only relative to its magnitude, so its scale is at least this share of
  // the magnitude. Then a tolerance of ten digits stays well above round-off. A zero field gets the scale 1.
  constexpr double least_share = 1e-3;
  const double size =
      std::max({extremes.width(), least_share * extremes.upper, -least_share * extremes.lower});
  return size > 0 ? size : 1;
}

Norm Norm::at_least(View scales) const {
  Norm raised = *this;
  for (std::size_t i = 0; i < scales.size(); ++i) raised.scales_[i] = std::max(scales_[i], scales[i]);
  return raised;
}

template <class Product>
double Norm::mean_of(const Product& product) const {
  const Index nodes = std::ssize(spaces_->nodal_weights);
  const double* const weights = spaces_->nodal_weights.data();
  double total = 0;
  for (Index block = 0; block < std::ssize(scales_); ++block) {
    const auto term = [=](Index node) { return weights[node] * product(block * nodes + node); };
    double sum = parallel_sum(nodes, term);
    for (const Index ghost : spaces_->scalar->ownership().ghosts) sum -= term(ghost);
    total += sum / scales_[block] / scales_[block];
  }
  return spaces_->nodes.communicator().sum(total) / spaces_->volume;
}

double Norm::dot(View a, View b) const {
  assert(a.size() == spaces_->nodal_weights.size() * scales_.size() && b.size() == a.size());
  return mean_of([=](Index i) { return a[i] * b[i]; });
}

double Norm::mean(View change) const {
  const Index nodes = std::ssize(spaces_->nodal_weights);
  return mean_of([&](Index i) { return std::abs(change[i]) * scales_[i / nodes]; });
}

double Norm::max(View change) const {
  const std::size_t nodes = change.size() / scales_.size();
  Vector largest;
  for (std::size_t i = 0; i < scales_.size(); ++i)
    largest.push_back(spaces_->nodes.max_abs(change.subspan(i * nodes, nodes)) / scales_[i]);
  return std::ranges::max(largest);
}

double Norm::distance(View a, View b) const {
  return std::sqrt(mean_of([=](Index i) { return (a[i] - b[i]) * (a[i] - b[i]); }));
}

}  // namespace lapwood
