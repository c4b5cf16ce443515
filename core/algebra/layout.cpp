#include "core/algebra/layout.hpp"

#include <cmath>
#include <limits>

#include "core/algebra/vectors.hpp"
#include "core/support/simd.hpp"
#include "core/support/threads.hpp"

namespace lapwood {
namespace {

Interval local_extremes(View x) {
  using Pack = Simd<double>::Pack;
  constexpr double most = std::numeric_limits<double>::max();
  Pack lower = Pack{} + most, upper = -lower;
  Index i = 0;
  for (; i + Simd<double>::lanes <= std::ssize(x); i += Simd<double>::lanes) {
    const Pack next = Simd<double>::load(&x[i]);
    lower = next < lower ? next : lower;
    upper = next > upper ? next : upper;
  }
  Interval extremes{most, -most};
  for (int lane = 0; lane < Simd<double>::lanes; ++lane)
    extremes = {std::min(extremes.lower, lower[lane]), std::max(extremes.upper, upper[lane])};
  for (const double entry : x.subspan(i))
    extremes = {std::min(extremes.lower, entry), std::max(extremes.upper, entry)};
  return extremes;
}

}  // namespace

Layout::Layout(const SpacePointer& space, std::size_t blocks) : Layout(std::vector(blocks, space)) {
  if (blocks == 0) spaces_ = {space};
}

Layout::Layout(std::vector<SpacePointer> spaces, int lumped)
    : spaces_(std::move(spaces)), offsets_{0}, lumped_(lumped) {
  for (const SpacePointer& space : spaces_) offsets_.push_back(offsets_.back() + space->size());
}

Index Layout::whole_size() const {
  Index size = lumped_;
  for (int which = 0; which < blocks(); ++which) size += space(which)->whole_size();
  return size;
}

std::vector<Index> Layout::ghosts() const {
  std::vector<Index> all;
  for (int which = 0; which < blocks(); ++which)
    for (const Index ghost : space(which)->ownership().ghosts) all.push_back(offset(which) + ghost);
  for (Index entry = offsets_.back(); entry < size() && !communicator().is_root(); ++entry)
    all.push_back(entry);
  return all;
}

double Layout::dot(View x, View y) const {
  double sum = lumped_ > 0 && communicator().is_root()
                   ? local_dot(x.subspan(offsets_.back(), lumped_), y.subspan(offsets_.back(), lumped_))
                   : 0;
  for (int which = 0; which < blocks(); ++which)
    sum += owned_dot(block(x, which), block(y, which), space(which)->ownership().ghosts);
  return communicator().sum(sum);
}

double Layout::norm(View x) const { return std::sqrt(dot(x, x)); }

double Layout::distance(View x, View y) const {
  const auto square = [=](Index i) { return (x[i] - y[i]) * (x[i] - y[i]); };
  double sum = parallel_sum(size(), square);
  for (const Index ghost : ghosts()) sum -= square(ghost);
  return std::sqrt(std::max(communicator().sum(sum), 0.0));
}

double Layout::max_abs(View x) const { return communicator().max(local_max_abs(x)); }

Interval Layout::extremes(View x) const {
  constexpr Index tasks = 8;
  std::array<Interval, tasks> parts;
  const Index count = std::min(1 + std::ssize(x) / vector_grain, tasks);
  parallel_for(count, [&](Index part) {
    parts[part] = local_extremes(x.first(x.size() * (part + 1) / count).subspan(x.size() * part / count));
  });
  std::array largest{-parts[0].lower, parts[0].upper};
  for (const Interval& part : std::span(parts).first(count))
    largest = {std::max(largest[0], -part.lower), std::max(largest[1], part.upper)};
  communicator().max_each(largest);
  return {-largest[0], largest[1]};
}

void Layout::sum_shared(MutableView vector) const {
  for (int which = 0; which < blocks(); ++which) space(which)->sum_shared(mutable_block(vector, which));
  if (lumped_ > 0) communicator().sum_each(vector.subspan(offsets_.back(), lumped_));
}

void Layout::update_ghosts(MutableView vector) const {
  for (int which = 0; which < blocks(); ++which) space(which)->update_ghosts(mutable_block(vector, which));
}

void Layout::zero_ghosts(MutableView vector) const {
  for (const Index ghost : ghosts()) vector[ghost] = 0;
}

Vector Layout::noise(int seed) const {
  Vector values;
  values.reserve(size());
  for (int which = 0; which < blocks(); ++which)
    for (Index node = 0; node < space(which)->size(); ++node)
      values.push_back(uniform_noise(space(which)->id(node), seed + which));
  for (int entry = 0; entry < lumped_; ++entry) values.push_back(uniform_noise(entry, seed + blocks()));
  return values;
}

}  // namespace lapwood
