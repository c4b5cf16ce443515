// Shear between neighbouring pores adds a viscous term with the Darcy number Da (Brinkman 1949):
//   -div(Da grad u),     tested with v:  (grad v, Da grad u) - <v, Da du/dn>
// So an open wall sets p - Da du_n/dn, which lets a developed channel flow leave undisturbed.
#include "core/physics/brinkman.hpp"

namespace lapwood {

Law brinkman_law(const FlowLaw& flow, int dimension) {
  Law law;
  for (int a = 0; a < dimension && flow.has_brinkman_term(); ++a)
    for (int b = 0; b < dimension; ++b) law.push_back({Role::diffusion, {a, b}, {a, b}, flow.darcy_number});
  return law;
}

}  // namespace lapwood
