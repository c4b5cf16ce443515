#include "core/equations/coarse_level.hpp"

#include "core/fem/interpolation.hpp"

namespace lapwood {
namespace {

/// Below this a solve takes milliseconds, and a second set-up would cost what it saves.
constexpr Index fewest_nodes = 4000;

/// An axis with fewer cells keeps them: it is thin, and needs them all.
constexpr Index fewest_cells_to_halve = 8;

/// Says whether there is anything coarser.
bool coarsen(Problem& problem, Method& method) {
  Domain& domain = problem.domain;
  method.quadrature.reset();
  if (method.degree > 2) {
    method.degree = (method.degree + 1) / 2;
  } else if (domain.refinements > 0) {
    --domain.refinements;
  } else if (domain.is_box() && !domain.box.is_fitted()) {
    for (Index& cells : domain.box.cells)
      if (cells >= fewest_cells_to_halve) cells = (cells + 1) / 2;
  } else if (method.degree == 2 && !problem.flow.has_brinkman_term()) {
    // Taylor-Hood has no degree 1.
    method.degree = 1;
    method.formulation = Formulation::pressure;
  } else {
    return false;
  }
  return true;
}

}  // namespace

std::unique_ptr<Equations> make_coarse_level(const Equations& equations) {
  Problem problem = equations.problem();
  Method method = equations.discretization().method();
  if (equations.discretization().spaces().nodes.whole_size() < fewest_nodes || !coarsen(problem, method))
    return nullptr;
  try {
    return std::make_unique<Equations>(problem, method, equations.backend(), &equations.discretization());
  } catch (const InputError&) {
    // Such as a wall that is narrower than the larger cells.
    return nullptr;
  }
}

Vector transfer(const Equations& from, View scalars, const Equations& to) {
  return interpolate(*from.layout().space(0), scalars, *to.layout().space(0), from.layout().blocks());
}

}  // namespace lapwood
