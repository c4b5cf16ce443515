#pragma once

#include <algorithm>
#include <functional>
#include <map>

#include "backends/tensor/strip_basis.hpp"
#include "core/algebra/form.hpp"

namespace lapwood::tensor {

/// A strip is a run of neighbouring cells along x, which the kernels take together.
struct Strip {
  Index number;

  /// This is the position of the first cell along each axis. The last axis in use is always entry 2.
  std::array<Index, 3> at;
  int cells;
};

/// Cuts a box into strips, and into slabs of whole layers for the threads.
template <class Real>
class Strips {
 public:
  Strips(const Mesh& mesh, int points_per_axis);

  int width() const { return width_; }
  int points_per_cell() const { return points_per_cell_; }

  /// Returns the length of one array of values at the points of a strip.
  Index array_size() const { return Index{points_per_cell_} * width_; }

  Index slabs() const { return slabs_; }
  Index first_layer(Index slab) const { return cells_[2] * slab / slabs_; }
  void for_each_in_slab(Index slab, const std::function<void(const Strip&)>& visit) const;

  Index first_cell(const Strip& strip) const {
    return strip.at[0] + cells_[0] * (strip.at[1] + cells_[1] * strip.at[2]);
  }

  Index first_node(const Strip& strip, const Space& space) const {
    const Index degree = space.degree();
    const Index rows = mesh_->dimension == 3 ? cells_[1] * degree + 1 : 1;
    return degree * (strip.at[0] + (cells_[0] * degree + 1) * (strip.at[1] + rows * strip.at[2]));
  }

  const StripBasis<Real>& basis(const Space& space);

  /// Returns room for `arrays` arrays, private to the calling thread.
  Real* scratch(int arrays) const;

  /// These return the cell volume over the width along each axis of `derivatives`, as the product of a factor
  /// for each lane and one for the whole strip.
  const Real* lane_factors(const Strip& strip, const std::array<int, 3>& derivatives) const;
  double strip_factor(const Strip& strip, const std::array<int, 3>& derivatives) const;

  /// Multiplies the values at the points of a strip by the measure of the mesh's extrusion.
  void extrude(const Strip& strip, Real* values) const;

  /// A table holds a coefficient's variation at the points of every strip. Equal neighbours share their
  /// numbers, so a layered medium costs hardly any memory traffic.
  struct Table {
    AlignedVector<Real> values;
    std::vector<Index> offsets;

    const Real* of(const Strip& strip) const { return &values[offsets[strip.number]]; }
    const Real* after(const Strip& strip) const {
      return &values[offsets[std::min(strip.number + 1, std::ssize(offsets) - 1)]];
    }
  };
  void tabulate(const Coefficient::Variation& variation, Table& table);

 private:
  void tabulate_points(View values, Table& table) const;
  void tabulate_field(const KnownField& field, Table& table);
  void divide_by_width(const Strip& strip, int axis, Real* values) const;

  const Mesh* mesh_;
  int points_per_axis_;
  int points_per_cell_;
  std::array<Index, 3> cells_;
  int width_;
  Index strips_per_row_;
  Index slabs_ = 1;

  /// These hold the cell widths along x to the powers 1 to -2, padded to whole strips.
  std::array<AlignedVector<Real>, 4> width_powers_;

  /// The extrusion is tabulated as [point along the first axis][cell]. It is empty if the mesh has none.
  AlignedVector<Real> extents_;
  std::map<int, StripBasis<Real>> bases_;
};

extern template class Strips<float>;
extern template class Strips<double>;

}  // namespace lapwood::tensor
