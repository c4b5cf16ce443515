#pragma once

#include "core/fem/space.hpp"
#include "core/support/simd.hpp"

namespace lapwood::tensor {

/// Sum factorisation on a strip of neighbouring cells along x. Data lie as [node or point][cell], so every
/// operation is a small matrix applied along one axis with the cells in the vector lanes.
/// All arrays are aligned and hold points() * width numbers.
template <class Real>
class StripBasis {
 public:
  /// The width is a multiple of the number of lanes.
  StripBasis(const Space& space, int points_per_axis, int width);

  /// Reads the nodes of `cells` cells, the first of which starts at `first`. Other lanes become zero.
  void gather(const Real* first, int cells, Real* nodal) const;

  /// Adds to those nodes. The topmost nodes go to a plane that starts at `top`.
  void scatter_add(const Real* nodal, int cells, Real* first, Real* top) const;

  /// From the nodes to the Gauss points. It spoils `nodal` and `spare`.
  void interpolate(Real* nodal, Real* spare, Real* values) const;

  /// The derivative along a reference axis, from values at the points.
  void differentiate(const Real* values, int axis, Real* slopes) const;

  /// The transposes of the last two, with the reference weights. The first adds to `values` unless
  /// `is_first`.
  void add_weak_derivative(const Real* slopes, int axis, Real* values, bool is_first) const;
  void integrate(Real* values, Real* spare, Real* nodal) const;

 private:
  struct Sweep {
    using Kernel = void (*)(const Sweep&, const Real* in, Real* out, int outer, int inner);
    int rows = 0;
    int columns = 0;
    std::vector<Real> matrix;

    /// Its upper rows, as they act on the sums and then on the differences of mirror entries.
    std::vector<Real> by_parity;
    Kernel assign = nullptr;
    Kernel add = nullptr;
  };

  template <bool adds>
  static void plain_kernel(const Sweep& sweep, const Real* in, Real* out, int outer, int inner);
  template <int rows, int columns, bool is_derivative, bool adds>
  static void mirrored_kernel(const Sweep& sweep, const Real* in, Real* out, int outer, int inner);
  static Sweep make_sweep(int rows, int columns, const Vector& matrix, bool is_derivative);
  void sweep_every_axis(const Sweep& sweep, Real* in, Real* spare, Real* out) const;
  void sweep_points(typename Sweep::Kernel kernel, const Sweep& sweep, int axis, const Real* in,
                    Real* out) const;

  int dimension_;
  int nodes_;
  int width_;

  /// Where each line of nodes along x starts, from the first node of a cell.
  std::vector<Index> line_offsets_;
  void (*gather_line_)(const Real* line, int cells, int width, Real* nodal) = nullptr;
  void (*scatter_line_)(const Real* nodal, int cells, int width, Real* line) = nullptr;
  Sweep interpolation_, integration_, derivative_, weak_derivative_;
};

extern template class StripBasis<float>;
extern template class StripBasis<double>;

}  // namespace lapwood::tensor
