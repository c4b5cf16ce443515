#include "backends/tensor/strip_basis.hpp"

#include <algorithm>
#include <utility>

#include "core/fem/quadrature.hpp"

namespace lapwood::tensor {
namespace {

constexpr int most_nodes = 9;

/// Calls visit(std::integral_constant<int, size>) if the size is among those with unrolled kernels.
template <class Visit>
void with_constant(int size, const Visit& visit) {
  [&]<int... n>(std::integer_sequence<int, n...>) {
    ((size == n + 2 ? visit(std::integral_constant<int, n + 2>{}) : void()), ...);
  }
  (std::make_integer_sequence<int, most_nodes - 1>{});
}

template <class Real, int degree>
void gather_line(const Real* __restrict line, int cells, int width, Real* __restrict nodal) {
#pragma omp simd
  for (Index cell = 0; cell < cells; ++cell)
    for (Index i = 0; i <= degree; ++i) nodal[i * width + cell] = line[cell * degree + i];
  if (cells == width) return;
  for (Index i = 0; i <= degree; ++i) std::fill(nodal + i * width + cells, nodal + (i + 1) * width, Real{0});
}

template <class Real, int degree>
void scatter_line(Real* __restrict nodal, int cells, int width, Real* __restrict line) {
  // A cell's last node is its neighbour's first. Moving that share over leaves one write to each node.
  Real* const last = nodal + Index{degree} * width;
  line[Index{cells} * degree] += last[cells - 1];
  const Real displaced = std::exchange(last[-1], 0);
#pragma omp simd
  for (Index cell = 0; cell < cells; ++cell) {
    line[cell * degree] += nodal[cell] + last[cell - 1];
    for (Index i = 1; i < degree; ++i) line[cell * degree + i] += nodal[i * width + cell];
  }
  if (cells == width) line[Index{cells} * degree - 1] += displaced;
}

int integer_power(int base, int exponent) {
  return exponent == 0 ? 1 : base * integer_power(base, exponent - 1);
}

}  // namespace

/// out[o][r][i] = sum over c of matrix[r][c] in[o][c][i]. A size of 0 is known only at run time.
template <class Real>
template <int Rows, int Columns, bool adds>
void StripBasis<Real>::sweep_kernel(const Sweep& sweep, const Real* in, Real* out, int outer, int inner) {
  using Pack = typename Simd<Real>::Pack;
  const Index rows = Rows > 0 ? Rows : sweep.rows;
  const Index columns = Columns > 0 ? Columns : sweep.columns;
  // A copy on the stack cannot alias the output, and so may stay in registers.
  std::array<Real, std::max(Rows * Columns, 1)> local{};
  std::copy_n(sweep.matrix.begin(), Rows * Columns, local.begin());
  const Real* matrix = Rows > 0 ? local.data() : sweep.matrix.data();
  const Pack* from = Simd<Real>::packs(in);
  Pack* to = Simd<Real>::packs(out);
  for (Index o = 0; o < outer; ++o, from += columns * inner, to += rows * inner)
    for (Index i = 0; i < inner; ++i) {
      // NOLINTNEXTLINE(modernize-avoid-c-arrays): a template argument would lose its attributes
      Pack line[std::max(Columns, 1)];
      for (Index c = 0; c < Columns; ++c) line[c] = from[c * inner + i];
#pragma GCC unroll 9
      for (Index r = 0; r < rows; ++r) {
        Pack sum = matrix[r * columns] * (Columns > 0 ? line[0] : from[i]);
#pragma GCC unroll 9
        for (Index c = 1; c < columns; ++c)
          sum += matrix[r * columns + c] * (Columns > 0 ? line[c] : from[c * inner + i]);
        to[r * inner + i] = adds ? to[r * inner + i] + sum : sum;
      }
    }
}

template <class Real>
typename StripBasis<Real>::Sweep StripBasis<Real>::make_sweep(int rows, int columns, const Vector& matrix) {
  Sweep sweep{
      rows, columns, {matrix.begin(), matrix.end()}, sweep_kernel<0, 0, false>, sweep_kernel<0, 0, true>};
  with_constant(std::max(rows, columns), [&](auto size) {
    constexpr int n = decltype(size)::value;
    if (rows == columns) {
      sweep.assign = sweep_kernel<n, n, false>;
      sweep.add = sweep_kernel<n, n, true>;
    }
    if (rows == columns + 1) sweep.assign = sweep_kernel<n, n - 1, false>;
    if (rows + 1 == columns) sweep.assign = sweep_kernel<n - 1, n, false>;
  });
  return sweep;
}

template <class Real>
StripBasis<Real>::StripBasis(const Space& space, int points_per_axis, int width)
    : dimension_(space.mesh().dimension), nodes_(space.degree() + 1), width_(width) {
  for (int node = 0; node < space.element().size(); node += nodes_)
    line_offsets_.push_back(space.cell_nodes(0)[node]);
  with_constant(nodes_, [&](auto size) {
    gather_line_ = gather_line<Real, decltype(size)::value - 1>;
    scatter_line_ = scatter_line<Real, decltype(size)::value - 1>;
  });

  // With at least as many points as nodes, the polynomial through the points is the function itself, and
  // differentiating that one saves sweeps.
  const int points = points_per_axis;
  const LineRule rule = gauss_rule(points);
  Vector values, weighted_values(static_cast<std::size_t>(points) * nodes_), slopes, weak_slopes;
  for (int q = 0; q < points; ++q) {
    for (int i = 0; i < nodes_; ++i) {
      values.push_back(lagrange_value(space.element().line_nodes(), i, rule.points[q]));
      weighted_values[i * points + q] = rule.weights[q] * values.back();
    }
    for (int p = 0; p < points; ++p) {
      slopes.push_back(lagrange_slope(rule.points, p, rule.points[q]));
      weak_slopes.push_back(lagrange_slope(rule.points, q, rule.points[p]) * rule.weights[p] /
                            rule.weights[q]);
    }
  }
  interpolation_ = make_sweep(points, nodes_, values);
  integration_ = make_sweep(nodes_, points, weighted_values);
  derivative_ = make_sweep(points, points, slopes);
  weak_derivative_ = make_sweep(points, points, weak_slopes);
}

template <class Real>
void StripBasis<Real>::gather(const Real* first, int cells, Real* nodal) const {
  for (const Index offset : line_offsets_) {
    gather_line_(first + offset, cells, width_, nodal);
    nodal += nodes_ * width_;
  }
}

template <class Real>
void StripBasis<Real>::scatter_add(Real* nodal, int cells, Real* first, Real* top) const {
  const Index lines = std::ssize(line_offsets_);
  const Index first_on_top = lines - lines / nodes_;
  for (Index line = 0; line < lines; ++line, nodal += nodes_ * width_)
    scatter_line_(
        nodal, cells, width_,
        line < first_on_top ? first + line_offsets_[line] : top + line_offsets_[line - first_on_top]);
}

template <class Real>
void StripBasis<Real>::sweep_every_axis(const Sweep& sweep, Real* in, Real* spare, Real* out) const {
  int outer = dimension_ == 3 ? sweep.columns * sweep.columns : sweep.columns;
  int inner = width_ / Simd<Real>::lanes;
  for (int axis = 0; axis < dimension_; ++axis) {
    sweep.assign(sweep, in, axis + 1 == dimension_ ? out : spare, outer, inner);
    std::swap(in, spare);
    outer = axis + 2 == dimension_ ? 1 : sweep.columns;
    inner *= sweep.rows;
  }
}

template <class Real>
void StripBasis<Real>::sweep_points(typename Sweep::Kernel kernel, const Sweep& sweep, int axis,
                                    const Real* in, Real* out) const {
  kernel(sweep, in, out, integer_power(sweep.rows, dimension_ - 1 - axis),
         integer_power(sweep.rows, axis) * width_ / Simd<Real>::lanes);
}

template <class Real>
void StripBasis<Real>::interpolate(Real* nodal, Real* spare, Real* values) const {
  sweep_every_axis(interpolation_, nodal, spare, values);
}

template <class Real>
void StripBasis<Real>::integrate(Real* values, Real* spare, Real* nodal) const {
  sweep_every_axis(integration_, values, spare, nodal);
}

template <class Real>
void StripBasis<Real>::differentiate(const Real* values, int axis, Real* slopes) const {
  sweep_points(derivative_.assign, derivative_, axis, values, slopes);
}

template <class Real>
void StripBasis<Real>::add_weak_derivative(const Real* slopes, int axis, Real* values, bool is_first) const {
  sweep_points(is_first ? weak_derivative_.assign : weak_derivative_.add, weak_derivative_, axis, slopes,
               values);
}

template class StripBasis<float>;
template class StripBasis<double>;

}  // namespace lapwood::tensor
