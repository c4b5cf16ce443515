#include "core/algebra/form.hpp"

namespace lapwood {

Form pressure_laplacian(const Form& saddle_point) {
  const Layout pressure({saddle_point.test.space(saddle_point.test.blocks() - 1)});
  Form laplacian{pressure, pressure, saddle_point.points_per_axis};
  for (const Term& term : saddle_point.terms) {
    const Factor slope{0, term.test.block};
    if (term.role == Role::drag && term.test == term.trial)
      laplacian.terms.push_back({Role::diffusion, slope, slope, reciprocal(term.coefficient)});
  }
  return laplacian;
}

}  // namespace lapwood
