#include "core/audit/jumps.hpp"

#include "core/discretization/meshing.hpp"
#include "core/model/breakpoints.hpp"
#include "core/physics/data.hpp"

namespace lapwood {
namespace {

/// Adds the smooth pieces of the set on which an expression has a value. A cut finds no corner of that set,
/// nor both sides of a thin bed, unless it has them one by one.
void add_level_set(const Expression& expression, double level, std::vector<Expression>& switches) {
  using enum Operation;
  if (!expression.depends_on_position()) return;
  const Operation operation = expression.operation();
  if (operation == min || operation == max ||
      (level == 0 && (operation == multiply || operation == divide))) {
    for (const Expression& argument : expression.arguments()) add_level_set(argument, level, switches);
  } else if (operation == abs) {
    for (const double side : {level, -level}) add_level_set(expression.arguments()[0], side, switches);
  } else if (!expression.may_jump()) {
    switches.push_back(Expression::apply(less, {level, expression}));
  }
}

std::vector<Expression> pieces_of(const Expression& flip) {
  using enum Operation;
  const std::vector<Expression>& arguments = flip.arguments();
  std::vector<Expression> pieces;
  if (flip.operation() == sign) {
    add_level_set(arguments[0], 0, pieces);
  } else if ((flip.operation() == less || flip.operation() == less_equal) &&
             std::ranges::any_of(arguments, &Expression::is_constant)) {
    const int level = arguments[0].is_constant() ? 0 : 1;
    add_level_set(arguments[1 - level], arguments[level].value(), pieces);
  } else if (std::ranges::none_of(arguments, &Expression::may_jump)) {
    pieces.push_back(flip);
  }
  return pieces;
}

void add_new_switches(const Expression& formula, std::vector<Expression>& switches) {
  for (const Expression& flip : switches_in(formula))
    for (const Expression& piece : pieces_of(flip))
      if (piece.depends_on_position() && !piece.depends_on_fields() &&
          std::ranges::count(switches, piece) == 0)
        switches.push_back(piece);
}

}  // namespace

Jumps::Jumps(const Problem& problem) {
  for (const Datum& datum : spatial_data(problem))
    add_new_switches(datum.value, datum.wall ? on_walls : in_volume);
  for (const WallConditions& wall : problem.walls)
    add_new_switches(wall.selection.where.value_or(0), of_rims);
}

bool Jumps::are_slanted() const {
  const auto is_slanted = [](const Expression& flip) {
    return std::ranges::count_if(std::array{0, 1, 2}, [&](int axis) { return flip.depends_on(axis); }) > 1;
  };
  return std::ranges::any_of(in_volume, is_slanted) || std::ranges::any_of(on_walls, is_slanted) ||
         std::ranges::any_of(of_rims, is_slanted);
}

std::vector<Breakpoint> edges_along(const Problem& problem, const std::vector<Datum>& data, int axis) {
  // An edge within this share of the side from its end is that end.
  constexpr double at_end = 1e-9;

  const auto less_ends = [whole = problem.domain.along(axis)](double share) {
    return Interval{whole.lower + share * whole.width(), whole.lower + (1 - share) * whole.width()};
  };
  std::vector<Expression> values = Jumps(problem).in_volume, conditions;
  std::ranges::transform(data, std::back_inserter(values), &Datum::value);
  for (const WallConditions& wall : problem.walls) conditions.push_back(wall.selection.where.value_or(0));
  std::vector<Breakpoint> found = breakpoints(values, axis, less_ends(at_end));
  std::ranges::copy(breakpoints(conditions, axis, less_ends(end_of_side)), std::back_inserter(found));
  std::ranges::sort(found, {}, &Breakpoint::at);
  return found;
}

}  // namespace lapwood
