#pragma once

#include "core/support/types.hpp"

namespace lapwood::sparse {

/// Compressed rows, with the columns of each in ascending order.
struct Matrix {
  Index column_count = 0;
  std::vector<int> offsets{0};
  std::vector<int> columns{};
  Vector values{};

  Index row_count() const { return std::ssize(offsets) - 1; }
  void multiply(View x, MutableView y) const;
  double& diagonal(Index row);
};

/// Some of the entries of a vector, numbered anew.
class Subset {
 public:
  /// The indices in [begin, end) but for `excluded`, of a vector with `size` entries.
  Subset(Index size, Index begin, Index end, const std::vector<Index>& excluded);

  Index size() const { return std::ssize(members_); }
  const std::vector<int>& members() const { return members_; }

  /// The new number of an index, or -1.
  int position(Index index) const { return positions_[index]; }

  void gather(View whole, MutableView part) const;

  /// Leaves the other entries as they are.
  void scatter(View part, MutableView whole) const;

 private:
  std::vector<int> members_;
  std::vector<int> positions_;
};

Matrix submatrix(const Matrix& matrix, const Subset& rows, const Subset& columns);

}  // namespace lapwood::sparse
