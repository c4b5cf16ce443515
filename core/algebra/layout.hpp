#pragma once

#include "core/fem/space.hpp"

namespace lapwood {

/// A layout describes a vector made of the nodal values of several scalar fields, one block after another.
/// Lumped unknowns may follow the blocks. Each is one number, which all ranks hold and the first owns.
class Layout {
 public:
  explicit Layout(std::vector<SpacePointer> spaces, int lumped = 0);

  /// Makes a layout of so many blocks in one space. It has that space even if it has no block.
  Layout(const SpacePointer& space, std::size_t blocks);

  int blocks() const { return static_cast<int>(offsets_.size()) - 1; }
  int lumped() const { return lumped_; }
  Layout without_lumped() const { return lumped_ > 0 ? Layout(spaces_) : *this; }
  const SpacePointer& space(int block) const { return spaces_[block]; }
  const Mesh& mesh() const { return spaces_[0]->mesh(); }
  const Communicator& communicator() const { return *mesh().communicator; }

  Index offset(int block) const { return offsets_[block]; }
  Index size() const { return offsets_.back() + lumped_; }

  /// Returns the number of unknowns on all ranks, counting each once.
  Index whole_size() const;

  /// Returns the entries that are copies of others, in ascending order.
  std::vector<Index> ghosts() const;

  View block(View vector, int which) const { return vector.subspan(offset(which), space(which)->size()); }
  MutableView mutable_block(MutableView vector, int which) const {
    return vector.subspan(offset(which), space(which)->size());
  }

  /// Returns the vector made of what block_of(which) gives for each block.
  template <class BlockOf>
  Vector by_block(const BlockOf& block_of) const {
    Vector all = blocks() > 0 ? block_of(0) : Vector();
    for (int which = 1; which < blocks(); ++which)
      std::ranges::copy(block_of(which), std::back_inserter(all));
    assert(std::ssize(all) == size());
    return all;
  }

  double dot(View x, View y) const;
  double norm(View x) const;
  double distance(View x, View y) const;
  double max_abs(View x) const;

  /// Returns the least and the greatest entry on any rank.
  Interval extremes(View x) const;

  /// Completes a vector that each rank assembled over its own cells.
  void sum_shared(MutableView vector) const;
  void update_ghosts(MutableView vector) const;

  /// Sets the ghosts to zero, so that only the owners keep the totals of sum_shared().
  void zero_ghosts(MutableView vector) const;

  /// Returns entries in [-1, 1) that depend on the seed and the node, and not on the machine or the ranks.
  Vector noise(int seed) const;

 private:
  std::vector<SpacePointer> spaces_;
  std::vector<Index> offsets_;
  int lumped_ = 0;
};

}  // namespace lapwood
