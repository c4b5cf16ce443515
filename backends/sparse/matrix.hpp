#pragma once

#include "core/algebra/form.hpp"

namespace lapwood::sparse {

/// Compressed rows, with the columns of each in ascending order.
struct Matrix {
  Index column_count = 0;
  std::vector<int> offsets{0};
  std::vector<int> columns{};
  Vector values{};

  Index row_count() const { return std::ssize(offsets) - 1; }
  void multiply(View x, MutableView y) const;

  /// The place in `values` of an entry that is stored.
  Index place_of(Index row, Index column) const;

  /// Makes a row of what was appended since the last one, in order and with repeated columns added up.
  void end_row();
};

/// Entries in the same place add up.
Matrix from_entries(Index rows, Index columns, const std::vector<MatrixEntry>& entries);

}  // namespace lapwood::sparse
