// A fault of thickness e is so thin that the pressure and the scalars do not change across it. It takes the
// place of as much rock, so with the projection P onto it, it adds to the flow and to the conduction
//   U = e P (k_f - k) P (f - grad p),     -e max(D_f - D, 0) P grad c,
// where k is the mobility and D the diffusivity. U carries the scalars as the flow in the rock does.
#include "core/physics/laws.hpp"

namespace lapwood {

void add_fault(const Problem& problem, const Fault& fault, Model& model) {
  const VectorExpression normal = model.normal();
  const auto along_fault = [&](const VectorExpression& vector) {
    return vector - dot(vector, normal) * normal;
  };
  const VectorExpression push = along_fault(model.momentum.force - model.gradient(Symbol::pressure()));

  Feature feature{.groups = fault.groups};
  feature.fluid_flux = model.density * fault.thickness *
                       (fault.mobility * push - along_fault(model.mobility_at_rest() * push));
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
