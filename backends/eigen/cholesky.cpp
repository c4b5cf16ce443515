#include "backends/eigen/cholesky.hpp"

#include <cholmod.h>

#include <cmath>
#include <new>

#include "core/support/scope_exit.hpp"

extern "C" [[gnu::weak]] int omp_get_max_active_levels();
extern "C" [[gnu::weak]] void omp_set_max_active_levels(int levels);

namespace lapwood::eigen {
namespace {

bool is_symmetric(const sparse::Matrix& matrix) {
  // The two triangles are summed in different orders, and differ by this share of the diagonal.
  constexpr double round_off = 1e-13;
  const sparse::Matrix mirrored = sparse::transposed(matrix);
  if (mirrored.offsets != matrix.offsets || mirrored.columns != matrix.columns) return false;
  for (Index row = 0; row < matrix.row_count(); ++row) {
    const double allowed = round_off * matrix.values[matrix.place_of(row, row)];
    for (int entry = matrix.offsets[row]; entry < matrix.offsets[row + 1]; ++entry)
      if (!(std::abs(matrix.values[entry] - mirrored.values[entry]) <= allowed)) return false;
  }
  return true;
}

class Cholesky : public Factors {
 public:
  explicit Cholesky(std::vector<long> order) : order_(std::move(order)) {
    cholmod_l_start(&common_);
    common_.print = 0;
    common_.nmethods = 1;
    common_.method[0].ordering = CHOLMOD_GIVEN;
    common_.supernodal = CHOLMOD_SUPERNODAL;
  }

  ~Cholesky() override {
    for (cholmod_dense*& vector : work_) cholmod_l_free_dense(&vector, &common_);
    cholmod_l_free_factor(&factor_, &common_);
    cholmod_l_finish(&common_);
  }

  bool factorise(const sparse::Matrix& matrix) override {
    if (!is_symmetric(matrix)) return false;
    std::vector<SuiteSparse_long> offsets(matrix.offsets.begin(), matrix.offsets.end()),
        columns(matrix.columns.begin(), matrix.columns.end());
    cholmod_sparse upper{};
    upper.nrow = upper.ncol = matrix.row_count();
    upper.nzmax = columns.size();
    upper.p = offsets.data();
    upper.i = columns.data();
    upper.x = const_cast<double*>(matrix.values.data());
    upper.itype = CHOLMOD_LONG;
    upper.xtype = CHOLMOD_REAL;
    upper.stype = upper.sorted = upper.packed = 1;

    // CHOLMOD would start four OpenMP threads whatever the user allows, and a forked child would wait for
    // them.
    const int levels = omp_get_max_active_levels != nullptr ? omp_get_max_active_levels() : 0;
    if (levels > 0) omp_set_max_active_levels(0);
    const ScopeExit restore([&] { levels > 0 ? omp_set_max_active_levels(levels) : void(); });
    if (factor_ == nullptr) factor_ = cholmod_l_analyze_p(&upper, order_.data(), nullptr, 0, &common_);
    if (factor_ != nullptr) cholmod_l_factorize(&upper, factor_, &common_);
    return common_.status == CHOLMOD_OK;
  }

  void solve(View b, MutableView x) override {
    cholmod_dense right{};
    right.nrow = right.d = right.nzmax = b.size();
    right.ncol = 1;
    right.x = const_cast<double*>(b.data());
    right.xtype = CHOLMOD_REAL;
    auto& [solution, first, second] = work_;
    if (cholmod_l_solve2(CHOLMOD_A, factor_, &right, nullptr, &solution, nullptr, &first, &second,
                         &common_) == 0)
      throw std::bad_alloc();
    std::copy_n(static_cast<const double*>(solution->x), x.size(), x.begin());
  }

 private:
  std::vector<long> order_;
  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
  std::array<cholmod_dense*, 3> work_{};
};

}  // namespace

std::unique_ptr<Factors> make_cholesky(std::vector<long> order) {
  return std::make_unique<Cholesky>(std::move(order));
}

}  // namespace lapwood::eigen
