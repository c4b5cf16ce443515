#pragma once

#include <algorithm>
#include <numeric>

#include "core/support/types.hpp"

namespace lapwood {

/// The numbers from 0 up, in sets that can be united. The least member of a set leads it.
class DisjointSets {
 public:
  explicit DisjointSets(Index size) : leaders_(size) { std::iota(leaders_.begin(), leaders_.end(), 0); }

  Index leader(Index member) {
    while (leaders_[member] != member) member = leaders_[member] = leaders_[leaders_[member]];
    return member;
  }

  void unite(Index one, Index other) {
    const auto [first, second] = std::minmax({leader(one), leader(other)});
    leaders_[second] = first;
  }

 private:
  std::vector<Index> leaders_;
};

}  // namespace lapwood
