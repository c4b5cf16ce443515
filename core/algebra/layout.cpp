#include "core/algebra/layout.hpp"

#include <cmath>
#include <utility>

#include "core/algebra/vectors.hpp"

namespace lapwood {

Layout::Layout(std::vector<SpacePointer> spaces) : spaces_(std::move(spaces)), offsets_{0} {
  for (const SpacePointer& space : spaces_) offsets_.push_back(offsets_.back() + space->size());
}

double Layout::dot(View x, View y) const {
  double sum = 0;
  for (int which = 0; which < blocks(); ++which)
    sum += local_dot(block(x, which).first(space(which)->ownership().owned), block(y, which));
  return communicator().sum(sum);
}

double Layout::norm(View x) const { return std::sqrt(dot(x, x)); }

double Layout::max_abs(View x) const { return communicator().max(local_max_abs(x)); }

void Layout::sum_shared(MutableView vector) const {
  for (int which = 0; which < blocks(); ++which)
    communicator().sum_shared(space(which)->ownership(), mutable_block(vector, which));
}

}  // namespace lapwood
