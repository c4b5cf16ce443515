#include "backends/tensor/lines.hpp"

#include <algorithm>

#include "core/algebra/vectors.hpp"
#include "core/support/threads.hpp"

namespace lapwood::tensor {
namespace {

/// A task's panel stays in the L1 cache, and has lines enough to fill the registers several times.
constexpr Index entries_per_task = 3000, lines_per_task = 64;

void transpose(const double* __restrict in, Index rows, Index columns, double* __restrict out) {
  constexpr Index tile = 4;
  Index r = 0;
  for (; r + tile <= rows; r += tile)
    for (Index c = 0; c < columns; ++c)
      for (Index k = 0; k < tile; ++k) out[c * rows + r + k] = in[(r + k) * columns + c];
  for (; r < rows; ++r)
    for (Index c = 0; c < columns; ++c) out[c * rows + r] = in[r * columns + c];
}

}  // namespace

Shape shape_of(const Space& space) {
  return {space.nodes_along(0), space.nodes_along(1), space.nodes_along(2)};
}

View counted_once(const Layout& layout, View right_side, Vector& room) {
  if (!layout.space(0)->ownership().is_shared()) return right_side;
  room.resize(right_side.size());
  copy(right_side, room);
  layout.zero_ghosts(room);
  return room;
}

void for_each_panel(const Shape& shape, int axis, const double* in, Index out_length, double* out,
                    const std::function<void(Panel<const double>, Panel<double>)>& work) {
  const Index length = shape[axis];
  const Index lines = size_of(shape) / length;
  if (axis == 0) {
    return parallel_ranges(
        lines, std::clamp<Index>(entries_per_task / length, lines_per_task / 2, lines_per_task),
        [&](Index begin, Index end) {
          const Index width = end - begin;
          thread_local AlignedVector<double> turned;
          turned.resize(std::max<Index>(std::ssize(turned), (length + out_length) * width));
          double* const result = &turned[length * width];
          transpose(in + begin * length, width, length, turned.data());
          work({turned.data(), width, width}, {result, width, width});
          transpose(result, out_length, width, out + begin * out_length);
        });
  }
  const Index inner = axis == 1 ? shape[0] : shape[0] * shape[1];
  parallel_ranges(lines, std::clamp(lines / 2, lines_per_task, 4 * lines_per_task),
                  [&](Index begin, Index end) {
                    while (begin < end) {
                      const Index outer = begin / inner;
                      const Index first = begin % inner;
                      const Index width = std::min(end - begin, inner - first);
                      work({in + outer * length * inner + first, inner, width},
                           {out + outer * out_length * inner + first, inner, width});
                      begin += width;
                    }
                  });
}

LineMatrix::LineMatrix(const Side& test, const Side& trial, int axis, int points_per_cell, View weight)
    : columns_(trial.space.nodes_along(axis)) {
  const Vector& vertices = test.space.mesh().axes[axis];
  const Index cells = std::ssize(vertices) - 1;
  const int row_degree = test.space.degree();
  const int column_degree = trial.space.degree();
  for (Index row = 0; row <= cells * row_degree; ++row) {
    const Index first_cell = std::max<Index>(row - 1, 0) / row_degree;
    const Index last_cell = std::min(row / row_degree, cells - 1);
    first_columns_.push_back(first_cell * column_degree);
    offsets_.push_back(offsets_.back() + (last_cell - first_cell + 1) * column_degree + 1);
  }
  entries_.resize(offsets_.back());

  const LineRule rule = gauss_rule(points_per_cell);
  const Extrusion extrusion = axis == 0 ? test.space.mesh().extrusion : Extrusion{};
  const auto shape = [&](const Side& side, int which, double point, double width, double x) {
    const Vector& nodes = side.space.element().line_nodes();
    const double value = lagrange_value(nodes, which, point);
    if (!side.is_differentiated) return value;
    return lagrange_slope(nodes, which, point) / width +
           (side.is_flux && extrusion.is_axisymmetric ? value / x : 0);
  };
  Vector trial_shapes(column_degree + 1);
  for (Index cell = 0; cell < cells; ++cell) {
    const double width = vertices[cell + 1] - vertices[cell];
    for (int q = 0; q < points_per_cell; ++q) {
      const double x = vertices[cell] + width * rule.points[q];
      const double dx = extrusion.at(x) * width * rule.weights[q] *
                        (weight.empty() ? 1 : weight[cell * points_per_cell + q]);
      for (int j = 0; j <= column_degree; ++j)
        trial_shapes[j] = dx * shape(trial, j, rule.points[q], width, x);
      for (int i = 0; i <= row_degree; ++i) {
        const Index row = cell * row_degree + i;
        const double test_shape = shape(test, i, rule.points[q], width, x);
        double* const entry = &entries_[offsets_[row] + cell * column_degree - first_columns_[row]];
        for (int j = 0; j <= column_degree; ++j) entry[j] += test_shape * trial_shapes[j];
      }
    }
  }
}

void LineMatrix::multiply(Panel<const double> in, Panel<double> out) const {
  for (Index i = 0; i < rows(); ++i) {
    const View entries = row(i);
    double* __restrict const sum = out.row(i);
    // Two entries in a pass halve the stores. Every row has at least two.
    for (Index j = 0; j < std::ssize(entries); j += 2) {
      const Index next = std::min(j + 1, std::ssize(entries) - 1);
      const double a = entries[j];
      const double b = next > j ? entries[next] : 0;
      const double* const x = in.row(first_columns_[i] + j);
      const double* const y = in.row(first_columns_[i] + next);
      if (j == 0)
        for (Index line = 0; line < in.width; ++line) sum[line] = a * x[line] + b * y[line];
      else
        for (Index line = 0; line < in.width; ++line) sum[line] += a * x[line] + b * y[line];
    }
  }
}

Vector LineMatrix::dense() const {
  Vector matrix(rows() * columns_);
  for (Index i = 0; i < rows(); ++i)
    std::copy(row(i).begin(), row(i).end(), &matrix[i * columns_ + first_columns_[i]]);
  return matrix;
}

template <class Real>
LineInverse<Real>::LineInverse(const std::vector<Summand>& sum, Ends ends, bool is_first_line_singular)
    : lines_(std::ssize(sum[0].factors)) {
  const LineMatrix& pattern = *sum[0].matrix;
  const Index size = pattern.rows();
  for (Index row = 0; row < size; ++row) {
    first_columns_.push_back(pattern.first_column(row));
    offsets_.push_back(offsets_.back() + row - first_columns_.back() + 1);
  }
  factors_.resize(offsets_.back() * lines_);

  // The factorisation is always in double precision, since it suffers from cancellation and the solves do
  // not. A row needs only the rows of its own cell, so only those are kept.
  const Index window = pattern.row(0).size();
  parallel_ranges(lines_, lines_per_task, [&](Index begin, Index end) {
    const Index width = end - begin;
    Vector recent(window * window * width);
    const auto entry = [&](Index row, Index column) {
      return &recent[(row % window * window + column - first_columns_[row]) * width];
    };
    for (Index i = 0; i < size; ++i) {
      const Index first = first_columns_[i];
      // A row first holds L(i, j) D(j), then L(i, j) and 1/D(i). A zero in place of 1/D removes a fixed end.
      for (Index j = first; j <= i; ++j) {
        double* const value = entry(i, j);
        std::fill_n(value, width, 0.0);
        for (const Summand& summand : sum)
          for (Index n = 0; n < width; ++n)
            value[n] += summand.factors[begin + n] * summand.matrix->row(i)[j - first];
        for (Index k = first; k < j && j < i; ++k)
          for (Index n = 0; n < width; ++n) value[n] -= entry(i, k)[n] * entry(j, k)[n];
      }
      double* const pivot = entry(i, i);
      for (Index j = first; j < i; ++j) {
        double* const value = entry(i, j);
        const double* const inverse = entry(j, j);
        for (Index n = 0; n < width; ++n) {
          pivot[n] -= value[n] * value[n] * inverse[n];
          value[n] *= inverse[n];
        }
      }
      const bool is_fixed = (i == 0 || i + 1 == size) && (ends.are_joined || ends.fixed[i == 0 ? 0 : 1]);
      for (Index n = 0; n < width; ++n) pivot[n] = is_fixed ? 0 : 1 / pivot[n];
      if (is_first_line_singular && begin == 0 && i + 1 == size) pivot[0] = 0;
      for (Index j = first; j <= i; ++j)
        std::copy_n(entry(i, j), width, &factors_[(offsets_[i] + j - first) * lines_ + begin]);
    }
  });
  if (ends.are_joined) join_ends(sum, is_first_line_singular);
}

template <class Real>
void LineInverse<Real>::join_ends(const std::vector<Summand>& sum, bool is_first_line_singular) {
  const Index size = std::ssize(first_columns_);
  // The coupling is A times the sum of the two ends' unit vectors.
  std::vector<Real> coupling(size * lines_);
  for (const auto& [matrix, factors] : sum)
    for (const Index end : {Index{0}, size - 1})
      for (Index j = 0; j < std::ssize(matrix->row(end)); ++j)
        for (Index n = 0; n < lines_; ++n)
          coupling[(matrix->first_column(end) + j) * lines_ + n] +=
              static_cast<Real>(factors[n] * matrix->row(end)[j]);
  std::vector<Real> joint = coupling;
  solve({joint.data(), lines_, lines_});
  joint.resize((size + 1) * lines_);
  for (Index n = 0; n < lines_; ++n) {
    Real stiffness = 0;
    for (Index i = 0; i < size; ++i) {
      Real& z = joint[i * lines_ + n];
      z = i == 0 || i + 1 == size ? 1 : -z;
      stiffness += z * coupling[i * lines_ + n];
    }
    joint[size * lines_ + n] = is_first_line_singular && n == 0 ? 0 : 1 / stiffness;
  }
  joint_ = std::move(joint);
}

template <class Real>
template <bool is_shared, int lanes, int packs>
void LineInverse<Real>::substitute(Panel<Real> panel, Index first_line) const {
  using Pack [[gnu::vector_size(lanes * sizeof(Real)), gnu::aligned(sizeof(Real)), gnu::may_alias]] = Real;
  constexpr Index width = Index{lanes} * packs;
  const Index size = std::ssize(first_columns_), lines = lines_;
  const Index* const firsts = first_columns_.data();
  const Index* const offsets = offsets_.data();
  for (; panel.width >= width; panel.data += width, panel.width -= width, first_line += width) {
    const Real* const factors = &factors_[is_shared ? 0 : first_line];
    const auto factor = [=](Index row, Index column, Index pack) {
      const Real* const entry = factors + (offsets[row] + column - firsts[row]) * lines;
      if constexpr (is_shared)
        return *entry;
      else
        return reinterpret_cast<const Pack*>(entry)[pack];
    };
    const auto values = [=](Index row) { return reinterpret_cast<Pack*>(panel.row(row)); };
    // NOLINTNEXTLINE(modernize-avoid-c-arrays): a template argument would lose its attributes
    Pack sums[packs];
    for (Index i = 0; i < size; ++i) {
      for (Index p = 0; p < packs; ++p) sums[p] = values(i)[p];
      for (Index j = firsts[i]; j < i; ++j)
        for (Index p = 0; p < packs; ++p) sums[p] -= factor(i, j, p) * values(j)[p];
      for (Index p = 0; p < packs; ++p) values(i)[p] = sums[p];
    }
    for (Index j = size - 1, last = j; j >= 0; --j) {
      while (firsts[last] > j) --last;
      for (Index p = 0; p < packs; ++p) sums[p] = factor(j, j, p) * values(j)[p];
      for (Index i = last; i > j; --i)
        for (Index p = 0; p < packs; ++p) sums[p] -= factor(i, j, p) * values(i)[p];
      for (Index p = 0; p < packs; ++p) values(j)[p] = sums[p];
    }
  }
  if (panel.width == 0) return;
  if constexpr (packs > 1)
    substitute<is_shared, lanes, packs / 2>(panel, first_line);
  else if constexpr (lanes > 1)
    substitute<is_shared, lanes / 2, 1>(panel, first_line);
}

template <class Real>
void LineInverse<Real>::solve(Panel<Real> panel, Index first_line) const {
  const Index size = joint_.empty() ? 0 : std::ssize(first_columns_);
  const auto joint = [&](Index i, Index n) {
    return joint_[i * lines_ + (lines_ == 1 ? 0 : first_line + n)];
  };
  std::vector<Real> at_joint(joint_.empty() ? 0 : panel.width);
  for (Index i = 0; i < size; ++i)
    for (Index n = 0; n < panel.width; ++n) at_joint[n] += joint(i, n) * panel.row(i)[n] * joint(size, n);
  // This many independent sums hide the latency of each.
  constexpr int packs = 8;
  if (lines_ == 1)
    substitute<true, Simd<Real>::lanes, packs>(panel, 0);
  else
    substitute<false, Simd<Real>::lanes, packs>(panel, first_line);
  for (Index i = 0; i < size; ++i)
    for (Index n = 0; n < panel.width; ++n) panel.row(i)[n] += joint(i, n) * at_joint[n];
}

template class LineInverse<float>;
template class LineInverse<double>;

}  // namespace lapwood::tensor
