#pragma once

#include <functional>

#include "backends/tensor/modes.hpp"
#include "core/algebra/form.hpp"
#include "core/algebra/linear_solver.hpp"
#include "core/support/simd.hpp"

namespace lapwood::tensor {

/// Numbers that differ by less than this share are equal but for round-off, so that a direct solve which
/// takes them for equal meets the tolerance.
inline constexpr double same_number = solver_tolerance / 10;

/// A shape holds the extents of a nodal array on a box, x first, with 1 along an axis that is not in use.
using Shape = std::array<Index, 3>;

Shape shape_of(const Space& space);
inline double side_of(const Mesh& mesh, int axis) { return mesh.axes[axis].back() - mesh.axes[axis].front(); }
inline Index size_of(const Shape& shape) { return shape[0] * shape[1] * shape[2]; }

/// Returns the right side with its periodic images zeroed, so that each node counts once. A copy, if one is
/// needed, is kept in `room`.
View counted_once(const Layout& layout, View right_side, Vector& room);

/// A panel holds many lines along one axis, side by side: entry i of line j is data[i * stride + j].
template <class Real>
struct Panel {
  Real* data;
  Index stride;
  Index width;

  Real* row(Index i) const { return data + i * stride; }
};

/// Works on all lines along an axis, a panel at a time and on every thread. The lines of `out` have
/// `out_length` entries. Lines along x are transposed on the way in and out, so that the work can always run
/// across lines.
void for_each_panel(const Shape& shape, int axis, const double* in, Index out_length, double* out,
                    const std::function<void(Panel<const double> in, Panel<double> out)>& work);

/// A line matrix holds integrals along one axis. The nonzeros of each row are adjacent.
class LineMatrix {
 public:
  struct Side {
    const Space& space;
    bool is_differentiated;

    /// The derivative of a flux is its divergence, which differs along a radius.
    bool is_flux = false;
  };

  /// Integrates weight * test * trial. The weight is given at the Gauss points of the whole axis, and an
  /// empty weight means 1. The first axis has the measure of the extrusion.
  LineMatrix(const Side& test, const Side& trial, int axis, int points_per_cell, View weight = {});

  Index rows() const { return std::ssize(first_columns_); }
  Index first_column(Index row) const { return first_columns_[row]; }
  View row(Index which) const {
    return View(entries_).subspan(offsets_[which], offsets_[which + 1] - offsets_[which]);
  }

  void multiply(Panel<const double> in, Panel<double> out) const;

  void add_to_end(int end, double value) { (end == 0 ? entries_.front() : entries_.back()) += value; }

  /// Returns the dense matrix, stored by rows.
  Vector dense() const;

 private:
  Index columns_;
  std::vector<Index> first_columns_;
  std::vector<Index> offsets_{0};
  Vector entries_;
};

/// Factorises symmetric line matrices as L D L^T on their free nodes: one for all lines, or one each.
template <class Real>
class LineInverse {
 public:
  struct Summand {
    const LineMatrix* matrix;

    /// There is one factor for each line, and all summands have the same number.
    Vector factors;
  };

  /// If the first line is singular, its solution is the one that is zero at the last node.
  LineInverse(const std::vector<Summand>& sum, Ends ends, bool is_first_line_singular = false);

  /// Solves in place, and sets the fixed ends to zero. The panel's lines start at `first_line`.
  void solve(Panel<Real> panel, Index first_line = 0) const;

 private:
  /// Substitutes forward and back in `packs` registers of lines at a time, and in fewer for the remainder.
  template <bool is_shared, int lanes, int packs>
  void substitute(Panel<Real> panel, Index first_line) const;

  void join_ends(const std::vector<Summand>& sum, bool is_first_line_singular);

  Index lines_;
  std::vector<Index> first_columns_;
  std::vector<Index> offsets_{0};

  /// The factors are stored as [entry][line]. Each row of L ends with the inverse of its entry of D.
  AlignedVector<Real> factors_;

  /// With joined ends, L is the factor for fixed ends. This array then holds, as [node][line], the solution z
  /// with 1 at the joint, and then one row with 1/(z^T A z).
  std::vector<Real> joint_;
};

extern template class LineInverse<float>;
extern template class LineInverse<double>;

}  // namespace lapwood::tensor
