#include "backends/tensor/strips.hpp"

#include <algorithm>
#include <cmath>

#include "core/fem/quadrature.hpp"
#include "core/support/threads.hpp"

namespace lapwood::tensor {
namespace {

/// With `bytes_per_array`, the ten or so arrays of a strip stay in the L1 cache. But with fewer than
/// `fewest_packs` side by side, each sweep waits for the one before. That costs more than the cache misses
/// for arrays of up to `most_bytes_per_array`.
constexpr Index bytes_per_array = 2400, fewest_packs = 4, most_bytes_per_array = 6400;
constexpr Index points_per_task = 4000;

Index rounded_up_ratio(Index a, Index b) { return (a + b - 1) / b; }

/// Returns the numbers themselves in double precision, or else a rounded copy in `room`.
template <class Real>
const Real* in_precision(View numbers, AlignedVector<Real>& room) {
  if constexpr (std::is_same_v<Real, double>) {
    return numbers.data();
  } else {
    room.assign(numbers.begin(), numbers.end());
    return room.data();
  }
}

int times_along(int axis, const std::array<int, 3>& derivatives) {
  return (derivatives[0] == axis ? 1 : 0) + (derivatives[1] == axis ? 1 : 0) +
         (derivatives[2] == axis ? 1 : 0);
}

}  // namespace

template <class Real>
Strips<Real>::Strips(const Mesh& mesh, int points_per_axis)
    : mesh_(&mesh),
      points_per_axis_(points_per_axis),
      points_per_cell_(static_cast<int>(std::pow(points_per_axis, mesh.dimension))),
      cells_{mesh.cells_along(0), mesh.dimension == 3 ? mesh.cells_along(1) : 1,
             mesh.cells_along(mesh.dimension - 1)} {
  constexpr Index lanes = Simd<Real>::lanes;
  const Index packs = rounded_up_ratio(cells_[0], lanes);
  const Index bytes_per_pack = points_per_cell_ * Index{register_bytes};
  const Index most_packs = std::max({Index{1}, bytes_per_array / bytes_per_pack,
                                     std::min(fewest_packs, most_bytes_per_array / bytes_per_pack)});
  strips_per_row_ = rounded_up_ratio(packs, most_packs);
  width_ = static_cast<int>(lanes * rounded_up_ratio(packs, strips_per_row_));
  while (2 * slabs_ <= std::min({cells_[2], mesh.cell_count * points_per_cell_ / points_per_task, Index{32}}))
    slabs_ *= 2;

  for (int derivatives = 0; derivatives < 4; ++derivatives) {
    width_powers_[derivatives].assign(strips_per_row_ * width_, 0);
    for (Index cell = 0; cell < cells_[0]; ++cell)
      width_powers_[derivatives][cell] =
          static_cast<Real>(std::pow(mesh.axes[0][cell + 1] - mesh.axes[0][cell], 1 - derivatives));
  }
  if (!mesh.extrusion.is_given()) return;
  const Vector points = gauss_rule(points_per_axis).points;
  extents_.assign(points.size() * strips_per_row_ * width_, 0);
  for (int q = 0; q < points_per_axis; ++q)
    for (Index cell = 0; cell < cells_[0]; ++cell)
      extents_[q * strips_per_row_ * width_ + cell] = static_cast<Real>(
          mesh.extrusion.at(std::lerp(mesh.axes[0][cell], mesh.axes[0][cell + 1], points[q])));
}

template <class Real>
void Strips<Real>::extrude(const Strip& strip, Real* values) const {
  for (int q = 0; q < points_per_cell_ && !extents_.empty(); ++q) {
    const Real* const extents = &extents_[q % points_per_axis_ * strips_per_row_ * width_ + strip.at[0]];
    for (int lane = 0; lane < width_; ++lane) values[q * width_ + lane] *= extents[lane];
  }
}

template <class Real>
void Strips<Real>::for_each_in_slab(Index slab, const std::function<void(const Strip&)>& visit) const {
  Index number = first_layer(slab) * cells_[1] * strips_per_row_;
  for (Index layer = first_layer(slab); layer < first_layer(slab + 1); ++layer)
    for (Index row = 0; row < cells_[1]; ++row)
      for (Index x = 0; x < cells_[0]; x += width_)
        visit({number++, {x, row, layer}, static_cast<int>(std::min<Index>(width_, cells_[0] - x))});
}

template <class Real>
const StripBasis<Real>& Strips<Real>::basis(const Space& space) {
  return bases_.try_emplace(space.degree(), space, points_per_axis_, width_).first->second;
}

template <class Real>
Real* Strips<Real>::scratch(int arrays) const {
  thread_local AlignedVector<Real> memory;
  if (std::ssize(memory) < arrays * array_size()) memory.assign(arrays * array_size(), 0);
  return memory.data();
}

template <class Real>
const Real* Strips<Real>::lane_factors(const Strip& strip, const std::array<int, 3>& derivatives) const {
  return &width_powers_[times_along(0, derivatives)][strip.at[0]];
}

template <class Real>
double Strips<Real>::strip_factor(const Strip& strip, const std::array<int, 3>& derivatives) const {
  double factor = 1;
  for (int axis = 1; axis < mesh_->dimension; ++axis) {
    const Index cell = strip.at[axis + 3 - mesh_->dimension];
    const double width = mesh_->axes[axis][cell + 1] - mesh_->axes[axis][cell];
    const int times = times_along(axis, derivatives);
    if (times == 0) factor *= width;
    for (int more = 1; more < times; ++more) factor /= width;
  }
  return factor;
}

template <class Real>
void Strips<Real>::tabulate(const Coefficient::Variation& variation, Table& table) {
  table.offsets.resize(strips_per_row_ * cells_[1] * cells_[2]);
  if (const auto* points = std::get_if<PointValues>(&variation))
    tabulate_points(*points->values, table);
  else
    tabulate_field(std::get<KnownField>(variation), table);
}

template <class Real>
void Strips<Real>::tabulate_points(View values, Table& table) const {
  table.values.clear();
  View previous;
  const auto add_strip = [&](const Strip& strip) {
    const View own =
        values.subspan(first_cell(strip) * points_per_cell_, Index{strip.cells} * points_per_cell_);
    if (!std::equal(own.begin(), own.end(), previous.begin(), previous.end())) {
      table.values.insert(table.values.end(), array_size(), 0);
      Real* transposed = &table.values[table.values.size() - array_size()];
      for (int cell = 0; cell < strip.cells; ++cell)
        for (int q = 0; q < points_per_cell_; ++q)
          transposed[q * width_ + cell] = static_cast<Real>(own[cell * points_per_cell_ + q]);
      previous = own;
    }
    table.offsets[strip.number] = std::ssize(table.values) - array_size();
  };
  for (Index slab = 0; slab < slabs_; ++slab) for_each_in_slab(slab, add_strip);
}

template <class Real>
void Strips<Real>::tabulate_field(const KnownField& field, Table& table) {
  const Space& space = *field.space;
  const StripBasis<Real>& functions = basis(space);
  table.values.resize(table.offsets.size() * array_size());
  parallel_for(slabs_, [&](Index slab) {
    const Index plane = space.size() / (cells_[2] * space.degree() + 1);
    const Index skipped = first_layer(slab) * space.degree() * plane;
    const Index nodes = ((first_layer(slab + 1) - first_layer(slab)) * space.degree() + 1) * plane;
    thread_local std::array<AlignedVector<Real>, 2> rounded;
    const Real* const own = in_precision(field.nodal().subspan(skipped, nodes), rounded[0]);
    const Real* const addend =
        field.addend ? in_precision(View(*field.addend).subspan(skipped, nodes), rounded[1]) : nullptr;
    Real* const work = scratch(3);
    Real* const spare = work + 2 * array_size();
    for_each_in_slab(slab, [&](const Strip& strip) {
      Real* __restrict const result =
          &table.values[table.offsets[strip.number] = strip.number * array_size()];
      const auto interpolate = [&](const Real* nodal, Real* values) {
        functions.gather(nodal + (first_node(strip, space) - skipped), strip.cells, work);
        functions.interpolate(work, work + array_size(), values);
      };
      interpolate(own, field.derivative == no_derivative ? result : spare);
      if (field.derivative != no_derivative) {
        functions.differentiate(spare, field.derivative, result);
        divide_by_width(strip, field.derivative, result);
      }
      if (addend != nullptr) {
        interpolate(addend, spare);
        const auto weight = static_cast<Real>(field.weight);
        for (Index i = 0, end = array_size() / Simd<Real>::lanes; i < end; ++i)
          Simd<Real>::packs(result)[i] += weight * Simd<Real>::packs(spare)[i];
      }
      if (!field.factor) return;
      const double* factor = &(*field.factor)[first_cell(strip) * points_per_cell_];
      for (int cell = 0; cell < strip.cells; ++cell)
        for (int q = 0; q < points_per_cell_; ++q) result[q * width_ + cell] *= static_cast<Real>(*factor++);
    });
  });
}

template <class Real>
void Strips<Real>::divide_by_width(const Strip& strip, int axis, Real* values) const {
  using Lanes = Simd<Real>;
  const Index packs = width_ / Lanes::lanes, end = packs * points_per_cell_;
  const Index along = strip.at[axis + 3 - mesh_->dimension];
  for (Index pack = 0; pack < packs; ++pack) {
    const typename Lanes::Pack stretch =
        axis == 0 ? Lanes::packs(&width_powers_[2][strip.at[0]])[pack]
                  : typename Lanes::Pack{} +
                        static_cast<Real>(1 / (mesh_->axes[axis][along + 1] - mesh_->axes[axis][along]));
    for (Index i = pack; i < end; i += packs) Lanes::packs(values)[i] *= stretch;
  }
}

template class Strips<float>;
template class Strips<double>;

}  // namespace lapwood::tensor
