#include "backends/tensor/separation.hpp"

#include <algorithm>
#include <cmath>

#include "core/algebra/vectors.hpp"

namespace lapwood::tensor {
namespace {

/// Calls visit(value, position), where the position counts Gauss points along each axis of the box.
template <class Visit>
void for_each_point(View values, const Mesh& mesh, int points, const Visit& visit) {
  const int third_points = mesh.dimension == 3 ? points : 1;
  const double* value = values.data();
  for (Index k = 0; k < mesh.cells_along(2); ++k)
    for (Index j = 0; j < mesh.cells_along(1); ++j)
      for (Index i = 0; i < mesh.cells_along(0); ++i)
        for (Index c = 0; c < third_points; ++c)
          for (Index b = 0; b < points; ++b)
            for (Index a = 0; a < points; ++a)
              visit(*value++, Shape{i * points + a, j * points + b, k * third_points + c});
}

/// Returns for each axis the means of transform(value) over all other axes.
template <class Transform>
std::array<Vector, 3> marginals(View values, const Mesh& mesh, int points, const Transform& transform) {
  std::array<Vector, 3> sums;
  for (int axis = 0; axis < 3; ++axis)
    sums[axis].resize(axis < mesh.dimension ? mesh.cells_along(axis) * points : 1);
  const bool is_3d = mesh.dimension == 3;
  for_each_point(values, mesh, points, [&](double value, const Shape& at) {
    const double term = transform(value);
    sums[0][at[0]] += term;
    sums[1][at[1]] += term;
    if (is_3d) sums[2][at[2]] += term;
  });
  for (Vector& along : sums)
    for (double& sum : along) sum *= static_cast<double>(along.size()) / static_cast<double>(values.size());
  return sums;
}

}  // namespace

SeparatedCoefficient separate(const Coefficient& coefficient, const Mesh& mesh, int points_per_axis) {
  const int last = mesh.dimension - 1;
  SeparatedCoefficient result;
  for (int axis = 0; axis <= last; ++axis)
    result.factors.emplace_back(mesh.cells_along(axis) * points_per_axis, 1.0);
  if (!coefficient.is_uniform()) {
    // The coefficient is positive, but its constant and its table may both be negative.
    const Vector& values = *std::get<PointValues>(coefficient.variation).values;
    // Plain means recover a product exactly. Otherwise geometric ones treat high and low values alike.
    auto factors = marginals(values, mesh, points_per_axis, [](double value) { return std::abs(value); });
    const double excess = std::pow(local_mean(factors[0]), last);
    if (last == 1) factors[2] = {1};
    for_each_point(values, mesh, points_per_axis, [&](double value, const Shape& at) {
      const double product = factors[0][at[0]] * factors[1][at[1]] * factors[2][at[2]];
      result.is_exact &= std::abs(product - excess * std::abs(value)) <= same_number * product;
    });
    double correction = 1 / excess;
    if (!result.is_exact) {
      factors =
          marginals(values, mesh, points_per_axis, [](double value) { return std::log(std::abs(value)); });
      correction = std::exp(-last * local_mean(factors[0]));
      for (Vector& along : factors)
        for (double& factor : along) factor = std::exp(factor);
    }
    for (int axis = 0; axis < last; ++axis) {
      const double typical = local_mean(factors[axis]);
      correction *= typical;
      for (double& factor : factors[axis]) {
        factor /= typical;
        result.is_layered &= std::abs(factor - 1) < same_number;
      }
    }
    for (double& factor : factors[last]) factor *= correction;
    std::copy_n(factors.begin(), last + 1, result.factors.begin());
  }
  for (double& factor : result.factors[last]) factor *= std::abs(coefficient.constant);
  result.is_layered &= result.is_exact;
  return result;
}

FixedSides fixed_sides(const Layout& layout, int block, const std::vector<Index>& fixed) {
  const Shape shape = shape_of(*layout.space(block));
  const int dimension = layout.mesh().dimension;
  const auto begin = std::lower_bound(fixed.begin(), fixed.end(), layout.offset(block));
  const auto end = std::lower_bound(begin, fixed.end(), layout.offset(block + 1));
  std::array<std::array<Index, 2>, 3> counts{};
  for (auto index = begin; index != end; ++index) {
    const Index node = *index - layout.offset(block);
    const Shape at{node % shape[0], node / shape[0] % shape[1], node / shape[0] / shape[1]};
    for (int axis = 0; axis < dimension; ++axis) {
      if (at[axis] == 0) ++counts[axis][0];
      if (at[axis] == shape[axis] - 1) ++counts[axis][1];
    }
  }
  FixedSides sides;
  Shape free = shape;
  for (int axis = 0; axis < dimension; ++axis)
    for (const int side : {0, 1}) {
      sides.along[axis].are_joined = layout.mesh().placement.periodic[axis];
      sides.along[axis].fixed[side] =
          !sides.along[axis].are_joined && counts[axis][side] == size_of(shape) / shape[axis];
      if (sides.along[axis].fixed[side]) --free[axis];
    }
  sides.is_exact = size_of(shape) - size_of(free) == end - begin;
  return sides;
}

std::array<std::array<double, 2>, 3> side_transfer(const Form& form) {
  const Mesh& mesh = form.mesh();
  double volume = 1;
  for (int axis = 0; axis < mesh.dimension; ++axis) volume *= side_of(mesh, axis);
  const double extent = mesh.extrusion.at(mesh.axes[0].front() + side_of(mesh, 0) / 2);
  std::array<std::array<double, 2>, 3> transfer{};
  for (const auto& [row, column, value, side] : *form.wall_entries)
    if (side >= 0)
      transfer[side / 2][side % 2] +=
          value * side_of(mesh, side / 2) / (side / 2 == 0 ? volume : extent * volume);
  return transfer;
}

}  // namespace lapwood::tensor
