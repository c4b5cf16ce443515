#include "backends/sparse/matrix.hpp"

#include <algorithm>

#include "core/support/threads.hpp"

namespace lapwood::sparse {

void Matrix::multiply(View x, MutableView y) const {
  constexpr Index rows_per_task = 1024;
  parallel_ranges(row_count(), rows_per_task, [&](Index begin, Index end) {
    for (Index row = begin; row < end; ++row) {
      // Two sums hide the latency of the additions.
      std::array<double, 2> sums{};
      int entry = offsets[row];
      for (; entry + 1 < offsets[row + 1]; entry += 2) {
        sums[0] += values[entry] * x[columns[entry]];
        sums[1] += values[entry + 1] * x[columns[entry + 1]];
      }
      if (entry < offsets[row + 1]) sums[0] += values[entry] * x[columns[entry]];
      y[row] = sums[0] + sums[1];
    }
  });
}

double& Matrix::diagonal(Index row) {
  const auto found =
      std::lower_bound(columns.begin() + offsets[row], columns.begin() + offsets[row + 1], row);
  return values[found - columns.begin()];
}

Subset::Subset(Index size, Index begin, Index end, const std::vector<Index>& excluded)
    : positions_(size, -1) {
  std::fill(positions_.begin() + begin, positions_.begin() + end, 0);
  for (const Index index : excluded) positions_[index] = -1;
  for (Index index = begin; index < end; ++index) {
    if (positions_[index] < 0) continue;
    positions_[index] = static_cast<int>(members_.size());
    members_.push_back(static_cast<int>(index));
  }
}

void Subset::gather(View whole, MutableView part) const {
  for (std::size_t i = 0; i < members_.size(); ++i) part[i] = whole[members_[i]];
}

void Subset::scatter(View part, MutableView whole) const {
  for (std::size_t i = 0; i < members_.size(); ++i) whole[members_[i]] = part[i];
}

Matrix submatrix(const Matrix& matrix, const Subset& rows, const Subset& columns) {
  Matrix part{columns.size()};
  Index most_entries = 0;
  for (const int row : rows.members()) most_entries += matrix.offsets[row + 1] - matrix.offsets[row];
  part.columns.reserve(most_entries);
  part.values.reserve(most_entries);
  for (const int row : rows.members()) {
    for (int entry = matrix.offsets[row]; entry < matrix.offsets[row + 1]; ++entry) {
      const int column = columns.position(matrix.columns[entry]);
      if (column < 0) continue;
      part.columns.push_back(column);
      part.values.push_back(matrix.values[entry]);
    }
    part.offsets.push_back(static_cast<int>(part.columns.size()));
  }
  return part;
}

}  // namespace lapwood::sparse
