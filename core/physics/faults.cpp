// A fault of thickness e is so thin that the pressure and the scalars do not change across it. It takes the
// place of as much rock, so with the projection P onto it, it adds to the flow and to the conduction
//   U = e P (k_f - k) P (f - grad p),     -e max(D_f - D, 0) P grad c,
// where k is the mobility and D the diffusivity. U carries the scalars as the flow in the rock does.
#include "core/physics/laws.hpp"

namespace lapwood {

void add_fault(const Problem& problem, const Fault& fault, Model& model) {
  const auto along_fault = [&](const VectorExpression& vector) {
    VectorExpression normal = wall_normal();
    if (model.dimension == 2) normal[2] = 0;
    return vector - dot(vector, normal) * normal;
  };
  Medium drag = model.drag_tensor();
  for (VectorExpression& row : drag.rows) std::ranges::transform(row, row.begin(), at_rest);
  const VectorExpression push = along_fault(model.momentum.force - model.gradient(Symbol::pressure()));

  Feature feature{.groups = fault.groups};
  feature.fluid_flux = model.density * fault.thickness *
                       (fault.mobility * push - along_fault(drag.inverse(model.dimension) * push));
  for (int index = 0; const Scalar& scalar : problem.scalars) {
    Balance& balance = feature.balances.emplace_back();
    if (scalar.is_advected)
      balance.advection = dot(feature.fluid_flux, model.gradient(Symbol::scalar(index)));
    if (fault.diffusivity && scalar.names == heat_names)
      balance.flux =
          -(fault.thickness * max(*fault.diffusivity - scalar.diffusivity.mean(model.dimension), 0)) *
          along_fault(model.gradient(Symbol::scalar(index)));
    ++index;
  }
  model.features.push_back(std::move(feature));
}

}  // namespace lapwood
