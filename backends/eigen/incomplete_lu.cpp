#include "backends/eigen/incomplete_lu.hpp"

namespace lapwood::eigen {
namespace {

class IncompleteLu : public Factors {
 public:
  bool factorise(const sparse::Matrix& matrix) override {
    factors_ = matrix;
    auto& [size, offsets, columns, values] = factors_;
    diagonal_.resize(size);
    // Updates outside the pattern go to entries of this row that nothing reads.
    Vector row(size);
    for (Index i = 0; i < size; ++i) {
      diagonal_[i] = static_cast<int>(factors_.place_of(i, i));
      for (int entry = offsets[i]; entry < offsets[i + 1]; ++entry) row[columns[entry]] = values[entry];
      for (int entry = offsets[i]; entry < diagonal_[i]; ++entry) {
        const int k = columns[entry];
        const double multiple = row[k] * values[diagonal_[k]];
        values[entry] = multiple;
        for (int above = diagonal_[k] + 1; above < offsets[k + 1]; ++above)
          row[columns[above]] -= multiple * values[above];
      }
      if (!(row[i] > 0)) return false;
      values[diagonal_[i]] = 1 / row[i];
      for (int entry = diagonal_[i] + 1; entry < offsets[i + 1]; ++entry) values[entry] = row[columns[entry]];
    }
    return true;
  }

  void solve(View b, MutableView x) override {
    for (Index i = 0; i < std::ssize(x); ++i)
      x[i] = b[i] - factors_.dot(factors_.offsets[i], diagonal_[i], x);
    for (Index i = std::ssize(x); i-- > 0;)
      x[i] =
          (x[i] - factors_.dot(diagonal_[i] + 1, factors_.offsets[i + 1], x)) * factors_.values[diagonal_[i]];
  }

 private:
  /// The matrix holds L below its diagonal, the inverses of the pivots on it, and U above it.
  sparse::Matrix factors_;
  std::vector<int> diagonal_;
};

}  // namespace

std::unique_ptr<Factors> make_incomplete_lu() { return std::make_unique<IncompleteLu>(); }

}  // namespace lapwood::eigen
