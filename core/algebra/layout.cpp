#include "core/algebra/layout.hpp"

#include <cmath>
#include <limits>

#include "core/algebra/vectors.hpp"

namespace lapwood {

Layout::Layout(std::vector<SpacePointer> spaces) : spaces_(std::move(spaces)), offsets_{0} {
  for (const SpacePointer& space : spaces_) offsets_.push_back(offsets_.back() + space->size());
}

Index Layout::whole_size() const {
  Index size = 0;
  for (const SpacePointer& space : spaces_) size += space->whole_size();
  return size;
}

std::vector<Index> Layout::ghosts() const {
  std::vector<Index> all;
  for (int which = 0; which < blocks(); ++which)
    for (const Index ghost : space(which)->ownership().ghosts) all.push_back(offset(which) + ghost);
  return all;
}

double Layout::dot(View x, View y) const {
  double sum = 0;
  for (int which = 0; which < blocks(); ++which)
    sum += owned_dot(block(x, which), block(y, which), space(which)->ownership().ghosts);
  return communicator().sum(sum);
}

double Layout::norm(View x) const { return std::sqrt(dot(x, x)); }
double Layout::max_abs(View x) const { return communicator().max(local_max_abs(x)); }

Interval Layout::extremes(View x) const {
  std::array<double, 2> largest{};
  largest.fill(std::numeric_limits<double>::lowest());
  for (const double entry : x) largest = {std::max(largest[0], -entry), std::max(largest[1], entry)};
  communicator().max_each(largest);
  return {-largest[0], largest[1]};
}

void Layout::sum_shared(MutableView vector) const {
  for (int which = 0; which < blocks(); ++which) space(which)->sum_shared(mutable_block(vector, which));
}

void Layout::update_ghosts(MutableView vector) const {
  for (int which = 0; which < blocks(); ++which) space(which)->update_ghosts(mutable_block(vector, which));
}

void Layout::zero_ghosts(MutableView vector) const {
  for (int which = 0; which < blocks(); ++which)
    for (const Index ghost : space(which)->ownership().ghosts) vector[offset(which) + ghost] = 0;
}

Vector Layout::noise(int seed) const {
  Vector values;
  values.reserve(size());
  for (int which = 0; which < blocks(); ++which)
    for (Index node = 0; node < space(which)->size(); ++node)
      values.push_back(uniform_noise(space(which)->id(node), seed + which));
  return values;
}

}  // namespace lapwood
