#include "core/equations/norm.hpp"

#include "core/algebra/vectors.hpp"

namespace lapwood {

double scale_of(Interval extremes) {
  // A nearly uniform field is known only relative to its size, so its range counts as this share of that at
  // least. Then a tolerance of ten digits stays well above round-off. One that is all zero has no size.
  constexpr double least_share = 1e-3;
  const double size =
      std::max({extremes.width(), least_share * extremes.upper, -least_share * extremes.lower});
  return size > 0 ? size : 1;
}

double Norm::dot(View a, View b) const {
  const std::size_t nodes = spaces_->nodal_weights.size();
  assert(a.size() == nodes * scales_.size() && b.size() == a.size());
  Vector weighted(nodes);
  double sum = 0;
  for (std::size_t i = 0; i < scales_.size(); ++i) {
    std::ranges::transform(spaces_->nodal_weights, a.subspan(i * nodes, nodes), weighted.begin(),
                           std::multiplies{});
    sum += spaces_->nodes.dot(weighted, b.subspan(i * nodes, nodes)) / scales_[i] / scales_[i];
  }
  return sum / spaces_->volume;
}

double Norm::max(View change) const {
  const std::size_t nodes = change.size() / scales_.size();
  Vector largest;
  for (std::size_t i = 0; i < scales_.size(); ++i)
    largest.push_back(spaces_->nodes.max_abs(change.subspan(i * nodes, nodes)) / scales_[i]);
  return std::ranges::max(largest);
}

double Norm::distance(View a, View b) const { return rms(combination(1, a, -1, b)); }

}  // namespace lapwood
