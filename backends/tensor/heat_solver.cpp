#include "backends/tensor/heat_solver.hpp"

#include <algorithm>
#include <cmath>

#include "core/algebra/vectors.hpp"
#include "core/support/threads.hpp"

namespace lapwood::tensor {
namespace {

constexpr int max_iterations = 20000;

/// Single precision is good for about this much of a reduction in one go.
constexpr double single_precision_reach = 3e-6;

/// Into how many equal segments it pays to cut the first axis. One, unless its cells and its medium are
/// uniform.
Index segments_of(const Space& space, const Vector& medium) {
  constexpr Index fewest_nodes = 200;
  constexpr Index shortest_segment = 32;
  const Vector& vertices = space.mesh().axes[0];
  const Index cells = std::ssize(vertices) - 1;
  const auto is_near_one = [](double ratio) { return std::abs(ratio - 1) < 1e-11; };
  if (space.nodes_along(0) < fewest_nodes || !std::all_of(medium.begin(), medium.end(), is_near_one))
    return 1;
  for (Index cell = 0; cell < cells; ++cell)
    if (!is_near_one((vertices[cell + 1] - vertices[cell]) / vertices[1])) return 1;
  Index segments = std::min(space.nodes_along(0) / shortest_segment,
                            static_cast<Index>(1.5 * std::sqrt(space.nodes_along(0))));
  while (cells % segments != 0) --segments;
  return segments;
}

Form convection_of(Form form) {
  std::erase_if(form.terms, [](const Term& term) { return term.is_mass() || term.is_diffusion(); });
  return form;
}

template <class From, class To>
void convert(std::span<const From> from, double factor, std::span<To> to) {
  parallel_ranges(std::ssize(from), vector_grain, [=](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) to[i] = static_cast<To>(factor * from[i]);
  });
}

}  // namespace

template <class Real>
DiffusionInverse<Real>::DiffusionInverse(const Shape& shape, const std::vector<AxisModes>& horizontal)
    : shape_(shape) {
  for (int axis = 0; axis < std::ssize(horizontal); ++axis) {
    transforms_.emplace_back(horizontal[axis], axis);
    work_[axis].resize(size_of(shape));
  }
}

template <class Real>
void DiffusionInverse<Real>::apply(const Real* in, Real* out) {
  const Index axes = std::ssize(transforms_);
  for (Index axis = 0; axis < axes; ++axis)
    transforms_[axis].to_modes(shape_, axis == 0 ? in : work_[axis - 1].data(), work_[axis].data());
  const Index modes = size_of(shape_) / shape_[axes];
  parallel_ranges(modes, std::clamp<Index>(modes / 2, 48, 256), [&](Index begin, Index end) {
    vertical_->solve({&work_[axes - 1][begin], modes, end - begin}, begin);
  });
  for (Index axis = axes - 1; axis >= 0; --axis)
    transforms_[axis].to_nodes(shape_, work_[axis].data(), axis == 0 ? out : work_[axis - 1].data());
}

void HeatSolver::diagonalise(const Coefficient& diffusivity) {
  const Form& form = matrix().form();
  const Space& space = *form.test.space(0);
  const int vertical = form.mesh().dimension() - 1;
  const SeparatedCoefficient zeta = separate(diffusivity, form.mesh(), form.points_per_axis);
  sides_ = fixed_sides(form.test, 0, system().fixed);
  is_exact_ = zeta.is_layered && sides_.is_exact;
  const auto line_matrix = [&](int axis, bool is_stiffness, View weight) {
    return LineMatrix({space, is_stiffness}, {space, is_stiffness}, axis, form.points_per_axis, weight);
  };

  horizontal_.clear();
  eigenvalues_ = {0};
  for (int axis = 0; axis < vertical; ++axis) {
    auto modes = find_modes(line_matrix(axis, true, zeta.factors[axis]).dense(),
                            line_matrix(axis, false, zeta.factors[axis]).dense(), sides_.along[axis],
                            axis == 0 ? segments_of(space, zeta.factors[0]) : 0);
    if (!modes) fail("the mass matrix is singular");
    // A wall of mixed type counts as free here. The constant mode must not then be left without any
    // stiffness.
    if (!sides_.is_exact) modes->eigenvalues[0] += std::pow(form.mesh().axes[axis].back(), -2);
    eigenvalues_ = kronecker_sum(eigenvalues_, modes->eigenvalues);
    horizontal_.push_back(std::move(*modes));
  }
  vertical_ = {line_matrix(vertical, false, {}), line_matrix(vertical, false, zeta.factors[vertical]),
               line_matrix(vertical, true, zeta.factors[vertical])};
  inverse_.emplace(shape_of(space), horizontal_);
  single_.reset();
}

template <class Real>
LineInverse<Real> HeatSolver::vertical_inverse() const {
  const std::size_t modes = eigenvalues_.size();
  const double diffuses = diffusivity_.constant != 0 ? 1 : 0;
  return {{{vertical_.data(), Vector(modes, mass_weight_)},
           {&vertical_[1], combination(diffuses, eigenvalues_, 0, eigenvalues_)},
           {&vertical_[2], Vector(modes, diffuses)}},
          sides_.along[horizontal_.size()]};
}

void HeatSolver::set_up() {
  double mass_weight = 0;
  Coefficient diffusivity{0};
  for (const Term& term : matrix().form().terms) {
    if (term.is_mass()) mass_weight += term.coefficient.constant;
    if (term.is_diffusion()) diffusivity = term.coefficient;
  }
  const bool is_new_medium = !inverse_ || !(diffusivity == diffusivity_);
  if (is_new_medium) diagonalise(diffusivity.constant != 0 ? diffusivity : Coefficient{1});
  diffusivity_ = diffusivity;
  if (is_new_medium || mass_weight != mass_weight_) {
    mass_weight_ = mass_weight;
    inverse_->set_vertical(vertical_inverse<double>());
    if (single_) single_->is_factorised = false;
  }
  if (single_) single_->has_velocity = false;
}

void HeatSolver::precondition(View residual, MutableView correction) {
  inverse_->apply(residual.data(), correction.data());
  zero_fixed(correction);
}

/// Built only when it is used, which it is not when Newton's method asks for the preconditioner alone.
HeatSolver::SinglePrecision& HeatSolver::single_precision() {
  const Form& form = matrix().form();
  const Space& space = *form.test.space(0);
  if (!single_) {
    const std::vector<float> zeros(space.size());
    single_.emplace(SinglePrecision{
        {shape_of(space), horizontal_},
        FormKernel<float>(convection_of(form)),
        {space.ownership(), form.test.communicator(), affordable_restart(space.size(), sizeof(float))},
        zeros,
        zeros,
        zeros});
  }
  if (!std::exchange(single_->is_factorised, true)) single_->inverse.set_vertical(vertical_inverse<float>());
  if (!std::exchange(single_->has_velocity, true)) single_->convection.update(convection_of(form));
  return *single_;
}

int HeatSolver::correct(View residual, MutableView correction, double reduction) {
  if (!is_exact_) return correct_by_gmres(residual, correction, reduction, max_iterations);
  SinglePrecision& single = single_precision();
  const auto map = [&](std::span<const float> y, std::span<float> product) {
    single.inverse.apply(y.data(), single.preconditioned.data());
    single.convection.apply(single.preconditioned, product, y);
    for (const Index index : system().fixed) product[index] = 0;
  };
  const double size = matrix().form().test.norm(residual);
  convert<double, float>(residual, 1 / size, single.right_side);
  // Two equal passes are cheaper than a full one and a short one.
  const double passes = std::ceil(std::log(reduction) / std::log(single_precision_reach));
  const KrylovResult result = single.gmres.solve(map, single.right_side, single.solution,
                                                 std::pow(reduction, 1 / passes), max_iterations);
  convert<float, double>(single.solution, size, correction);
  precondition(correction, correction);
  return result.iterations;
}

}  // namespace lapwood::tensor
