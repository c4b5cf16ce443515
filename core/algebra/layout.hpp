#pragma once

#include "core/fem/space.hpp"

namespace lapwood {

using SpacePointer = std::shared_ptr<const Space>;

/// A vector made of the nodal values of several scalar fields, one block after another.
class Layout {
 public:
  explicit Layout(std::vector<SpacePointer> spaces);

  int blocks() const { return static_cast<int>(spaces_.size()); }
  const SpacePointer& space(int block) const { return spaces_[block]; }
  const Mesh& mesh() const { return spaces_[0]->mesh(); }
  const Communicator& communicator() const { return *mesh().communicator; }
  Index offset(int block) const { return offsets_[block]; }
  Index size() const { return offsets_.back(); }

  View block(View vector, int which) const { return vector.subspan(offset(which), space(which)->size()); }
  MutableView mutable_block(MutableView vector, int which) const {
    return vector.subspan(offset(which), space(which)->size());
  }

  double dot(View x, View y) const;
  double norm(View x) const;
  double max_abs(View x) const;

  /// Completes a vector that each rank assembled over its own cells.
  void sum_shared(MutableView vector) const;

 private:
  std::vector<SpacePointer> spaces_;
  std::vector<Index> offsets_;
};

}  // namespace lapwood
