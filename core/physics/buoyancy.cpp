// Boussinesq's approximation: the density is linear in the scalars, and acts through gravity alone.
//   force = -b g,     b = Ra_1 c_1 + Ra_2 c_2 + ...
#include "core/physics/buoyancy.hpp"

#include "core/algebra/vectors.hpp"

namespace lapwood {

Law buoyancy_law(const FlowLaw& flow, int dimension) {
  Law law;
  for (int axis = 0; axis < dimension; ++axis)
    if (flow.gravity[axis] != 0) law.push_back({Role::coupling, {axis}, {}, -flow.gravity[axis]});
  return law;
}

Vector buoyancy_weights(const Problem& problem) {
  Vector weights(problem.scalars.size());
  std::ranges::transform(problem.scalars, weights.begin(), &Scalar::buoyancy);
  return weights;
}

void sum_buoyancy(View weights, View scalars, Vector& buoyancy) {
  const std::size_t nodes = scalars.size() / weights.size();
  buoyancy.resize(nodes);
  set_combination(buoyancy, weights[0], scalars.first(nodes), 0, scalars.first(nodes));
  for (std::size_t i = 1; i < weights.size(); ++i)
    add_scaled(buoyancy, weights[i], scalars.subspan(i * nodes, nodes));
}

}  // namespace lapwood
