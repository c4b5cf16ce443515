#include "backends/tensor/darcy_solver.hpp"

#include <algorithm>
#include <cmath>

#include "backends/tensor/separation.hpp"
#include "core/algebra/vectors.hpp"
#include "core/support/threads.hpp"

namespace lapwood::tensor {
namespace {

/// Moves the size of each component's resistivity into the factor along its own axis. Returns whether the
/// components across each axis then have the same factor along it, as a single C for that axis needs.
bool share_factors_across(std::vector<SeparatedCoefficient>& resistivities) {
  const std::size_t dimension = resistivities.size();
  for (std::size_t component = 0; component < dimension; ++component) {
    std::vector<Vector>& factors = resistivities[component].factors;
    const double size = factors.back()[0];
    scale(factors.back(), 1 / size);
    scale(factors[component], size);
  }
  for (std::size_t axis = 0; axis < dimension && dimension == 3; ++axis)
    if (!std::ranges::equal(resistivities[(axis + 1) % 3].factors[axis],
                            resistivities[(axis + 2) % 3].factors[axis],
                            [](double a, double b) { return std::abs(a - b) < same_number * a; }))
      return false;
  return true;
}

}  // namespace

void DarcySolver::Line::lift(Panel<const double> pressure, Panel<double> velocity) const {
  from_pressure.multiply(pressure, velocity);
  mass_inverse.solve(velocity);
}

Vector DarcySolver::Line::schur_factor() const {
  const Index size = to_pressure.rows();
  Vector lifted = from_pressure.dense();
  Vector product(size * size);
  mass_inverse.solve({lifted.data(), size, size});
  // The inverse decays exponentially, into subnormal numbers that would slow LAPACK to a crawl.
  constexpr double far_below_round_off = 1e-40;
  const double negligible = far_below_round_off * local_max_abs(lifted);
  std::replace_if(
      lifted.begin(), lifted.end(), [&](double entry) { return std::abs(entry) < negligible; }, 0.0);
  to_pressure.multiply({lifted.data(), size, size}, {product.data(), size, size});
  return product;
}

void DarcySolver::set_up() {
  const Form& form = matrix().form();
  const Layout& layout = form.test;
  dimension_ = form.mesh().dimension;
  const Space& velocity = *layout.space(0);
  const Space& pressure = *layout.space(dimension_);
  velocity_shape_ = shape_of(velocity);
  pressure_shape_ = shape_of(pressure);
  const int points = form.points_per_axis;

  std::vector<SeparatedCoefficient> resistivities;
  is_exact_ = true;
  for (const Term& term : form.terms) {
    if (term.role == Role::constraint || term.coefficient.constant == 0) continue;
    const bool is_own_drag = term.role == Role::drag && term.test == term.trial;
    if (is_own_drag) resistivities.push_back(separate(term.coefficient, form.mesh(), points));
    is_exact_ &= is_own_drag && resistivities.back().is_exact;
  }
  is_exact_ &= share_factors_across(resistivities);
  lines_.assign(dimension_, {});
  for (int component = 0; component < dimension_; ++component) {
    const FixedSides sides = fixed_sides(layout, component, system().fixed);
    is_exact_ &= sides.is_exact;
    for (int axis = 0; axis < dimension_; ++axis) {
      const LineMatrix line_mass({velocity, false}, {velocity, false}, axis, points,
                                 resistivities[component].factors[axis]);
      const LineMatrix::Side flow{velocity, axis == component, true};
      lines_[component].push_back({LineInverse<double>({{&line_mass, {1.0}}}, sides.along[axis]),
                                   LineMatrix({pressure, false}, flow, axis, points),
                                   LineMatrix(flow, {pressure, false}, axis, points)});
    }
  }
  diagonalise();
  for (auto& array : work_) array.resize(velocity.size());
}

void DarcySolver::diagonalise() {
  std::vector<std::optional<AxisModes>> modes(dimension_);
  parallel_for(dimension_, [&](Index axis) {
    modes[axis] =
        find_modes(lines_[axis][axis].schur_factor(), lines_[(axis + 1) % dimension_][axis].schur_factor(),
                   {.are_joined = matrix().form().mesh().placement.periodic[axis]}, axis == 0 ? 1 : 0);
  });
  transforms_.clear();
  inverse_eigenvalues_ = {0};
  for (int axis = 0; axis < dimension_; ++axis) {
    if (!modes[axis]) fail("the system is singular\n  remedy: put at least two cells between no-slip walls");
    transforms_.emplace_back(*modes[axis], axis);
    inverse_eigenvalues_ = kronecker_sum(inverse_eigenvalues_, modes[axis]->eigenvalues);
  }
  for (double& entry : inverse_eigenvalues_) entry = 1 / entry;
  // The first mode is the constant.
  if (system().has_null_space) inverse_eigenvalues_[0] = 0;
}

void DarcySolver::solve_schur(double* pressure) {
  double* from = pressure;
  double* to = work_[0].data();
  for (const auto& transform : transforms_) {
    transform.to_modes(pressure_shape_, from, to);
    std::swap(from, to);
  }
  for_each_entry(size_of(pressure_shape_), [&](Index i) { from[i] *= inverse_eigenvalues_[i]; });
  for (const auto& transform : transforms_) {
    transform.to_nodes(pressure_shape_, from, to);
    std::swap(from, to);
  }
}

/// With G for the divergence the system is  M u - G^T p = f,  -G u = g.  So for t = M^-1 f,
///   G M^-1 G^T (-p) = G t + g,     u = t - M^-1 G^T (-p).
void DarcySolver::precondition(View residual, MutableView correction) {
  const Layout& layout = matrix().form().test;
  residual = counted_once(layout, residual, once_);
  const MutableView pressure = layout.mutable_block(correction, dimension_);
  copy(layout.block(residual, dimension_), pressure);
  for (int component = 0; component < dimension_; ++component) {
    const View force = layout.block(residual, component);
    const MutableView velocity = layout.mutable_block(correction, component);
    // Buoyancy alone leaves all but one component without a force.
    if (is_zero(force)) {
      std::fill(velocity.begin(), velocity.end(), 0.0);
      continue;
    }
    for (int axis = 0; axis < dimension_; ++axis)
      for_each_panel(velocity_shape_, axis, axis == 0 ? force.data() : velocity.data(), velocity_shape_[axis],
                     velocity.data(), [&](Panel<const double> in, Panel<double> out) {
                       for (Index i = 0; i < velocity_shape_[axis] && in.data != out.data; ++i)
                         std::copy_n(in.row(i), in.width, out.row(i));
                       lines_[component][axis].mass_inverse.solve(out);
                     });
    Shape shape = velocity_shape_;
    const double* from = velocity.data();
    for (int axis = dimension_ - 1; axis >= 0; --axis) {
      for_each_panel(shape, axis, from, pressure_shape_[axis], work_[axis % 2].data(),
                     [&](auto in, auto out) { lines_[component][axis].to_pressure.multiply(in, out); });
      shape[axis] = pressure_shape_[axis];
      from = work_[axis % 2].data();
    }
    add_scaled(pressure, 1, {from, pressure.size()});
  }

  solve_schur(pressure.data());

  for (int component = 0; component < dimension_; ++component) {
    Shape shape = pressure_shape_;
    const double* from = pressure.data();
    for (int axis = 0; axis < dimension_; ++axis) {
      for_each_panel(shape, axis, from, velocity_shape_[axis], work_[axis % 2].data(),
                     [&](auto in, auto out) { lines_[component][axis].lift(in, out); });
      shape[axis] = velocity_shape_[axis];
      from = work_[axis % 2].data();
    }
    const MutableView velocity = layout.mutable_block(correction, component);
    add_scaled(velocity, -1, {from, velocity.size()});
  }
  scale(pressure, -1);
  layout.update_ghosts(correction);
  if (!is_exact_) zero_fixed(correction);
}

}  // namespace lapwood::tensor
