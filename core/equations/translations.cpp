#include "core/equations/translations.hpp"

#include "core/algebra/vectors.hpp"
#include "core/physics/data.hpp"

namespace lapwood {
namespace {

/// On a box the nodes are those of a quadrature, so its weights invert the mass matrix well enough. On other
/// meshes they only precondition it.
Vector function_with_moments(const System& system, const Vector& moments) {
  const Layout& layout = system.layout();
  const auto per_weight = [&](View x) {
    Vector result(x.size());
    std::ranges::transform(x, system.discretization().spaces().nodal_weights, result.begin(), std::divides{});
    return result;
  };
  if (system.problem().domain.is_box()) return per_weight(moments);
  Vector weighted(moments.size());
  Gmres<double>(layout.size(), layout.ghosts(), layout.communicator())
      .solve([&](View x, MutableView product) { system.mass().apply(per_weight(x), product); }, moments,
             weighted, 1e-6, 200);
  return per_weight(weighted);
}

}  // namespace

std::vector<Vector> free_shifts(const System& system, View temperature) {
  const Problem& problem = system.problem();
  const ScalarDiscretization& heat = system.discretization().scalar(0);
  std::vector<Vector> shifts;
  for (int axis = 0; axis < problem.dimension(); ++axis) {
    if (!problem.domain.can_slide(axis) || !is_uniform_along(problem, axis)) continue;
    Mapping mapping(heat.layout().mesh(), system.discretization().method().form_points());
    Basis basis(*heat.layout().space(0), mapping);
    Vector slope(temperature.size());
    for (Index cell = 0; cell < heat.layout().mesh().cell_count; ++cell) {
      mapping.move_to(cell);
      basis.add_moments(basis.derivatives(temperature, axis), slope);
    }
    heat.layout().sum_shared(slope);
    slope = function_with_moments(system, slope);
    for (const Vector& other : shifts) add_scaled(slope, -system.mean_product(slope, other), other);
    const double size = system.rms(slope);
    if (size * problem.domain.size()[axis] < 1e-4 * system.temperature_scale(temperature)) continue;
    scale(slope, 1 / size);
    shifts.push_back(std::move(slope));
  }
  return shifts;
}

}  // namespace lapwood
