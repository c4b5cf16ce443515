// No mesh of a site resolves a borehole, so the exchange with the rock is spread over a core of radius a
// round the screen. With s = (r/a)^2, the mobility k across the screen and the pressure p_w in the well, the
// volume
//   q = W (p_w - p),     W = 6 k (1 - s)^2/(a^2 R),     R = ln(a/r_w) + (3 s - 3 s^2/2 + s^3/3 - 11/6)/2
// enters the rock. R is the resistance between the borehole and r under the source (1 - s)^2. So outside the
// core a radial flow has exactly the pressure of the true well, whatever a is. Anisotropic rock stretches the
// core into an ellipse, and changes r_w as it does in Peaceman's well index (Peaceman 1983).
//
// The well has one pressure p_w at the top of its screen, and below that the weight of its column, whose
// buoyancy is the mean of that beside the screen. What enters the well from above and from the rock is mixed.
// Where a screen meets a fault, the same exchange feeds the fault directly.
#include "core/physics/wells.hpp"

#include <cmath>

#include "core/physics/data.hpp"
#include "core/physics/laws.hpp"

namespace lapwood {
namespace {

VectorExpression uniform_vector(const Point& point) { return {point[0], point[1], point[2]}; }

VectorExpression offset_from(const Point& point, int dimension) {
  VectorExpression offset;
  for (int axis = 0; axis < dimension; ++axis) offset[axis] = Expression::variable(axis) - point[axis];
  return offset;
}

/// This is the part of a tensor that acts across a screen.
struct CrossSection {
  Expression first, second, mixed;

  CrossSection(const Medium& tensor, const std::array<Point, 2>& axes) {
    const VectorExpression a = uniform_vector(axes[0]), b = uniform_vector(axes[1]);
    const bool is_isotropic =
        tensor.is_diagonal() && tensor[0][0] == tensor[1][1] && tensor[0][0] == tensor[2][2];
    first = is_isotropic ? tensor[0][0] : dot(a, tensor * a);
    second = is_isotropic ? first : dot(b, tensor * b);
    mixed = is_isotropic || axes[0] == axes[1] ? 0 : dot(a, tensor * b);
  }

  bool is_round() const { return first == second && mixed.is_zero(); }

  Expression geometric_mean() const {
    return is_round() ? first : Expression::apply(Operation::sqrt, {first * second - mixed * mixed});
  }

  /// Returns the entry over the geometric mean.
  Expression relative(const Expression& entry) const {
    return is_round() ? (entry.is_zero() ? 0 : 1) : entry / geometric_mean();
  }
};

/// This is the core of one segment, in the coordinates in which its rock is isotropic.
struct Core {
  CrossSection shape;
  Expression well_radius, radius;

  Core(const Problem& problem, const Well& well, const std::array<Point, 2>& axes)
      : shape(resistance_of(problem).inverse(problem.dimension()), axes),
        well_radius(well.radius / 2 *
                    Expression::apply(Operation::sqrt,
                                      {shape.relative(shape.first) + shape.relative(shape.second) + 2})),
        radius(max(well.core_radius, least_radii_in_core * well_radius)) {}
};

/// Returns W/k at a distance from the screen, of which the square is given.
Expression profile_of(const Expression& square, const Expression& radius, const Expression& well_radius) {
  const Expression s = min(square / (radius * radius), 1);
  const Expression resistance = Expression::apply(Operation::log, {radius / well_radius}) +
                                (s * (3 + s * (s / 3 - 1.5)) - 11.0 / 6) / 2;
  return 6 * (1 - s) * (1 - s) / (radius * radius * resistance);
}

/// Returns 1 between the ends of a segment, and 0 beyond them.
Expression beside(const Well& well, std::size_t segment, const VectorExpression& offset) {
  if (well.screen.size() == 1) return 1;
  const Point way = difference(well.screen[segment + 1], well.screen[segment]);
  const Expression share = dot(offset, uniform_vector(way)) / dot(way, way);
  return Expression::apply(Operation::less_equal, {0, share}) *
         Expression::apply(Operation::less, {share, 1});
}

Expression conductance_of(const Problem& problem, const Model& model, const Well& well, std::size_t segment) {
  const std::array axes = axes_across(well, segment, problem.domain);
  const Core core(problem, well, axes);
  const VectorExpression offset = offset_from(well.screen[segment], model.dimension);
  const Expression a = dot(offset, uniform_vector(axes[0])),
                   b = model.is_axisymmetric ? 0 : dot(offset, uniform_vector(axes[1]));
  const CrossSection& shape = core.shape;
  const Expression square = shape.relative(shape.second) * a * a - 2 * shape.relative(shape.mixed) * a * b +
                            shape.relative(shape.first) * b * b;
  const Expression profile =
      profile_of(square, core.radius, core.well_radius) * beside(well, segment, offset);
  return profile * CrossSection(model.mobility_at_rest(), axes).geometric_mean();
}

/// A screen that crosses a fault feeds it as it feeds a bed, though a slant draws the core out by the secant
/// of the angle. A screen that runs along a fault feeds it only if the borehole touches it.
Expression conductance_of(const Fault& fault, const Model& model, const Well& well, std::size_t segment) {
  const auto magnitude = [](const Expression& value) { return Expression::apply(Operation::abs, {value}); };
  const double radius = std::max(well.core_radius, least_radii_in_core * well.radius);
  const VectorExpression normal = model.normal();
  const VectorExpression offset = offset_from(well.screen[segment], model.dimension);
  VectorExpression across = offset;
  Expression cosine, crosses;
  if (well.screen.size() > 1) {
    const Point way = difference(well.screen[segment + 1], well.screen[segment]);
    const VectorExpression along = uniform_vector(scaled(way, 1 / length(way)));
    across = offset - dot(offset, along) * along;
    cosine = magnitude(dot(normal, along));
    crosses = Expression::apply(Operation::less, {radius / length(way), cosine});
  }
  const Expression touches =
      Expression::apply(Operation::less, {magnitude(dot(across, normal)), well.radius + fault.thickness / 2});
  return fault.thickness * fault.mobility * (crosses * cosine + (1 - crosses) * touches) *
         profile_of(dot(across, across), radius, well.radius) * beside(well, segment, offset);
}

/// Gives a part of a well the terms of what passes between the well and the rock. Its last unknowns are the
/// mixtures.
void add_exchange(const Problem& problem, const Model& model, const Expression& conductance, Feature& part) {
  const Well::Control control = problem.wells[part.well.value()].control;
  const Expression volume = conductance * (part.pressure - Symbol::pressure()), mass = model.density * volume;
  part.fluid_source = mass;
  if (control != Well::Control::pressure)
    part.unknowns[0].integrand = control == Well::Control::rate ? volume : mass;
  part.unknowns[1].integrand = -mass;
  for (std::size_t index = 0;
       LumpedUnknown & mixing : std::span(part.unknowns).last(problem.scalars.size())) {
    const Expression excess = Expression(mixing.symbol) - model.balances[index].carried;
    mixing.integrand = max(-mass, 0) * excess;
    Balance& balance = part.balances.emplace_back();
    if (problem.scalars[index++].is_advected) balance.source = max(mass, 0) * excess;
    balance.carried = mixing.symbol;
  }
}

}  // namespace

std::array<Point, 2> axes_across(const Well& well, std::size_t segment, const Domain& domain) {
  if (domain.dimension() == 2)
    return {Point{1, 0, 0}, domain.extrusion.is_axisymmetric ? Point{1, 0, 0} : Point{0, 1, 0}};
  const auto unit = [](const Point& vector) { return scaled(vector, 1 / length(vector)); };
  const Point along = unit(difference(well.screen[segment + 1], well.screen[segment]));
  const Point level = along[0] == 0 && along[1] == 0 ? Point{1, 0, 0} : unit(cross(along, {0, 0, 1}));
  return {level, cross(level, along)};
}

std::array<double, 2> reach_of_core(const Problem& problem, const Well& well, std::size_t segment, int zone) {
  const Core core(problem, well, axes_across(well, segment, problem.domain));
  const Point middle =
      point_between(well.screen[segment], well.screen[std::min(segment + 1, well.screen.size() - 1)], 0.5);
  const auto reach = [&](const Expression& entry) {
    return (core.radius * Expression::apply(Operation::sqrt, {core.shape.relative(entry)}))
        .evaluate({&middle, 1}, 0, {&zone, 1})[0];
  };
  return {reach(core.shape.first), reach(core.shape.second)};
}

void add_well(const Problem& problem, std::size_t index, Model& model) {
  // In a well at rest nothing decides the mixture, but for an exchange driven by this trace of pressure.
  constexpr double trace = 1e-9;

  const Well& well = problem.wells[index];
  Expression conductance;
  for (std::size_t segment = 0; segment < well.segments(); ++segment)
    conductance = conductance + conductance_of(problem, model, well, segment);

  Feature core{.weight = problem.at_typical_state(conductance), .well = index};
  const auto add_unknown = [&](LumpedUnknown::Kind kind) -> Expression {
    return core.unknowns.emplace_back(LumpedUnknown{Symbol::lumped(model.lumped_count++), kind}).symbol;
  };
  const Expression top_pressure = add_unknown(LumpedUnknown::Kind::pressure),
                   mass_rate = add_unknown(LumpedUnknown::Kind::other);
  core.pressure = top_pressure;
  if (!problem.domain.is_plan_view && !problem.scalars.empty()) {
    const VectorExpression down = uniform_vector(problem.flow.gravity);
    const Expression mean_weight = add_unknown(LumpedUnknown::Kind::other);
    core.unknowns.back().integrand = core.weight * (mean_weight - dot(down, model.momentum.force));
    core.pressure = top_pressure + mean_weight * dot(down, offset_from(well.screen[0], model.dimension));
  }
  for (std::size_t scalar = 0; scalar < problem.scalars.size(); ++scalar)
    add_unknown(LumpedUnknown::Kind::passive);
  add_exchange(problem, model, conductance, core);

  const bool has_pressure = well.control == Well::Control::pressure;
  if (has_pressure)
    core.unknowns[0].integrand = core.weight * (top_pressure - well.value);
  else
    core.unknowns[0].uniform = -well.value;
  core.unknowns[1].uniform = mass_rate;

  // A well that is shut has a mass rate of round-off, which must bring nothing.
  const Expression injects = has_pressure ? 1 : Expression::apply(Operation::less, {0, well.value});
  for (int scalar = 0; LumpedUnknown & mixing : std::span(core.unknowns).last(problem.scalars.size())) {
    const Expression mixture = mixing.symbol;
    mixing.integrand = mixing.integrand + trace * core.weight * (mixture - model.balances[scalar].carried);
    if (const auto& injected = well.injected[scalar])
      mixing.uniform =
          injects * max(mass_rate, 0) * (mixture - model.carried_at(scalar, *injected, top_pressure));
    ++scalar;
  }
  model.features.push_back(std::move(core));
}

void add_junction(const Problem& problem, std::size_t index, const Fault& fault, Model& model) {
  const Well& well = problem.wells[index];
  Expression conductance;
  for (std::size_t segment = 0; segment < well.segments(); ++segment)
    conductance = conductance + conductance_of(fault, model, well, segment);

  const Feature& core = model.features[index];
  Feature junction{.groups = fault.groups, .pressure = core.pressure, .well = index};
  for (const LumpedUnknown& unknown : core.unknowns)
    junction.unknowns.push_back({unknown.symbol, unknown.kind});
  add_exchange(problem, model, conductance, junction);
  model.features.push_back(std::move(junction));
}

}  // namespace lapwood
