#include "backends/tensor/scalar_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <numbers>
#include "core/algebra/vectors.hpp"
#include "core/support/threads.hpp"

namespace lapwood::tensor {
namespace {

/// Diffusion is a weak preconditioner at high Ra, but its iterations are cheap.
constexpr int max_iterations = 20000;

/// An iteration with a multigrid cycle costs three or four without. A pass takes some thirty with a cycle,
/// and hardly ever `most_with_cycle` unless the cycle fails to help.
constexpr int iterations_worth_a_cycle = 120, most_with_cycle = 250;

/// With a cycle, longer Krylov bases save no iteration, and take as long to orthogonalise as the cycle takes.
constexpr int restart_with_cycle = 20;

/// One pass in single precision can reduce the residual by about this factor.
constexpr double single_precision_reach = 3e-6;

/// Returns into how many equal segments it pays to cut the first axis, which is 1 unless its cells are equal.
Index segments_of(const Space& space) {
  // Shorter axes and segments gain nothing; both bounds were fitted by trial. A transform is cheapest when
  // the number of segments is near the square root of the number of nodes.
  constexpr Index fewest_nodes = 200;
  constexpr Index shortest_segment = 32;
  const Vector& vertices = space.mesh().axes[0];
  const Index cells = std::ssize(vertices) - 1;
  const auto is_near_one = [](double ratio) { return std::abs(ratio - 1) < same_number; };
  if (space.nodes_along(0) < fewest_nodes || space.mesh().extrusion.is_axisymmetric) return 1;
  for (Index cell = 0; cell < cells; ++cell)
    if (!is_near_one((vertices[cell + 1] - vertices[cell]) / (vertices[1] - vertices[0]))) return 1;
  Index segments = std::min(space.nodes_along(0) / shortest_segment,
                            static_cast<Index>(1.5 * std::sqrt(space.nodes_along(0))));
  while (cells % segments != 0) --segments;
  return segments;
}

bool is_axial_diffusion(const Term& term) { return term.role == Role::diffusion && term.test == term.trial; }

double mean_of(const Coefficient& coefficient) {
  if (coefficient.is_uniform()) return coefficient.constant;
  return coefficient.constant * local_mean(*std::get<PointValues>(coefficient.variation).values);
}

/// Returns the uniform sink that takes as much as the wells do. Without it their closed domain would have a
/// singular preconditioner.
double mean_of_inner_entries(const Form& form) {
  const Mesh& mesh = form.mesh();
  double sum = 0, volume = mesh.extrusion.at(mesh.axes[0].front() + side_of(mesh, 0) / 2);
  for (const MatrixEntry& entry : *form.wall_entries) sum += entry.side < 0 ? entry.value : 0;
  for (int axis = 0; axis < mesh.dimension; ++axis) volume *= side_of(mesh, axis);
  return std::max(sum, 0.0) / volume;
}

/// Returns the least and the greatest size of a coefficient.
Interval range_of(const Coefficient& coefficient, const Form& form) {
  const Coefficient values = at_points({coefficient}, form.points_per_axis)[0];
  const double size = std::abs(values.constant);
  if (values.is_uniform()) return {size, size};
  const Vector& table = *std::get<PointValues>(values.variation).values;
  return {size * std::max(std::ranges::min(table), 0.0), size * local_max_abs(table)};
}

/// Returns whether the convection, or the spread of the mass, is far beyond what the preconditioner has.
bool needs_cycle(const Form& form) {
  // A cycle costs three iterations without. It saves as many from about this Peclet number, or this contrast.
  constexpr double least_peclet_number = 30, least_contrast = 30;
  double speed = 0, diffusivity = infinity, least_mass = 0, most_mass = 0;
  for (const Term& term : form.terms) {
    const Interval range = range_of(term.coefficient, form);
    if (term.role == Role::convection) speed = std::max(speed, range.upper);
    if (is_axial_diffusion(term)) diffusivity = std::min(diffusivity, range.lower);
    if (!term.is_storage_or_reaction()) continue;
    least_mass += range.lower;
    most_mass += range.upper;
  }
  const double height = side_of(form.mesh(), form.mesh().dimension - 1);
  const double stiffness = least_mass + diffusivity * std::pow(std::numbers::pi / height, 2);
  return speed > least_peclet_number * (diffusivity / height + std::sqrt(least_mass * diffusivity)) ||
         most_mass > least_contrast * stiffness;
}

/// Returns the form less the preconditioner, which has each mass's mean and the diffusion along the axes.
Form remainder_of(Form form) {
  for (const Term& term : std::exchange(form.terms, {})) {
    const bool is_mass = term.is_storage_or_reaction();
    if (is_axial_diffusion(term) || (is_mass && term.coefficient.is_uniform())) continue;
    form.terms.push_back(term);
    if (is_mass) form.terms.push_back({term.role, {}, {}, {-mean_of(term.coefficient)}});
  }
  return form;
}

template <class From, class To>
void convert(std::span<const From> from, double factor, std::span<To> to) {
  for_each_entry(std::ssize(from), [=](Index i) { to[i] = static_cast<To>(factor * from[i]); });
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
  // The modes are split into two tasks if those fill the registers, and no task outgrows the cache.
  constexpr Index fewest_lines = 48, most_lines = 256;
  parallel_ranges(modes, std::clamp<Index>(modes / 2, fewest_lines, most_lines), [&](Index begin, Index end) {
    vertical_->solve({&work_[axes - 1][begin], modes, end - begin}, begin);
  });
  for (Index axis = axes - 1; axis >= 0; --axis)
    transforms_[axis].to_nodes(shape_, work_[axis].data(), axis == 0 ? out : work_[axis - 1].data());
}

void ScalarSolver::diagonalise() {
  const Form& form = matrix().form();
  const Space& space = *form.test.space(0);
  const int vertical = form.mesh().dimension - 1;
  sides_ = fixed_sides(form.test, 0, system().fixed);
  is_exact_ = sides_.is_exact && form.wall_entries->empty();
  std::vector<SeparatedCoefficient> zeta;
  for (int axis = 0; axis <= vertical; ++axis) {
    const Coefficient& along = diffusivities_[axis];
    zeta.push_back(
        axis > 0 && along == diffusivities_[0]
            ? zeta[0]
            : separate(along.constant != 0 ? along : Coefficient{1}, form.mesh(), form.points_per_axis));
    is_exact_ &= zeta[axis].is_layered;
  }
  const auto transfer = side_transfer(form);
  const auto mass = [&](int axis, View weight) {
    return LineMatrix({space, false}, {space, false}, axis, form.points_per_axis, weight);
  };
  const auto stiffness = [&](int axis) {
    LineMatrix line({space, true}, {space, true}, axis, form.points_per_axis, zeta[axis].factors[axis]);
    // A horizontal axis's matrix is multiplied by the vertical factor, which its walls must make up for.
    const double size = axis == vertical ? 1 : local_mean(zeta[axis].factors[vertical]);
    for (const int end : {0, 1}) line.add_to_end(end, transfer[axis][end] / size);
    return line;
  };

  horizontal_.clear();
  eigenvalues_.clear();
  vertical_ = {mass(vertical, {}), stiffness(vertical)};
  for (int axis = 0; axis < vertical; ++axis) {
    const bool repeats = zeta[0].is_layered && zeta[vertical].is_layered && form.wall_entries->empty();
    auto modes = find_modes(stiffness(axis).dense(), mass(axis, zeta[vertical].factors[axis]).dense(),
                            sides_.along[axis],
                            axis > 0  ? 0
                            : repeats ? segments_of(space)
                                      : 1);
    if (!modes) fail("the mass matrix is singular");
    // A wall of mixed type counts as free here, but the constant mode must not be left without stiffness.
    if (!sides_.is_exact) modes->eigenvalues[0] += std::pow(side_of(form.mesh(), axis), -2);
    // The wells' sink follows the permeability of the beds, as the stiffness of a horizontal mode does.
    if (axis == 0 && diffusivities_[0].constant != 0)
      modes->eigenvalues[0] += mean_of_inner_entries(form) / mean_of(diffusivities_[0]);
    for (Vector& earlier : eigenvalues_) earlier = kronecker_sum(earlier, Vector(modes->size));
    eigenvalues_.push_back(kronecker_sum(Vector(axis == 0 ? 1 : horizontal_[0].size), modes->eigenvalues));
    horizontal_.push_back(std::move(*modes));
    vertical_.push_back(mass(vertical, zeta[axis].factors[vertical]));
  }
  inverse_.emplace(shape_of(space), horizontal_);
  single_.reset();
}

template <class Real>
LineInverse<Real> ScalarSolver::vertical_inverse() const {
  const std::size_t modes = eigenvalues_[0].size();
  std::vector<typename LineInverse<Real>::Summand> sum{{vertical_.data(), Vector(modes, mass_weight_)}};
  if (diffusivities_[0].constant != 0) {
    sum.push_back({&vertical_[1], Vector(modes, 1.0)});
    for (std::size_t axis = 0; axis < eigenvalues_.size(); ++axis)
      sum.push_back({&vertical_[2 + axis], eigenvalues_[axis]});
  }
  return {sum, sides_.along[horizontal_.size()], system().has_null_space};
}

void ScalarSolver::set_up() {
  cycle_.reset();
  double mass_weight = 0;
  VectorCoefficient diffusivities;
  for (const Term& term : matrix().form().terms) {
    if (term.is_storage_or_reaction()) mass_weight += mean_of(term.coefficient);
    if (is_axial_diffusion(term)) diffusivities[term.test.derivative] = term.coefficient;
  }
  has_remainder_ = !remainder_of(matrix().form()).terms.empty();
  const bool is_new_medium = std::exchange(diffusivities_, diffusivities) != diffusivities || !inverse_;
  if (is_new_medium) diagonalise();
  if (is_new_medium || mass_weight != mass_weight_) {
    mass_weight_ = mass_weight;
    is_factorised_ = false;
    if (single_) single_->is_factorised = false;
  }
  if (single_) single_->has_current_remainder = false;
  if (system().is_costly && needs_cycle(matrix().form()))
    cycle_.emplace(matrix().form().test, system()).build(matrix().form());
}

void ScalarSolver::precondition(View residual, MutableView correction) {
  if (cycle_) return cycle_->apply(residual, correction);
  const Layout& layout = matrix().form().test;
  if (!std::exchange(is_factorised_, true)) inverse_->set_vertical(vertical_inverse<double>());
  inverse_->apply(counted_once(layout, residual, once_).data(), correction.data());
  layout.update_ghosts(correction);
  zero_fixed(correction);
}

/// Builds the single-precision parts on demand. Newton's method, which only preconditions, never needs them.
ScalarSolver::SinglePrecision& ScalarSolver::single_precision() {
  const Form& form = matrix().form();
  const Space& space = *form.test.space(0);
  if (!single_) {
    const std::vector<float> zeros(space.size());
    single_.emplace(SinglePrecision{{shape_of(space), horizontal_},
                                    FormKernel<float>(remainder_of(form)),
                                    {space.size(), {}, form.test.communicator()},
                                    zeros,
                                    zeros,
                                    zeros});
  }
  if (!std::exchange(single_->is_factorised, true)) single_->inverse.set_vertical(vertical_inverse<float>());
  if (!std::exchange(single_->has_current_remainder, true)) single_->remainder.update(remainder_of(form));
  return *single_;
}

void ScalarSolver::solve_in_single_precision(View residual, MutableView correction) {
  const Layout& layout = matrix().form().test;
  SinglePrecision& single = single_precision();
  // The residual is normalised, because single precision has a narrow range.
  const double size = std::max(layout.norm(residual), std::numeric_limits<double>::min());
  convert<double, float>(residual, 1 / size, single.right_side);
  for (const Index ghost : layout.space(0)->ownership().ghosts) single.right_side[ghost] = 0;
  single.inverse.apply(single.right_side.data(), single.solution.data());
  convert<float, double>(single.solution, size, correction);
  layout.update_ghosts(correction);
  zero_fixed(correction);
}

int ScalarSolver::correct_with_cycle(View residual, MutableView correction, double reduction) {
  single_.reset();
  if (!cycle_) cycle_.emplace(matrix().form().test, system()).build(matrix().form());
  const int iterations =
      correct_by_gmres(residual, correction, reduction, most_with_cycle, restart_with_cycle);
  if (iterations < most_with_cycle) return iterations;
  fall_back();
  return iterations + correct(residual, correction, reduction);
}

/// On a mesh too coarse for the flow, the upwinded low-order matrix of the cycle is far from the true one,
/// and GMRES with short restarts stagnates. Single precision fails where the condition number exceeds its
/// seven digits, as it does in a thin, permeable bed.
bool ScalarSolver::fall_back() {
  cycle_.reset();
  const Reserve next = reserve_ == Reserve::in_use ? Reserve::spent : Reserve::double_precision;
  return std::exchange(reserve_, next) != next;
}

int ScalarSolver::correct(View residual, MutableView correction, double reduction) {
  const bool needs_double = reserve_ == Reserve::double_precision;
  if (is_exact_ && !has_remainder_) {
    reduction >= single_precision_reach && !needs_double ? solve_in_single_precision(residual, correction)
                                                         : precondition(residual, correction);
    return 1;
  }
  if (reserve_ == Reserve::in_use || cycle_) return correct_with_cycle(residual, correction, reduction);
  if (!is_exact_ || needs_double || matrix().form().test.space(0)->ownership().is_shared())
    return correct_by_gmres(residual, correction, reduction, max_iterations);
  SinglePrecision& single = single_precision();
  const auto map = [&](std::span<const float> y, std::span<float> product) {
    single.inverse.apply(y.data(), single.preconditioned.data());
    single.remainder.apply(single.preconditioned, product, y);
    for (const Index index : system().fixed) product[index] = 0;
  };
  const double size = matrix().form().test.norm(residual);
  convert<double, float>(residual, 1 / size, single.right_side);
  // Two equal passes are cheaper than a full one and a short one.
  const double passes = std::ceil(std::log(reduction) / std::log(single_precision_reach));
  const KrylovResult result =
      single.gmres.solve(map, single.right_side, single.solution, std::pow(reduction, 1 / passes),
                         reserve_ == Reserve::unused ? iterations_worth_a_cycle : max_iterations);
  if (reserve_ == Reserve::unused && result.iterations == iterations_worth_a_cycle) {
    reserve_ = Reserve::in_use;
    return result.iterations + correct(residual, correction, reduction);
  }
  convert<float, double>(single.solution, size, correction);
  precondition(correction, correction);
  return result.iterations;
}

}  // namespace lapwood::tensor
