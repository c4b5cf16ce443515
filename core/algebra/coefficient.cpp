#include "core/algebra/coefficient.hpp"

#include "core/support/threads.hpp"

namespace lapwood {
namespace {

/// Of the variation alone.
Vector values_at_points(const Coefficient& c, int points_per_axis) {
  return *std::get<PointValues>(at_points(c, points_per_axis).variation).values;
}

}  // namespace

const Vector& values_of(const KnownField& field, Basis& basis) {
  if (field.derivative == no_derivative) return basis.values(field.nodal());
  return basis.derivatives(field.nodal(), field.derivative);
}

void for_each_cell(const Space& space, int points_per_axis,
                   const std::function<void(const Mapping&, Basis&, Index)>& visit) {
  const Mesh& mesh = space.mesh();
  // Each task tabulates the element anew, so there are few.
  constexpr Index fewest_cells = 256, most_tasks = 32;
  parallel_ranges(mesh.cell_count, std::max<Index>(fewest_cells, mesh.cell_count / most_tasks),
                  [&](Index begin, Index end) {
                    Mapping mapping(mesh, points_per_axis);
                    Basis basis(space, mapping);
                    for (Index cell = begin; cell < end; ++cell) {
                      mapping.move_to(cell);
                      visit(mapping, basis, cell * mapping.size());
                    }
                  });
}

Coefficient at_points(Coefficient coefficient, int points_per_axis) {
  const auto* field = std::get_if<KnownField>(&coefficient.variation);
  if (field == nullptr) return coefficient;
  const Mesh& mesh = field->space->mesh();
  Vector values(mesh.cell_count * points_per_cell(mesh, points_per_axis));
  for_each_cell(*field->space, points_per_axis, [&](const Mapping&, Basis& basis, Index first) {
    std::ranges::copy(values_of(*field, basis), values.begin() + first);
  });
  return pointwise(std::move(values)).times(coefficient.constant);
}

VectorCoefficient at_points(VectorCoefficient vector, int points_per_axis) {
  for (Coefficient& component : vector) component = at_points(component, points_per_axis);
  return vector;
}

Coefficient product(const Coefficient& a, const Coefficient& b, int points_per_axis) {
  if (a.constant == 0 || b.constant == 0) return {};
  if (a.is_uniform() || b.is_uniform()) return a.is_uniform() ? b.times(a.constant) : a.times(b.constant);
  Vector values = values_at_points(a, points_per_axis);
  const Coefficient other = at_points(b, points_per_axis);
  std::ranges::transform(values, *std::get<PointValues>(other.variation).values, values.begin(),
                         std::multiplies{});
  return pointwise(std::move(values)).times(a.constant * b.constant);
}

Coefficient sum(const Coefficient& a, const Coefficient& b, int points_per_axis) {
  if (a.constant == 0 || b.constant == 0) return a.constant != 0 ? a : b.constant != 0 ? b : Coefficient{};
  if (a.is_uniform())
    return b.is_uniform() ? Coefficient{a.constant + b.constant} : sum(b, a, points_per_axis);
  Vector values = values_at_points(a, points_per_axis);
  const Coefficient other = at_points(b, points_per_axis);
  for (Index i = 0; i < std::ssize(values); ++i) values[i] = a.constant * values[i] + other[i];
  return pointwise(std::move(values));
}

VectorCoefficient product(const TensorCoefficient& tensor, const VectorCoefficient& vector,
                          int points_per_axis) {
  VectorCoefficient result;
  for (int a = 0; a < 3; ++a)
    for (int b = 0; b < 3; ++b)
      result[a] = sum(result[a], product(tensor[a][b], vector[b], points_per_axis), points_per_axis);
  return result;
}

Coefficient reciprocal(const Coefficient& c) {
  if (c.is_uniform()) return {1 / c.constant};
  Vector values = *std::get<PointValues>(c.variation).values;
  for (double& value : values) value = 1 / value;
  return pointwise(std::move(values)).times(1 / c.constant);
}

}  // namespace lapwood
