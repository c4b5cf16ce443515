#include "core/drivers/step_predictor.hpp"

#include <algorithm>

#include "core/algebra/vectors.hpp"

namespace lapwood {

void StepPredictor::record(Vector change) {
  constexpr std::size_t remembered = 8;
  changes_.push_front(std::move(change));
  Vector& products = products_.emplace_front();
  if (changes_.size() > remembered) {
    changes_.pop_back();
    products_.pop_back();
  }
  for (const Vector& older : changes_) products.push_back(layout_->dot(changes_[0], older));
}

void StepPredictor::serialize(Archive& archive) {
  archive.list("change", changes_,
               [&](const std::string& name, Vector& change) { archive.field(name, *layout_, change); });
  if (!archive.is_restoring()) return;
  for (auto changes = std::exchange(changes_, {}); !changes.empty(); changes.pop_back())
    record(std::move(changes.back()));
}

void StepPredictor::add_prediction(MutableView scalars) const {
  const Index count = std::ssize(changes_) - 1;
  const auto product = [&](Index i, Index j) { return products_[std::min(i, j)][std::abs(i - j)]; };
  // Gauss-Jordan on the normal equations, skipping a change that the newer ones already span.
  std::vector<Vector> rows(std::max<Index>(count, 0));
  for (Index i = 0; i < count; ++i) {
    for (Index j = 0; j < count; ++j) rows[i].push_back(product(i + 1, j + 1));
    rows[i].push_back(product(i + 1, 0));
  }
  std::vector<Index> used;
  for (Index i = 0; i < count; ++i) {
    if (!(rows[i][i] > 1e-12 * product(i + 1, i + 1))) continue;
    used.push_back(i);
    scale(rows[i], 1 / rows[i][i]);
    for (Index other = 0; other < count; ++other)
      if (other != i) add_scaled(rows[other], -rows[other][i], rows[i]);
  }
  // After a quiet spell the fit divides by round-off, and a solve from that guess would keep no digit.
  constexpr double fastest_growth = 10;
  double square = 0;
  for (const Index i : used)
    for (const Index j : used) square += rows[i].back() * rows[j].back() * product(i, j);
  if (used.empty() || !(square <= fastest_growth * fastest_growth * product(0, 0))) return;
  for (const Index i : used) add_scaled(scalars, rows[i].back(), changes_[i]);
}

}  // namespace lapwood
