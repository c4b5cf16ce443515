#include "backends/multigrid/hierarchy.hpp"

#include <cmath>

#include "backends/multigrid/coarsening.hpp"
#include "core/algebra/vectors.hpp"

namespace lapwood::multigrid {
namespace {

/// Galerkin's products fill the rows with entries that are too small to matter, and yet take most of the
/// time. They go to the diagonal, which keeps the row sums.
sparse::Matrix thinned(const sparse::Matrix& matrix) {
  // Of the largest entries of the row and the column. At twice this the iterations begin to rise.
  constexpr double negligible_share = 0.05;
  Vector largest(matrix.row_count());
  sparse::for_each_row(matrix, [&](Index row) {
    matrix.for_each_in_row(row, [&](int column, double value) {
      largest[row] = std::max(largest[row], column != row ? std::abs(value) : 0);
    });
  });
  return sparse::by_rows(
      matrix.row_count(), matrix.column_count, [&](Index begin, Index end, sparse::Matrix& part) {
        for (Index row = begin; row < end; ++row) {
          double lumped = 0;
          std::size_t diagonal = 0;
          matrix.for_each_in_row(row, [&](int column, double value) {
            if (column == row) diagonal = part.values.size();
            if (column == row ||
                std::abs(value) >= negligible_share * std::min(largest[row], largest[column]))
              part.append(column, value);
            else
              lumped += value;
          });
          part.values[diagonal] += lumped;
          part.end_row();
        }
      });
}

}  // namespace

Smoother::Smoother(sparse::Matrix matrix) : matrix_(std::move(matrix)) {
  for (Index row = 0; row < matrix_.row_count(); ++row) {
    diagonal_places_.push_back(static_cast<int>(matrix_.place_of(row, row)));
    const double diagonal = matrix_.values[diagonal_places_.back()];
    inverse_diagonal_.push_back(diagonal > 0 ? 1 / diagonal : 0);
  }
}

// A sweep waits for the unknown before, so each row takes that one last.
void Smoother::forward(View b, MutableView x) const {
  const auto& [column_count, offsets, columns, values] = matrix_;
  for (Index row = 0; row < matrix_.row_count(); ++row) {
    double rest = b[row];
    for (int entry = offsets[row]; entry < diagonal_places_[row]; ++entry)
      rest -= values[entry] * x[columns[entry]];
    x[row] = inverse_diagonal_[row] * rest;
  }
}

void Smoother::residual_of_forward(View x, MutableView residual) const {
  sparse::for_each_row(matrix_, [&](Index row) {
    residual[row] = -matrix_.dot(diagonal_places_[row] + 1, matrix_.offsets[row + 1], x);
  });
}

void Smoother::backward(View b, MutableView x) const {
  const auto& [column_count, offsets, columns, values] = matrix_;
  for (Index row = matrix_.row_count() - 1; row >= 0; --row) {
    double rest = b[row] - matrix_.dot(offsets[row], diagonal_places_[row], x);
    for (int entry = offsets[row + 1] - 1; entry > diagonal_places_[row]; --entry)
      rest -= values[entry] * x[columns[entry]];
    x[row] = inverse_diagonal_[row] * rest;
  }
}

Hierarchy::Hierarchy(sparse::Matrix matrix) {
  // It goes on to a single unknown, or to a matrix whose diagonal dominates. Smoothing solves with either.
  while (true) {
    Level& level = levels_.emplace_back(Level{Smoother(std::move(matrix))});
    const sparse::Matrix& fine = level.smoother.matrix();
    level.interpolation = interpolation_for(fine);
    const Index coarse = level.interpolation.column_count;
    if (coarse == 0 || coarse == fine.row_count()) return;
    level.restriction = sparse::transposed(level.interpolation);
    level.work.resize(fine.row_count());
    level.coarse_b = level.coarse_x = Vector(coarse);
    matrix = thinned(sparse::product(level.restriction, sparse::product(fine, level.interpolation)));
  }
}

void Hierarchy::cycle(std::size_t depth, View b, MutableView x) {
  auto& [smoother, interpolation, restriction, work, coarse_b, coarse_x] = levels_[depth];
  smoother.forward(b, x);
  if (depth + 1 < levels_.size()) {
    smoother.residual_of_forward(x, work);
    restriction.multiply(work, coarse_b);
    cycle(depth + 1, coarse_b, coarse_x);
    interpolation.multiply(coarse_x, work);
    add_scaled(x, 1, work);
  }
  smoother.backward(b, x);
}

}  // namespace lapwood::multigrid
