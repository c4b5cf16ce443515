#include "backends/eigen/lu.hpp"

#include <fmt/format.h>
#include <umfpack.h>

#include <utility>

#include "core/support/error.hpp"

namespace lapwood::eigen {

Lu::Lu(std::string system, std::vector<long> order)
    : system_(std::move(system)), order_(std::move(order)), control_(UMFPACK_CONTROL) {
  umfpack_dl_defaults(control_.data());
  // In a saddle point the mass entries are h times smaller than the divergence entries, yet they are the
  // right pivots. The default threshold rejects them on fine meshes, at several times the fill.
  control_[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  control_[UMFPACK_SYM_PIVOT_TOLERANCE] = 1e-8;
  // UMFPACK need not refine a solution, since LinearSolver does so when it must.
  control_[UMFPACK_IRSTEP] = 0;
}

Lu::~Lu() {
  umfpack_dl_free_numeric(&numeric_);
  umfpack_dl_free_symbolic(&symbolic_);
}

void Lu::check(long status) const {
  if (status == UMFPACK_OK) return;
  const std::string cause =
      status == UMFPACK_WARNING_singular_matrix ? "the matrix is singular"
      : status == UMFPACK_ERROR_out_of_memory
          ? "UMFPACK ran out of memory\n  remedy: use the tensor or the petsc backend, or fewer cells"
          : fmt::format("UMFPACK returned status {}", status);
  throw SolveError(fmt::format("the {} solve failed: {}", system_, cause));
}

bool Lu::factorise(const sparse::Matrix& matrix) {
  // UMFPACK reads the rows as columns, and so holds the factors of the transpose.
  const std::vector<SuiteSparse_long> offsets(matrix.offsets.begin(), matrix.offsets.end());
  const std::vector<SuiteSparse_long> columns(matrix.columns.begin(), matrix.columns.end());
  const Index size = matrix.row_count();
  if (symbolic_ == nullptr)
    check(umfpack_dl_qsymbolic(size, size, offsets.data(), columns.data(), matrix.values.data(),
                               order_.empty() ? nullptr : order_.data(), &symbolic_, control_.data(),
                               nullptr));
  umfpack_dl_free_numeric(&numeric_);
  check(umfpack_dl_numeric(offsets.data(), columns.data(), matrix.values.data(), symbolic_, &numeric_,
                           control_.data(), nullptr));
  index_workspace_.resize(size);
  workspace_.resize(size);
  return true;
}

void Lu::solve(View b, MutableView x) {
  check(umfpack_dl_wsolve(UMFPACK_At, nullptr, nullptr, nullptr, x.data(), b.data(), numeric_,
                          control_.data(), nullptr, index_workspace_.data(), workspace_.data()));
}

}  // namespace lapwood::eigen
