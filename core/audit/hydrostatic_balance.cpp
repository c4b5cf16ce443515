// The part of a buoyancy that varies faster than the discrete pressure can is not balanced by it, and rises
// with no return flow to slow it. Top-heavy fluid therefore overturns too early, by a share that grows with
// the length of the cells beside the width of a convection cell. Taylor-Hood's pressure is a degree lower
// than the scalars, and suffers along every axis. The pressure formulation suffers only along gravity, where
// the pressure's derivative is a degree lower.
#include "core/audit/hydrostatic_balance.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/audit/means.hpp"
#include "core/audit/survey.hpp"
#include "core/model/interval.hpp"
#include "core/physics/data.hpp"
#include "core/physics/make_model.hpp"

namespace lapwood {
namespace {

/// Returns the length of a cell, over the width of a convection cell, at which Taylor-Hood of this degree
/// puts the onset of a uniform layer half a per cent too low. The figures were measured on boxes and on
/// triangles.
double longest_sound_cell(int degree) {
  constexpr std::array from_degree_2{0.27, 0.57, 1.0, 1.6, 2.1, 2.7, 3.3};
  // An error estimate solves at higher degrees still, for which the last figure is safe.
  return from_degree_2[std::min<std::size_t>(degree - 2, from_degree_2.size() - 1)];
}

/// Returns bounds on an expression over the whole domain and all times.
Interval range_of(const Expression& expression, const Domain& domain) {
  constexpr Interval any{0, 1e9};
  return Enclosure(expression)({domain.along(0), domain.along(1), domain.along(2), any, any});
}

/// Returns a bound on the range of the scalar: that of its walls and its start, and what its fluxes and its
/// source would add by conduction.
double contrast_of(const Scalar& scalar, const Domain& domain, double height, double diffusivity) {
  const auto size_of = [&](const Expression& datum) {
    const Interval range = range_of(datum, domain);
    return std::max(-range.lower, range.upper);
  };
  // A start from another run's field is taken to span the scale of the case.
  double contrast = (scalar.start.stored ? 1 : 0) + size_of(scalar.source) * height * height / diffusivity;
  Vector values;
  const auto add = [&](const Expression& value) {
    const Interval range = range_of(value, domain);
    values.insert(values.end(), {range.lower, range.upper});
  };
  if (scalar.start.formula) add(*scalar.start.formula);
  for (const ScalarCondition& wall : scalar.walls)
    if (wall.is_neumann())
      contrast += size_of(wall.value) * height / diffusivity;
    else
      add(wall.value);
  return contrast + (values.empty() ? 0 : std::ranges::max(values) - std::ranges::min(values));
}

/// Returns a bound on the Rayleigh number of a layer of this thickness, in the domain's mean gradient.
double rayleigh_number_of(const Problem& problem, double thickness, double height) {
  const int dimension = problem.dimension();
  const auto least = [&](const Expression& property) {
    return std::max(range_of(property, problem.domain).lower, std::numeric_limits<double>::epsilon());
  };
  const Model model = make_model(problem);
  // Nothing bounds the range of scalars that drive each other.
  if ((model.has_coupled_scalars && problem.equivalent_rayleigh() > 0) || !problem.flow.buoyancy.is_zero())
    return infinity;
  const double drag =
      least(problem.at_typical_state(problem.flow.resistivity[dimension - 1][dimension - 1] +
                                     model.stress_coefficient() * std::pow(std::numbers::pi / thickness, 2)));
  double sum = 0;
  for (const Scalar& scalar : problem.scalars) {
    const double diffusivity = least(scalar.diffusivity[0][0]);
    if (scalar.buoyancy.value() != 0)
      sum += std::abs(scalar.buoyancy.value()) * contrast_of(scalar, problem.domain, height, diffusivity) /
             diffusivity;
  }
  return sum > 0 && model.flow_depends_on_scalars() ? infinity
                                                    : sum * thickness * thickness / (height * drag);
}

std::optional<int> axis_of_gravity(const Problem& problem) {
  for (int axis = 0; axis < problem.dimension(); ++axis)
    if (std::abs(problem.flow.gravity[axis]) == 1) return axis;
  return std::nullopt;
}

/// Tells whether there is just one buoyant scalar, driven only by uniform side walls. That stratifies the
/// fluid stably, so no mode grows.
bool is_never_top_heavy(const Problem& problem, int vertical) {
  const auto is_buoyant = [](const Scalar& scalar) { return scalar.buoyancy.value() != 0; };
  if (std::ranges::count_if(problem.scalars, is_buoyant) != 1) return false;
  const Scalar& scalar = *std::ranges::find_if(problem.scalars, is_buoyant);
  for (std::size_t index = 0; index < problem.walls.size(); ++index) {
    const WallSelection& where = problem.walls[index].selection;
    const ScalarCondition& wall = scalar.walls[index];
    const bool is_side =
        where.wall && !where.is_part && problem.domain.box.axis_of_wall(*where.wall) != vertical;
    if (!(is_side ? wall.value.is_constant() : wall.is_neumann() && wall.value.is_zero())) return false;
  }
  return problem.is_stirred_by_buoyancy_alone() && scalar.source.is_zero() && !scalar.start.stored &&
         scalar.start.formula.value_or(0).is_constant();
}

/// Returns the share of the height that convects, since convection keeps to the permeable rock. It is the
/// squared mean permeability over the mean of the square, and convection cells reach half as far again.
double convecting_share(const Problem& problem, int vertical) {
  constexpr int slices = 16;
  constexpr double reach = 1.5;
  const Expression permeability = 1 / resistance_of(problem)[vertical][vertical];
  if (!permeability.depends_on(vertical)) return 1;
  Cuts cuts;
  for (int axis = 0; axis < 3; ++axis)
    for (int cut = 0, count = axis == vertical ? slices : 1; cut <= count; ++cut)
      cuts[axis].push_back(problem.domain.lower()[axis] + problem.domain.size()[axis] * cut / count);
  const auto mean = [&](const Expression& value) { return means_over(value, cuts, gauss_rule(3)).plain; };
  return std::min(1.0, reach * std::pow(mean(permeability), 2) / mean(permeability * permeability));
}

/// Returns the aspect ratio of a convection cell in anisotropic rock. It is the fourth root of the anisotropy
/// of the diffusivity over that of the resistivity (Epherre 1975).
double width_over_height(const Problem& problem, int axis, int vertical) {
  const auto ratio = [&](const Medium& medium) {
    return medium[axis][axis] == medium[vertical][vertical]
               ? 1
               : sampled_geometric_mean(medium[axis][axis] / medium[vertical][vertical], problem.domain);
  };
  return std::pow(
      ratio(problem.at_typical_state(problem.scalars[0].diffusivity)) / ratio(resistance_of(problem)), 0.25);
}

}  // namespace

bool may_invent_convection(const Problem& problem, const Method& method, bool seeks_onset) {
  const Domain& domain = problem.domain;
  const bool is_taylor_hood = method.formulation == Formulation::taylor_hood;
  // A manufactured solution tells its own error.
  if (problem.exact || problem.scalars.empty()) return false;
  const std::optional<int> vertical = axis_of_gravity(problem);
  const double height = vertical ? domain.size()[*vertical] : domain.shortest_side();
  const auto can_convect = [&](double width, double cell) {
    // No layer convects below a Rayleigh number of about pi^2, and neither does a single cell of the mesh.
    constexpr double least_onset = 8;
    return seeks_onset || !(rayleigh_number_of(problem, std::max(width, cell), height) < least_onset);
  };
  const auto is_too_long = [&](double cell, double width) {
    return is_taylor_hood && cell > longest_sound_cell(method.degree) * width && can_convect(width, cell);
  };

  if (!domain.is_box()) {
    // Unstructured cells do not balance even a stable stratification, whose error acts over the width of a
    // convection cell at the case's own Rayleigh number.
    const double thickness = std::min(domain.shortest_side(), domain.scale * domain.file->thickness);
    const double rayleigh = seeks_onset ? 0 : rayleigh_number_of(problem, thickness, height);
    const double narrowing = std::isfinite(rayleigh) ? std::sqrt(rayleigh) / (2 * std::numbers::pi) : 1;
    return is_too_long(domain.longest_edge(), thickness) ||
           (is_taylor_hood && method.degree == 2 && !needs_whole_velocity(problem) &&
            narrowing * domain.longest_edge() > longest_sound_cell(2) * thickness && narrowing > 1);
  }
  if (vertical && !seeks_onset && is_never_top_heavy(problem, *vertical)) return false;
  const double depth = vertical ? height * convecting_share(problem, *vertical) : height;
  double widest = 0;
  for (int axis = 0; axis < domain.dimension(); ++axis) {
    const bool is_level = vertical && axis != *vertical;
    const double aspect = is_level ? width_over_height(problem, axis, *vertical) : 1;
    const double width = std::min(aspect * depth, domain.size()[axis]);
    // The first rolls in a thin slab turn in its wide direction, and have no waves across it.
    constexpr double thin = 0.25;
    const bool is_across_slab = seeks_onset && domain.dimension() == 3 && is_level &&
                                width < thin * aspect * depth &&
                                width < thin * domain.size()[3 - axis - *vertical];
    if (!is_across_slab && is_too_long(domain.box.longest_cell(axis), width)) return true;
    if (is_level) widest = std::max(widest, width / aspect);
  }
  // In a slender box, a scalar that alternates along gravity within each cell rises unopposed. That mode
  // overtakes the true one once a cell is higher than the box is wide, times the degree of the pressure.
  const double cell = vertical ? domain.box.longest_cell(*vertical) : 0;
  return cell > (is_taylor_hood ? method.degree - 1 : method.degree) * widest && can_convect(widest, cell);
}

}  // namespace lapwood
