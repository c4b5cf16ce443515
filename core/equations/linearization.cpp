#include "core/equations/linearization.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/algebra/vectors.hpp"
#include "core/support/stopwatch.hpp"

namespace lapwood {
namespace {

/// How much heat residual a residual of the flow stands for. A rough velocity shows that, or a smooth
/// pressure.
double weight_of_flow(System& system, const Operator& transport) {
  const Layout& flow = system.darcy().form().test;
  const bool has_velocity = flow.blocks() > 1;
  const auto without_pressure = [&](Vector vector) {
    if (has_velocity) std::ranges::fill(flow.mutable_block(vector, flow.blocks() - 1), 0.0);
    return vector;
  };
  Vector change = without_pressure(flow.noise(0));
  if (!has_velocity) {
    Vector load = system.buoyancy() * system.mass().form().trial.noise(0);
    system.darcy_solver().zero_fixed(load);
    system.darcy_solver().apply_preconditioner(load, change);
    load = system.buoyancy() * change;
    system.darcy_solver().zero_fixed(load);
    system.darcy_solver().apply_preconditioner(load, change);
  }
  const double heat = system.layout().norm(transport * change);
  const double force = flow.norm(without_pressure(system.darcy() * change));
  return heat > 0 && force > 0 ? heat / force : 1;
}

}  // namespace

Jacobian::Jacobian(System& system, const State& state, double mass_weight, std::optional<View> rate)
    : system_(&system),
      solver_(&system.heat_solver(state, mass_weight)),
      heat_(&system.heat_operator(state, mass_weight)),
      transport_(system.transport_operators(state, rate)),
      keeps_flow_(!system.darcy_solver().is_direct()),
      load_(system.darcy().form().test.size()),
      flow_(system.darcy().form().test.size()),
      carried_(state.temperature.size()) {
  if (keeps_flow_)
    flow_weight_ = std::max(std::abs(system.rayleigh()), 1.0) * weight_of_flow(system, *transport_[0]);
}

void Jacobian::add_direct_feedback(View change, MutableView product) const {
  if (transport_[1] != nullptr) add_scaled(product, system_->rayleigh(), *transport_[1] * change);
}

Vector Jacobian::feedback(View change, double tolerance) const {
  Vector product = *transport_[0] * system_->flow_change(change, tolerance);
  add_direct_feedback(change, product);
  system_->zero_fixed(product);
  return product;
}

void Jacobian::apply(View change, MutableView product) const {
  heat_->apply(change, product);
  system_->zero_fixed(product);
  add_scaled(product, 1, feedback(change));
}

/// Vectors hold the heat part, and then the flow part if that is kept.
void Jacobian::apply_preconditioned(View y, MutableView change, MutableView product, bool is_verified) {
  const MutableView heat_part = product.first(change.size());
  solver_->apply_preconditioner(y.first(change.size()), change);
  if (is_verified && !keeps_flow_) return apply(change, product);

  LinearSolver& darcy_solver = system_->darcy_solver();
  system_->buoyancy().apply(change, load_);
  darcy_solver.zero_fixed(load_);
  // Linearity lets Ra be left to the end: these are the load and the flow for Ra = 1.
  const double rayleigh = system_->rayleigh();
  if (keeps_flow_) add_scaled(load_, 1 / flow_weight_, y.subspan(change.size()));
  darcy_solver.apply_preconditioner(load_, flow_);
  heat_->apply(change, heat_part);
  transport_[0]->apply(flow_, carried_);
  add_scaled(heat_part, rayleigh, carried_);
  add_direct_feedback(change, heat_part);
  system_->zero_fixed(heat_part);
  if (!keeps_flow_) return;

  const MutableView flow_part = product.subspan(change.size());
  system_->darcy().apply(flow_, flow_part);
  darcy_solver.zero_fixed(flow_part);
  add_scaled(flow_part, -1, load_);
  scale(flow_part, flow_weight_);
  add_scaled(flow_part, 1, y.subspan(change.size()));
}

double Jacobian::solve(View right_side, MutableView solution, double reduction, const Border* border) {
  constexpr int max_iterations = 2000;
  const Stopwatch watch;
  const double darcy_before = system_->darcy_work().seconds;
  const std::size_t size = solution.size() + (keeps_flow_ ? flow_.size() : 0);
  Vector b(size + (border != nullptr ? 1 : 0));
  copy(right_side, b);
  system_->zero_fixed(b);
  if (border != nullptr) b.back() = border->right_side;

  const auto multiply = [&](View y, MutableView product, bool is_verified) {
    apply_preconditioned(y.first(size), solution, product.first(size), is_verified);
    if (border == nullptr) return;
    add_scaled(product.first(solution.size()), y.back(), border->column);
    product.back() = border->row(solution, y.back());
  };
  const Communicator& communicator = system_->layout().communicator();
  std::vector<Index> ghosts = system_->layout().ghosts();
  if (keeps_flow_)
    for (const Index ghost : system_->darcy().form().test.ghosts())
      ghosts.push_back(std::ssize(solution) + ghost);
  if (border != nullptr && !communicator.is_root()) ghosts.push_back(std::ssize(b) - 1);
  const auto norm = [&](View x) { return std::sqrt(communicator.sum(owned_dot(x, x, ghosts))); };
  Gmres<double>& gmres = system_->krylov_workspace(std::ssize(b), border != nullptr, ghosts);
  const double start = norm(b);
  Vector y(b.size()), work(b.size()), residual = b;
  std::fill(solution.begin(), solution.end(), 0.0);
  int iterations = 0;
  for (double left = start; !(left <= reduction * start);) {
    const auto map = [&](View x, MutableView product) { multiply(x, product, false); };
    const double aim = std::min(0.9 * reduction * start / left, 0.1);
    iterations += gmres.solve(map, residual, work, aim, max_iterations - iterations).iterations;
    add_scaled(y, 1, work);
    // This product checks the true residual, and leaves the solution behind.
    multiply(y, work, true);
    residual = combination(1, b, -1, work);
    const double before = std::exchange(left, norm(residual));
    if (!(left <= reduction * start) && (!(left < before / 2) || iterations >= max_iterations))
      throw StalledJacobian(
          fmt::format("the Jacobian solve failed: the true residual is {:.1e} of its start after {} "
                      "iterations, where {:.1e} was asked",
                      left / start, iterations, reduction));
  }
  system_->heat_work().add(iterations, watch.seconds() - (system_->darcy_work().seconds - darcy_before));
  return border != nullptr ? y.back() : 0;
}

}  // namespace lapwood
