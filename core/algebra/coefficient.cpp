#include "core/algebra/coefficient.hpp"

#include "core/support/threads.hpp"

namespace lapwood {

const Vector& values_of(const KnownField& field, Basis& basis) {
  if (field.derivative == no_derivative) return basis.values(field.nodal());
  return basis.derivatives(field.nodal(), field.derivative);
}

void for_each_cell(const Space& space, int points_per_axis,
                   const std::function<void(const Mapping&, Basis&, Index)>& visit) {
  const Mesh& mesh = space.mesh();
  // Each task tabulates the element anew, so there are few.
  parallel_ranges(mesh.cell_count, std::max<Index>(256, mesh.cell_count / 32), [&](Index begin, Index end) {
    Mapping mapping(mesh, points_per_axis);
    Basis basis(space, mapping);
    for (Index cell = begin; cell < end; ++cell) {
      mapping.move_to(cell);
      visit(mapping, basis, cell * mapping.size());
    }
  });
}

VectorCoefficient at_points(VectorCoefficient vector, int points_per_axis) {
  for (Coefficient& component : vector) {
    const auto* field = std::get_if<KnownField>(&component.variation);
    if (field == nullptr) continue;
    const Mesh& mesh = field->space->mesh();
    Vector values(mesh.cell_count * points_per_cell(mesh, points_per_axis));
    for_each_cell(*field->space, points_per_axis, [&](const Mapping&, Basis& basis, Index first) {
      std::ranges::copy(values_of(*field, basis), values.begin() + first);
    });
    component.variation = PointValues{share(std::move(values))};
  }
  return vector;
}

}  // namespace lapwood
