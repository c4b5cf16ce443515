// The fluid's mass is conserved. With the porosity phi, the density rho over that of the reference fluid, and
// the storage coefficient S of the rock,
//   phi drho/dt + rho S dp/dt + div(rho u) = 0.
// In Boussinesq's approximation rho is 1.
#include "core/model/derivative.hpp"
#include "core/physics/laws.hpp"

namespace lapwood {

void add_continuity(const Problem& problem, Model& model) {
  const Expression& density = model.density = problem.flow.density;
  model.fluid_storage = problem.flow.porosity * total_derivative(density, Symbol::time);
  constrain(model.momentum.constraints, {"density", density, Constraint::Sign::positive});
}

void add_storage(const Problem& /*problem*/, const Law& law, Model& model) {
  model.fluid_storage =
      model.fluid_storage + model.density * law.coefficients[0] * Symbol::pressure().along(Symbol::time);
}

}  // namespace lapwood
