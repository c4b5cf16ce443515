#include "core/discretization/valid_range.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include "core/discretization/integration.hpp"
#include "core/fem/interpolation.hpp"
#include "core/model/interval.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

bool admits(const Constraint& constraint, double value) {
  using enum Constraint::Sign;
  return std::isfinite(value) &&
         (constraint.sign == any || value > 0 || (value == 0 && constraint.sign == not_negative));
}

/// Returns the scalars and the other fields that a formula names, but not their derivatives.
std::vector<Symbol> fields_in(const Expression& formula) {
  std::set<Symbol> fields;
  for (const Symbol& symbol : formula.symbols())
    if (symbol.is_field()) fields.insert(symbol.field());
  return {fields.begin(), fields.end()};
}

/// Returns their values in words, as in "temperature = 80 and concentration = 3".
std::string describe_fields(const Problem& problem, const std::vector<Symbol>& fields, View values) {
  const Units units = problem.units.value_or(Units{});
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const int index = fields[i].index;
    if (fields[i].kind == Symbol::Kind::scalar) {
      const Scalar& scalar = problem.scalars[index];
      parts.push_back(
          fmt::format("{} = {:.6g}", scalar.names.field, scalar.units.zero + scalar.units.size * values[i]));
    } else if (fields[i].kind == Symbol::Kind::velocity) {
      parts.push_back(fmt::format("velocity.{} = {:.6g}",
                                  index + 1 == problem.dimension() ? 'z' : "xy"[index],
                                  units.velocity * values[i]));
    } else {
      parts.push_back(fmt::format("pressure = {:.6g}", units.pressure * values[i]));
    }
  }
  return join(parts, " and ");
}

/// The values are that of the constraint, and then those of its fields.
std::string describe_fault(const Problem& problem, const Constraint& constraint, const Point& place,
                           View values) {
  const char* const fault = constraint.sign == Constraint::Sign::positive ? "not positive"
                            : std::isfinite(values[0])                    ? "negative"
                                                                          : "not finite";
  return fmt::format(
      "the {} '{}' is {} at {}, where {}\n  remedy: give a formula that holds there, or bound it with max(); "
      "if "
      "the data cannot lead to such a value, refine the mesh",
      constraint.name, constraint.value.origin().text, fault,
      describe_point(place, problem.dimension(), problem.case_units()),
      describe_fields(problem, fields_in(constraint.value), values.subspan(1)));
}

std::vector<Expression> values_in_cells(const std::vector<Constraint>& constraints) {
  std::vector<Expression> values;
  values.reserve(constraints.size());
  for (const Constraint& constraint : constraints) values.push_back(constraint.wall ? 0 : constraint.value);
  return values;
}

void try_values_of_data(const Constraint& constraint, const Problem& problem, const Spaces& spaces) {
  // So many combinations of values, and places along each side, are tried. What slips between them fails in
  // the run.
  constexpr double most_trials = 101 * 101;
  constexpr int most_steps = 100, intervals = 4;
  const Expression& formula = constraint.value;
  // The box round a mesh from a file may hold places for which a formula is not meant.
  if ((formula.depends_on_position() || formula.depends_on(Symbol::zone)) && !problem.domain.is_box()) return;
  const std::vector<Symbol> fields = fields_in(formula);
  std::vector<Interval> ranges;
  for (const Symbol& field : fields) {
    const Interval range = range_of_data(problem, field.index, spaces);
    const double typical = problem.scalars[field.index].typical;
    ranges.push_back(range.lower <= range.upper ? range : Interval{typical, typical});
  }
  const int steps = std::clamp(
      static_cast<int>(std::round(std::pow(most_trials, 1.0 / static_cast<double>(fields.size())))) - 1, 1,
      most_steps);
  const auto power = [&](std::size_t exponent) { return static_cast<Index>(std::pow(steps + 1, exponent)); };
  const auto trial_value = [&](const Symbol& field, Index trial) {
    const std::size_t place = std::ranges::find(fields, field) - fields.begin();
    return std::lerp(ranges[place].lower, ranges[place].upper,
                     static_cast<double>(trial / power(place) % (steps + 1)) / steps);
  };

  const Program program({formula});
  std::vector values(1, Vector(power(fields.size())));
  Vector registers;
  for (const LatticePoint& at : lattice({problem.dimension(), false}, intervals)) {
    const auto read = [&](std::size_t input, Index first, MutableView column) {
      const Symbol& symbol = program.inputs()[input].symbol();
      for (double& value : column)
        value = symbol.is_field() ? trial_value(symbol, first++)
                : symbol.index >= problem.dimension()
                    ? 0
                    : problem.domain.lower()[symbol.index] +
                          problem.domain.size()[symbol.index] * at[symbol.index] / intervals;
    };
    program.run(0, std::ssize(values[0]), read, values, registers);
    const auto bad =
        std::ranges::find_if_not(values[0], [&](double value) { return admits(constraint, value); });
    if (bad != values[0].end()) {
      Vector there;
      for (const Symbol& field : fields) there.push_back(trial_value(field, bad - values[0].begin()));
      throw InputError(
          formula.origin(),
          fmt::format("'{}' is not positive at {}, which lies within the range of the data",
                      formula.origin().text, describe_fields(problem, fields, there)),
          fmt::format("give a {} that is above zero for all values between those of the walls and the start",
                      constraint.name));
    }
    if (!formula.depends_on_position()) return;
  }
}

}  // namespace

Interval range_of_data(const Problem& problem, int index, const Spaces& spaces, bool with_start,
                       double until) {
  const Scalar& scalar = problem.scalars[index];
  Vector values = with_start && scalar.start.stored ? scalar.start.stored->nodal : Vector();
  const auto add = [&](const Vector& more) { values.insert(values.end(), more.begin(), more.end()); };
  if (with_start && scalar.start.formula) add(scalar.start.formula->evaluate(node_positions(*spaces.scalar)));
  const auto add_datum = [&](const Expression& datum, const std::vector<Point>& points) {
    if (until == 0 || !datum.depends_on(Symbol::time)) return add(datum.evaluate(points));
    Enclosure bounds(datum);
    for (const Point& point : points) {
      Extent extent = extent_at(point);
      extent[Symbol::time] = {0, until};
      const auto [lower, upper] = bounds(extent);
      add({lower, upper});
    }
  };
  for (std::size_t wall = 0; wall < scalar.walls.size(); ++wall)
    if (!scalar.walls[wall].is_neumann())
      add_datum(scalar.walls[wall].value, spaces.wall_nodes[wall].positions());
  for (const Well& well : problem.wells)
    if (const auto& injected = well.injected[index]) add_datum(*injected, {Point{}});
  return spaces.nodes.extremes(values);
}

ValidRange::ValidRange(const Problem& problem, std::vector<Constraint> constraints, const GaussPoints& points)
    : problem_(&problem),
      points_(&points),
      constraints_(std::move(constraints)),
      sampler_(values_in_cells(constraints_), points) {}

void ValidRange::require_for_data(const Spaces& spaces) const {
  const auto is_known = [](const Symbol& symbol) {
    return !symbol.is_field() || (symbol.kind == Symbol::Kind::scalar && symbol.is_value());
  };
  for (const Constraint& constraint : constraints_)
    if (constraint.sign == Constraint::Sign::positive &&
        std::ranges::all_of(constraint.value.symbols(), is_known))
      try_values_of_data(constraint, *problem_, spaces);
}

std::string ValidRange::fault_in_cells(const Constraint& constraint, const Coefficient& values,
                                       const Bindings& bindings) const {
  Index bad = 0;
  while (bad < points_->size() && admits(constraint, values[bad])) ++bad;
  if (bad == points_->size()) return "";
  Mapping mapping(points_->mesh(), points_->per_axis());
  mapping.move_to(bad / points_per_cell(points_->mesh(), points_->per_axis()));
  Vector there{values[bad]};
  for (const Coefficient& field : bindings.at_points(fields_in(constraint.value), points_->per_axis()))
    there.push_back(field[bad]);
  return describe_fault(*problem_, constraint, mapping.points()[bad % mapping.size()], there);
}

std::string ValidRange::fault_on_wall(const Constraint& constraint, const Bindings& bindings) const {
  std::vector expressions{constraint.value};
  std::ranges::copy(fields_in(constraint.value), std::back_inserter(expressions));
  std::string fault;
  const auto search = [&](const Piece& facet) {
    for (int q = 0; q < facet.mapping.size() && fault.empty(); ++q) {
      if (admits(constraint, facet.values[0][q])) continue;
      Vector there;
      for (const Vector& values : facet.values) there.push_back(values[q]);
      fault = describe_fault(*problem_, constraint, facet.mapping.points()[q], there);
    }
  };
  const Mesh& mesh = points_->mesh();
  Integration{mesh, points_->per_axis(), Where::on(mesh.walls[constraint.wall.value()].facets)}
      .for_each_piece(expressions, bindings, {}, search);
  return fault;
}

void ValidRange::require(const Bindings& bindings) const {
  if (constraints_.empty()) return;
  const std::vector<Coefficient> values = sampler_(bindings);
  for (std::size_t i = 0; const Constraint& constraint : constraints_) {
    const Coefficient& in_cells = values[i++];
    const std::string fault = points_->mesh().communicator->first_text(
        constraint.wall ? fault_on_wall(constraint, bindings)
                        : fault_in_cells(constraint, in_cells, bindings));
    if (!fault.empty()) throw StateOutOfRange(fault);
  }
}

}  // namespace lapwood
