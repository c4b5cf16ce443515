// With P built for the matrix A0, the preconditioned matrix has changed by P^-1 (A - A0). The change is
// measured on a smooth vector, since convection and storage change those most. The test needs no count of
// iterations, so it also serves Newton's method, which applies the preconditioner alone.
#include "core/algebra/lagged_solver.hpp"

#include "core/algebra/vectors.hpp"

namespace lapwood {

void LaggedSolver::set_up() {
  // A change of this share costs multigrid a tenth more iterations, and costs old LU factors one correction
  // for each digit.
  constexpr double tolerated_change = 0.2;
  if (!gain_) return renew();
  const Layout& layout = matrix().form().test;
  Vector excess = combination(1, matrix() * smooth_, -1, image_of_smooth_);
  zero_fixed(excess);
  is_up_to_date_ = false;
  const double allowed = tolerated_change * layout.norm(smooth_);
  // Over short steps this bound mostly suffices, and spares an application of the preconditioner.
  if (*gain_ * layout.norm(excess) < allowed) return;
  Vector change(layout.size());
  precondition(excess, change);
  if (!(layout.norm(change) < allowed)) renew();
}

void LaggedSolver::renew() {
  build_preconditioner();
  is_up_to_date_ = true;
  // Other systems are prepared seldom, and then for a change that their owner has judged to be large.
  if (system().structure != LinearSystem::Structure::convection_diffusion) return;
  const Layout& layout = matrix().form().test;
  Vector noise = layout.noise(0), smoother(layout.size());
  zero_fixed(noise);
  smooth_.resize(noise.size());
  precondition(noise, smooth_);
  image_of_smooth_ = matrix() * smooth_;
  precondition(smooth_, smoother);
  gain_ = layout.norm(smoother) / layout.norm(smooth_);
}

bool LaggedSolver::fall_back() {
  if (is_up_to_date_) return LinearSolver::fall_back();
  renew();
  return true;
}

}  // namespace lapwood
