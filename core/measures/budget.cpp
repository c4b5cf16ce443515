#include "core/measures/budget.hpp"

#include <numeric>

#include "core/algebra/vectors.hpp"
#include "core/audit/pulses.hpp"
#include "core/measures/si.hpp"
#include "core/model/derivative.hpp"

namespace lapwood {
namespace {

/// The terms of a balance count into the domain, so what is stored counts as lost.
struct Terms {
  double made = 0, stored = 0;
  Vector crossing{};

  /// The gross flow is all that enters, leaves or is stored anywhere, and less than the idle flow is mere
  /// error.
  double gross = 0, idle = 0;

  /// Rounding what is stored changes its rate by this much, which shows in very short steps.
  double rounding = 0;

  double imbalance() const {
    // What enters may leave through the same wall or source. If that nearly cancels the terms, the gross flow
    // takes their place.
    constexpr double nearly_cancelled = 0.01;

    const double largest = std::max({local_max_abs(crossing), std::abs(made), std::abs(stored)});
    const double sum = std::reduce(crossing.begin(), crossing.end(), made - stored);
    return (sum - std::clamp(sum, -rounding, rounding)) /
           std::max(largest > nearly_cancelled * gross ? largest : gross / 2, idle);
  }
};

/// If less than this share of what its range would conduct moves at all, the terms of a scalar are mere
/// errors.
constexpr double idle_share = 1e-3;

double owned_size(const WallNodes& nodes, View values) {
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); ++i) sum += nodes.is_owned(i) ? std::abs(values[i]) : 0;
  return sum;
}

/// Returns the rate at which the domain stores a scalar, and the sum of its gains and losses.
std::pair<double, double> stored_rates(Equations& equations, const State& state, int block,
                                       const Bindings& bindings) {
  if (state.rate_weight == 0) return {};
  const Model& model = equations.model();
  if (model.fluid_storage.is_zero()) {
    const Layout& nodes = equations.discretization().spaces().nodes;
    const Vector nodal = equations.transport(block).storage(state, state.rate);
    Vector signs(nodal.size());
    std::ranges::transform(nodal, signs.begin(), [](double rate) { return std::copysign(1.0, rate); });
    return {nodes.dot(nodal, Vector(nodes.size(), 1.0)), nodes.dot(nodal, signs)};
  }
  // The fluid that is stored takes along what it carries.
  const Balance& balance = model.balances[block];
  const Expression rate = balance.capacity * Symbol::scalar(block).along(Symbol::time) + balance.storage +
                          (balance.advection.is_zero() ? 0 : balance.carried * model.fluid_storage);
  const Vector sums = equations.discretization().over().integrals_of(
      {rate, Expression::apply(Operation::abs, {rate})}, bindings);
  return {sums[0], sums[1]};
}

Terms terms_of_scalar(Equations& equations, const State& state, int block, const BoundaryFlows& flows) {
  const Layout& nodes = equations.discretization().spaces().nodes;
  const Bindings bindings = bindings_of(equations.discretization(), state);
  const Vector made = equations.discretization().scalar(block).production(bindings);
  const auto [stored, gains_and_losses] = stored_rates(equations, state, block, bindings);
  Terms terms{.made = nodes.communicator().sum(std::reduce(made.begin(), made.end())),
              .stored = stored,
              .idle = idle_share * scale_of(nodes.extremes(equations.layout().block(state.scalars, block)))};
  // In the scales of a site the capacity is at most about 1.
  if (equations.problem().has_budget())
    terms.rounding = 2 * std::numeric_limits<double>::epsilon() * state.rate_weight *
                     equations.discretization().spaces().volume *
                     nodes.max_abs(equations.layout().block(state.scalars, block));
  for (const double part : made) terms.gross += std::abs(part);
  for (const WallFlux& wall : flows.scalars[block]) {
    terms.crossing.insert(terms.crossing.end(), {wall.conducted, wall.carried});
    terms.gross += owned_size(*wall.nodes, wall.nodal_conducted);
  }
  terms.gross = nodes.communicator().sum(terms.gross) + gains_and_losses;
  for (const WellFlow& well : flows.wells) terms.crossing.push_back(well.carried[block]);
  return terms;
}

Terms terms_of_water(const Discretization& discretization, const State& state, const BoundaryFlows& flows) {
  Terms terms{.idle = idle_share};
  for (std::size_t wall = 0; const FluidFlow& flow : flows.fluid) {
    terms.crossing.push_back(flow.mass);
    terms.gross += owned_size(discretization.spaces().wall_nodes[wall++], flow.nodal_mass);
  }
  terms.gross = discretization.mesh().communicator->sum(terms.gross);
  for (const WellFlow& well : flows.wells) terms.crossing.push_back(well.mass);
  if (const Expression& storage = discretization.model().fluid_storage; !storage.is_zero()) {
    const Expression amount =
        derivative(storage, Symbol::pressure().along(Symbol::time)) * Symbol::pressure();
    const Vector sums = discretization.over().integrals_of(
        {storage, Expression::apply(Operation::abs, {storage}), Expression::apply(Operation::abs, {amount})},
        discretization.flow().bindings_of(state.flow));
    terms.stored = sums[0];
    terms.gross += sums[1];
    terms.rounding = 2 * std::numeric_limits<double>::epsilon() * state.flow.rate_weight * sums[2];
    // A fluid at rest under a head still seems to move, by the error of the solves.
    if (const double noise = solver_tolerance * state.flow.rate_weight * sums[2]; terms.gross < noise)
      terms.rounding = noise;
  }
  return terms;
}

/// Returns the integral of a column of the series by the trapezoidal rule. The rate before a step is unknown
/// at the start and after a jump, and that at its end then stands for it.
double total_of(const Problem& problem, View times, View rates) {
  double total = 0;
  for (std::size_t row = 1; row < times.size(); ++row) {
    const bool starts_anew = std::isnan(rates[row - 1]) || has_breakpoint_at(problem, times[row - 1]);
    total += (times[row] - times[row - 1]) * (starts_anew ? rates[row] : (rates[row - 1] + rates[row]) / 2);
  }
  return total;
}

}  // namespace

double imbalance_of(Equations& equations, const State& state, int block, const BoundaryFlows& flows) {
  return terms_of_scalar(equations, state, block, flows).imbalance();
}

Quantities balance_quantities(Equations& equations, const State& state, const BoundaryFlows& flows) {
  using enum Quantity::Kind;
  const Problem& problem = equations.problem();
  const bool lists_storage = problem.has_budget() && state.rate_weight != 0;
  const Terms water = terms_of_water(equations.discretization(), state, flows);
  Quantities quantities;
  for (int block = 0; const Scalar& each : problem.scalars) {
    const Terms terms = terms_of_scalar(equations, state, block, flows);
    quantities.set({imbalance, "", each.names}, terms.imbalance());
    if (problem.has_budget() && !equations.model().balances[block].source.is_zero())
      quantities.set({production, "", each.names}, terms.made);
    if (lists_storage)
      quantities.set({storage, "", each.names},
                     terms.stored - (each.is_advected ? each.units.carried_from * water.stored : 0));
    ++block;
  }
  if (!exchanges_fluid(problem) && equations.model().fluid_storage.is_zero()) return quantities;
  quantities.set({water_imbalance}, water.imbalance());
  if (!equations.model().fluid_storage.is_zero())
    quantities.set({problem.has_varying_density() ? mass_storage : volume_storage}, water.stored);
  return quantities;
}

Table budget_table(const Problem& problem, const Quantities& last, const Table& series) {
  using enum Quantity::Kind;
  Table table{{"substance", "term", "name", "unit", "rate"}};
  const Vector times = series.numbers("time");
  const auto add = [&](const std::string& substance, const ScalarNames& names, Quantity::Kind kind,
                       const char* term) {
    for (const auto& [what, name, value] : last) {
      if (!what.is({kind}) || what.scalar != names) continue;
      const double size = to_si(problem, what).size;
      table.rows.push_back({substance, term, what.well.value_or(what.which),
                            problem.units ? unit_name(problem, what) : "", size * value});
      if (const Vector rates = series.numbers(name); !rates.empty() && !times.empty())
        table.set("total", size * problem.case_units().time * total_of(problem, times, rates));
    }
  };
  const bool is_by_mass = problem.has_varying_density();
  add("water", {}, is_by_mass ? mass_flow : volume_flow, "wall");
  add("water", {}, is_by_mass ? well_mass_rate : well_rate, "well");
  add("water", {}, is_by_mass ? mass_storage : volume_storage, "storage");
  for (const Scalar& each : problem.scalars)
    for (const auto& [kind, term] : {std::pair{wall_flow, "conducted through wall"},
                                     {wall_carried, "carried through wall"},
                                     {well_flow, "well"},
                                     {production, "source"},
                                     {storage, "storage"}})
      add(each.names.substance, each.names, kind, term);
  return table;
}

}  // namespace lapwood
