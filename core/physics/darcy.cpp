// Darcy's law with the resistivity chi and the viscosity mu, for an incompressible fluid under the force f
// and its buoyancy:
//   mu chi u + grad p = f - b g,     div u = 0
// Tested with v and q, and symmetric:
//   (v, mu chi u) - (div v, p) = (v, f - b g) - <v . n, p>,     -(q, div u) = 0
#include "core/physics/darcy.hpp"

namespace lapwood {

Law darcy_law(const FlowLaw& flow, int dimension) {
  Law law;
  for (int a = 0; a < dimension; ++a)
    for (int b = 0; b < dimension; ++b)
      if (!flow.resistivity[a][b].is_zero())
        law.push_back({Role::drag, {a}, {b}, flow.viscosity * flow.resistivity[a][b]});
  const Factor pressure{dimension};
  for (int a = 0; a < dimension; ++a) {
    law.push_back({Role::constraint, pressure, {a, a}, -1});
    law.push_back({Role::constraint, {a, a}, pressure, -1});
  }
  return law;
}

}  // namespace lapwood
