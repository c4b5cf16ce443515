#pragma once

#include <algorithm>
#include <cmath>
#include <lapwood/backend.hpp>
#include <numeric>
#include <stdexcept>
#include <vector>

/// Gaussian elimination on a dense copy, for small meshes. It pivots, as the Darcy system demands.
class DenseLu : public lapwood::api::Solver {
 public:
  void prepare(const lapwood::api::CsrMatrix& matrix) override {
    const std::size_t size = matrix.size();
    rows_.assign(size, std::vector<double>(size));
    for (std::size_t i = 0; i < size; ++i)
      for (int entry = matrix.row_offsets[i]; entry < matrix.row_offsets[i + 1]; ++entry)
        rows_[i][matrix.columns[entry]] = matrix.values[entry];
    order_.resize(size);
    std::iota(order_.begin(), order_.end(), 0);
    for (std::size_t column = 0; column < size; ++column) eliminate(column);
  }

  void solve(std::span<const double> b, std::span<double> x) override {
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] = b[order_[i]];
      for (std::size_t j = 0; j < i; ++j) x[i] -= rows_[i][j] * x[j];
    }
    for (std::size_t i = x.size(); i-- > 0;) {
      for (std::size_t j = i + 1; j < x.size(); ++j) x[i] -= rows_[i][j] * x[j];
      x[i] /= rows_[i][i];
    }
  }

 private:
  void eliminate(std::size_t column) {
    std::size_t pivot = column;
    for (std::size_t i = column + 1; i < rows_.size(); ++i)
      if (std::abs(rows_[i][column]) > std::abs(rows_[pivot][column])) pivot = i;
    if (rows_[pivot][column] == 0) throw std::runtime_error("the matrix is singular");
    std::swap(rows_[column], rows_[pivot]);
    std::swap(order_[column], order_[pivot]);
    for (std::size_t i = column + 1; i < rows_.size(); ++i) {
      const double factor = rows_[i][column] /= rows_[column][column];
      if (factor == 0) continue;
      for (std::size_t j = column + 1; j < rows_.size(); ++j) rows_[i][j] -= factor * rows_[column][j];
    }
  }

  std::vector<std::vector<double>> rows_;
  std::vector<std::size_t> order_;
};
