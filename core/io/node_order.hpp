#pragma once

#include "core/fem/space.hpp"

namespace lapwood {

/// The nodes of a space in the order of their ids, cut into one stretch for each rank. All ranks make the
/// same calls.
class NodeOrder {
 public:
  explicit NodeOrder(const Space& space);

  /// Where this rank's stretch starts, and its ids.
  Index first() const { return first_; }
  const Vector& ids() const { return ids_; }

  /// A function's values there, from whichever ranks own them.
  Vector stretch_of(View nodal) const;

 private:
  template <class ValueAt>
  Vector exchange(const ValueAt& value_at) const;

  const Communicator* communicator_;
  /// The owned nodes, by the rank whose stretch has them.
  std::map<int, std::vector<Index>> sent_;
  /// For each place of the stretch, which of the numbers that arrive belongs there.
  std::vector<Index> sources_;
  Vector ids_;
  Index first_ = 0;
};

}  // namespace lapwood
