#include "backends/sparse/matrix.hpp"

#include <algorithm>
#include <numeric>

#include "core/support/threads.hpp"

namespace lapwood::sparse {

void Matrix::multiply(View x, MutableView y) const {
  // Enough to outweigh handing them to a thread.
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

Index Matrix::place_of(Index row, Index column) const {
  return std::lower_bound(columns.begin() + offsets[row], columns.begin() + offsets[row + 1], column) -
         columns.begin();
}

void Matrix::end_row() {
  const Index first = offsets.back();
  if (std::adjacent_find(columns.begin() + first, columns.end(), std::greater_equal{}) != columns.end()) {
    thread_local std::vector<std::pair<int, double>> row;
    row.clear();
    for (Index entry = first; entry < std::ssize(columns); ++entry)
      row.emplace_back(columns[entry], values[entry]);
    std::ranges::sort(row);
    columns.resize(first);
    values.resize(first);
    for (const auto& [column, value] : row) {
      if (std::ssize(columns) == first || columns.back() != column) {
        columns.push_back(column);
        values.push_back(0);
      }
      values.back() += value;
    }
  }
  offsets.push_back(static_cast<int>(columns.size()));
}

Matrix from_entries(Index rows, Index columns, const std::vector<MatrixEntry>& entries) {
  std::vector<Index> starts(rows + 1);
  for (const MatrixEntry& entry : entries) ++starts[entry.row];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<const MatrixEntry*> by_row(entries.size());
  for (Index i = std::ssize(entries) - 1; i >= 0; --i) by_row[--starts[entries[i].row]] = &entries[i];
  Matrix matrix{columns};
  for (Index row = 0; row < rows; ++row) {
    for (Index place = starts[row]; place < starts[row + 1]; ++place) {
      matrix.columns.push_back(static_cast<int>(by_row[place]->column));
      matrix.values.push_back(by_row[place]->value);
    }
    matrix.end_row();
  }
  return matrix;
}

}  // namespace lapwood::sparse
