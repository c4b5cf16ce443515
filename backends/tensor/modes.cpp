#include "backends/tensor/modes.hpp"

#include <cblas.h>

#include <algorithm>
#include <cmath>

#include "core/support/threads.hpp"

extern "C" void dsygvd_(const int* kind, const char* job, const char* triangle, const int* n, double* a,
                        const int* lda, double* b, const int* ldb, double* eigenvalues, double* work,
                        const int* work_size, int* index_work, const int* index_work_size, int* info,
                        std::size_t, std::size_t);

namespace lapwood::tensor {
namespace {

bool is_mirror_symmetric(const Vector& matrix, Index size) {
  for (Index i = 0; i < size; ++i)
    for (Index j = 0; j <= i; ++j) {
      const double gap = matrix[i * size + j] - matrix[(size - 1 - i) * size + size - 1 - j];
      if (gap * gap > 1e-22 * matrix[i * size + i] * matrix[j * size + j]) return false;
    }
  return true;
}

/// The matrix on the nodes [begin, end), for vectors with v[size - 1 - i] = parity v[i] unless that is 0.
Vector restricted(const Vector& matrix, Index size, Index begin, Index end, int parity) {
  Vector part;
  part.reserve((end - begin) * (end - begin));
  for (Index i = begin; i < end; ++i)
    for (Index j = begin; j < end; ++j) {
      // The middle node is its own image.
      const double row_images = parity == 0 || 2 * i + 1 == size ? 1 : 2;
      const double image = 2 * j + 1 == size ? 0 : parity * matrix[i * size + size - 1 - j];
      part.push_back(row_images * (matrix[i * size + j] + image));
    }
  return part;
}

/// Leaves the eigenvectors in `stiffness`.
bool solve_pencil(Vector& stiffness, Vector mass, MutableView eigenvalues) {
  const int kind = 1;
  const int n = static_cast<int>(eigenvalues.size());
  if (n == 0) return true;
  const int work_size = 1 + 6 * n + 2 * n * n + 64 * n;
  const int index_work_size = 3 + 5 * n;
  AlignedVector<double> work(work_size);
  std::vector<int> index_work(index_work_size);
  int info = 0;
  dsygvd_(&kind, "V", "L", &n, stiffness.data(), &n, mass.data(), &n, eigenvalues.data(), work.data(),
          &work_size, index_work.data(), &index_work_size, &info, 1, 1);
  return info == 0;
}

/// c = a b, by rows, with either factor transposed.
template <class Real>
void multiply(bool turn_a, bool turn_b, Index rows, Index columns, Index depth, const Real* a, Index a_stride,
              const Real* b, Index b_stride, Real* c, Index c_stride) {
  const auto call = [&](auto gemm) {
    gemm(CblasRowMajor, turn_a ? CblasTrans : CblasNoTrans, turn_b ? CblasTrans : CblasNoTrans,
         static_cast<int>(rows), static_cast<int>(columns), static_cast<int>(depth), 1, a,
         static_cast<int>(a_stride), b, static_cast<int>(b_stride), 0, c, static_cast<int>(c_stride));
  };
  if constexpr (std::is_same_v<Real, float>)
    call(cblas_sgemm);
  else
    call(cblas_dgemm);
}

}  // namespace

std::optional<AxisModes> find_modes(const Vector& stiffness, const Vector& mass, FixedEnds ends,
                                    bool may_fold) {
  const auto size = static_cast<Index>(std::lround(std::sqrt(mass.size())));
  const bool folds = may_fold && ends[0] == ends[1] && is_mirror_symmetric(stiffness, size) &&
                     is_mirror_symmetric(mass, size);
  AxisModes modes{{{size}}, Vector(size, 1.0)};
  if (folds) modes.parts = {{(size + 1) / 2}, {size / 2}};

  std::array is_solved{true, true};
  parallel_for(std::ssize(modes.parts), [&](Index which) {
    AxisModes::Part& part = modes.parts[which];
    const int parity = !folds ? 0 : which == 0 ? 1 : -1;
    const Index begin = ends[0] ? 1 : 0;
    const Index end = std::max(begin, part.length - (ends[1] && !folds ? 1 : 0));
    Vector vectors = restricted(stiffness, size, begin, end, parity);
    is_solved[which] =
        solve_pencil(vectors, restricted(mass, size, begin, end, parity),
                     MutableView(modes.eigenvalues).subspan(which * modes.parts[0].length, end - begin));
    part.vectors.resize(part.length * part.length);
    for (Index mode = 0; mode < end - begin; ++mode)
      std::copy_n(&vectors[mode * (end - begin)], end - begin, &part.vectors[mode * part.length + begin]);
  });
  return is_solved[0] && is_solved[1] ? std::optional(std::move(modes)) : std::nullopt;
}

Vector kronecker_sum(const Vector& a, const Vector& b) {
  Vector sums;
  sums.reserve(a.size() * b.size());
  for (const double slow : b)
    for (const double fast : a) sums.push_back(fast + slow);
  return sums;
}

template <class Real>
ModeTransform<Real>::ModeTransform(const AxisModes& modes, int axis) : axis_(axis) {
  for (const AxisModes::Part& part : modes.parts) {
    lengths_.push_back(part.length);
    vectors_.emplace_back(part.vectors.begin(), part.vectors.end());
  }
}

template <class Real>
void ModeTransform<Real>::transform_rows(const Real* in, Real* out, Index rows, bool forward) const {
  const Index even = lengths_[0];
  if (lengths_.size() == 1)
    return multiply(false, forward, rows, even, even, in, even, vectors_[0].data(), even, out, even);

  const Index odd = lengths_[1];
  const Index size = even + odd;
  thread_local AlignedVector<Real> folded;
  folded.resize(std::max<Index>(std::ssize(folded), rows * size));
  if (forward) {
    for (Index row = 0; row < rows; ++row) {
      const Real* __restrict const line = in + row * size;
      Real* __restrict const halves = &folded[row * size];
      for (Index i = 0; i < odd; ++i) {
        halves[i] = line[i] + line[size - 1 - i];
        halves[even + i] = line[i] - line[size - 1 - i];
      }
      if (even > odd) halves[odd] = line[odd];
    }
  }
  const Real* const from = forward ? folded.data() : in;
  Real* const to = forward ? out : folded.data();
  multiply(false, forward, rows, even, even, from, size, vectors_[0].data(), even, to, size);
  multiply(false, forward, rows, odd, odd, from + even, size, vectors_[1].data(), odd, to + even, size);
  if (forward) return;
  for (Index row = 0; row < rows; ++row) {
    const Real* __restrict const halves = &folded[row * size];
    Real* __restrict const line = out + row * size;
    for (Index i = 0; i < odd; ++i) line[i] = halves[i] + halves[even + i];
    if (even > odd) line[odd] = halves[odd];
    for (Index i = 0; i < odd; ++i) line[size - 1 - i] = halves[i] - halves[even + i];
  }
}

template <class Real>
void ModeTransform<Real>::apply(const Shape& shape, const Real* in, Real* out, bool forward) const {
  const Index size = shape[axis_];
  const Index lines = size_of(shape) / size;
  const Index grain = std::clamp<Index>(lines / 2, 24, 128);
  if (axis_ == 0)
    return parallel_ranges(lines, grain, [&](Index begin, Index end) {
      transform_rows(in + begin * size, out + begin * size, end - begin, forward);
    });
  const Index inner = axis_ == 1 ? shape[0] : shape[0] * shape[1];
  parallel_ranges(lines, grain, [&](Index begin, Index end) {
    while (begin < end) {
      const Index offset = begin / inner * size * inner + begin % inner;
      const Index width = std::min(end - begin, inner - begin % inner);
      multiply(!forward, false, size, width, size, vectors_[0].data(), size, in + offset, inner, out + offset,
               inner);
      begin += width;
    }
  });
}

template class ModeTransform<float>;
template class ModeTransform<double>;

}  // namespace lapwood::tensor
