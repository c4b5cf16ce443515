#include "core/measures/range_of_laws.hpp"

#include <fmt/format.h>

#include "core/discretization/evaluator.hpp"
#include "core/measures/bounds.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// The expressions are the margins, then the first scalar and the pressure.
std::string first_fault(const Discretization& discretization, const State& state, const Bindings& bindings,
                        const std::vector<Expression>& expressions, const Where& where,
                        const std::string& within) {
  const Problem& problem = discretization.problem();
  const Mesh& mesh = discretization.mesh();
  Mapping nodes(mesh, [&](CellShape shape) { return even_nodes(shape, discretization.method().degree); });
  Evaluator evaluate(expressions, nodes, bindings, false);
  const std::size_t count = problem.ranges_of_laws.size();
  for (Index i = 0; i < (where.cells ? std::ssize(*where.cells) : mesh.cell_count); ++i) {
    nodes.move_to(where.cells ? (*where.cells)[i] : i);
    const std::vector<Vector>& values = evaluate();
    for (std::size_t range = 0; range < count; ++range) {
      const Index node = std::ranges::min_element(values[range]) - values[range].begin();
      if (values[range][node] >= 0) continue;
      const Scalar& scalar = problem.scalars[0];
      return fmt::format(
          "{}{} at {}{}, where the {} is {:.5g} and the pressure {:.5g} Pa\n  remedy: {}",
          problem.ranges_of_laws[range].cause, within,
          describe_point(nodes.points()[node], mesh.dimension, problem.case_units()),
          discretization.method().is_steady ? ""
                                            : " and t = " + describe_time(state.time, problem.case_units()),
          scalar.names.field, scalar.units.zero + scalar.units.size * values[count][node],
          problem.units.value().pressure * values[count + 1][node], problem.ranges_of_laws[range].remedy);
    }
  }
  return "";
}

}  // namespace

void require_range_of_laws(const Discretization& discretization, const State& state) {
  const Problem& problem = discretization.problem();
  if (problem.ranges_of_laws.empty()) return;
  const Interval bounds = bounds_at(discretization, state, 0, false);
  const Bindings bindings = bindings_of(discretization, state);
  const auto require = [&](const Expression& pressure, const Where& where, const std::string& within) {
    std::vector<Expression> expressions;
    std::ranges::transform(problem.ranges_of_laws, std::back_inserter(expressions), &RangeOfLaws::margin);
    expressions.insert(expressions.end(), {Symbol::scalar(0), Symbol::pressure()});
    for (Expression& expression : expressions)
      expression = expression.substituted([&](const Symbol& symbol) -> std::optional<Expression> {
        if (symbol == Symbol::scalar(0)) return min(max(symbol, bounds.lower), bounds.upper);
        return symbol == Symbol::pressure() ? std::optional(pressure) : std::nullopt;
      });
    const std::string fault = discretization.mesh().communicator->first_text(
        first_fault(discretization, state, bindings, expressions, where, within));
    if (!fault.empty()) throw SolveError(fault);
  };
  // The wells start to flow with the first step.
  for (std::size_t index = 0;
       index < problem.wells.size() && (state.time > 0 || discretization.method().is_steady); ++index)
    require(discretization.model().features[index].pressure, discretization.feature(index),
            fmt::format(" in the well '{}'", problem.wells[index].name));
  require(Symbol::pressure(), {}, "");
}

}  // namespace lapwood
