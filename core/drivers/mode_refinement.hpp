#pragma once

#include "core/algebra/arnoldi.hpp"
#include "core/equations/equations.hpp"

namespace lapwood {

/// The solutions of -J v = lambda M v that lie near some rough ones, rightmost first. Conjugates are both
/// there, given and returned. Errors of lambda are relative to the larger of |lambda| and `scale`. Empty if
/// they do not converge.
std::optional<std::vector<Eigenpair>> refine_modes(Equations& equations, const State& steady,
                                                   const std::vector<Eigenpair>& rough, double tolerance,
                                                   double scale);

}  // namespace lapwood
