// An error bar has three parts: the rest of the series of differences between levels (remaining_error), what
// the meshes miss of the data, and how far curved walls lie from their shape. The rules for giving up early
// only save time: they were fitted to the bundled cases, and none of them can make a bar smaller.
#include "verification/study/accuracy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/measures/wall_shape.hpp"
#include "core/support/text.hpp"
#include "verification/study/failure.hpp"
#include "verification/study/levels.hpp"

namespace lapwood {
namespace {

std::vector<Quantity> wanted_quantities(const RunPlan& plan, const AccuracyGoal& goal) {
  using Kind = Quantity::Kind;
  std::vector<Quantity> all;
  std::ranges::transform(goal.quantities, std::back_inserter(all), Quantity::named);
  if (!all.empty()) return all;
  if (plan.solve.kind == SolveKind::onset) return {{Kind::critical_rayleigh}};
  const Problem& problem = plan.problem;
  for (const Scalar& scalar : problem.scalars) {
    if (scalar.is_pure_neumann()) all.push_back({Kind::mean, "", scalar.names});
    for (std::size_t wall = 0; wall < problem.walls.size(); ++wall)
      if (!scalar.walls[wall].is_neumann())
        all.push_back({Kind::transfer_number, problem.walls[wall].name, scalar.names});
  }
  return all;
}

/// Two differences give one ratio.
constexpr std::size_t levels_for_bound = 3;

/// How much of a relative error in the data reaches a result. Just above onset Nu rises twice as fast as Ra,
/// and a bed where the flow is fastest counts four times its share. A speed rises like the root of Ra - Ra_c,
/// so its factor holds from 4 % above onset.
constexpr double sensitivity_of_transfer = 8, sensitivity_of_others = 50;

/// The values of the wanted quantities, level by level.
class History {
 public:
  /// Curved walls are off by `displacement`, in a domain of size `side`.
  History(std::vector<Quantity> wanted, double target, double displacement, double side)
      : wanted_(std::move(wanted)),
        values_(wanted_.size()),
        target_(target),
        displacement_(displacement),
        steepness_(1 / side) {}

  void add(const Quantities& quantities) {
    for (const auto& [what, name, value] : quantities)
      if (what.is({Quantity::Kind::transfer_number})) steepness_ = std::max(steepness_, value);
    for (std::size_t i = 0; i < wanted_.size(); ++i) {
      const auto value = quantities.find(wanted_[i].name());
      if (!value)
        throw InputError({.key = "study.accuracy.quantities"},
                         fmt::format("there is no quantity '{}'", wanted_[i].name()),
                         suggest(wanted_[i].name(), quantities.names()));
      values_[i].push_back(*value);
    }
  }

  void set_data_error(double share) { earlier_data_error_ = std::exchange(data_error_, share); }

  /// Whether the data that the meshes miss alone exceed the target, and hardly shrink from level to level.
  bool is_limited_by_data() const {
    constexpr double least_gain = 0.8;
    return values_[0].size() > levels_for_bound && data_error_ > target_ / sensitivity_of_transfer &&
           data_error_ > least_gain * earlier_data_error_;
  }

  void forget() { values_.assign(wanted_.size(), {}); }

  Quantities uncertainties() const {
    Quantities bounds;
    for (std::size_t i = 0; i < wanted_.size(); ++i)
      if (const auto bound = bound_on(i)) bounds.set(wanted_[i].with(&Quantity::is_uncertainty), *bound);
    return bounds;
  }

  /// What is not yet good enough, in words.
  std::vector<std::string> shortfalls() const {
    std::vector<std::string> all;
    for (std::size_t i = 0; i < wanted_.size(); ++i) {
      const double value = values_[i].back();
      const auto bound = bound_on(i);
      // A quantity that vanishes has no relative error. It is done at a tenth of what the solves are asked
      // for.
      if (bound && *bound <= std::max(target_ * std::abs(value), solver_tolerance / 10)) continue;
      all.push_back(
          bound ? fmt::format("{} = {:.9g} +- {:.1e}, a relative {:.1e}", wanted_[i].name(), value, *bound,
                              *bound / std::abs(value))
                : fmt::format("{} = {:.9g}, which has not begun to converge", wanted_[i].name(), value));
    }
    return all;
  }

  /// Whether a level with these quantities would be the answer, or lacks some that only stability gives.
  bool needs_stability(const Quantities& quantities) const {
    if (std::ranges::any_of(wanted_, [&](const Quantity& one) { return !quantities.find(one.name()); }))
      return true;
    History longer = *this;
    longer.add(quantities);
    return longer.shortfalls().empty();
  }

  /// Whether the errors fall so slowly that the levels left cannot close the gap, even at several times the
  /// pace.
  bool is_hopeless(std::size_t levels_left) const {
    return std::any_of(values_.begin(), values_.end(), [&](const Vector& values) {
      constexpr double speed_up = 3;
      if (values.size() < levels_for_bound + 2) return false;
      const auto now = remaining_error(values);
      const auto before = remaining_error(View(values).first(values.size() - 2));
      return now && before &&
             *now * std::pow(*now / *before / speed_up, levels_left) > target_ * std::abs(values.back());
    });
  }

  /// Moving a wall changes things by the share of its thermal layer that it moves.
  double share_of_shape() const { return displacement_ * steepness_; }

 private:
  std::optional<double> bound_on(std::size_t quantity) const {
    using enum Quantity::Kind;
    const bool is_of_transfer =
        std::ranges::count(std::array{transfer_number, transfer_gradient, wall_flux, wall_flow, wall_carried,
                                      imbalance, critical_rayleigh},
                           wanted_[quantity].kind) > 0;
    const Vector& values = values_[quantity];
    const auto bound = remaining_error(values);
    const double share =
        share_of_shape() + (is_of_transfer ? sensitivity_of_transfer : sensitivity_of_others) * data_error_;
    return bound ? std::optional(*bound + share * std::abs(values.back())) : std::nullopt;
  }

  std::vector<Quantity> wanted_;
  std::vector<Vector> values_;
  double target_;
  double displacement_;
  double steepness_;
  double data_error_ = 0;
  double earlier_data_error_ = 0;
};

Settings settings_of(Settings settings, const RunPlan& plan) {
  set_setting(settings, "discretization.degree", Node::scalar(std::to_string(plan.method.degree)));
  set_setting(settings, "mesh.cells", cells_as_node(plan.problem.domain));
  return settings;
}

}  // namespace

void reach_accuracy(const RunResult& run, const AccuracyGoal& goal, const LevelHooks& hooks) {
  const Domain& domain = run.plan.problem.domain;
  const bool is_curved = !domain.is_box() && domain.file->piece.geometry_degree > 1;
  History history(wanted_quantities(run.plan, goal), goal.target,
                  is_curved ? wall_displacement(Discretization(run.plan.problem, {})) : 0,
                  domain.shortest_side());
  CoarseSolution coarse;
  const std::vector<RunPlan> levels = levels_for(run.plan, goal.target);
  const std::size_t end = levels.size();
  std::vector<std::string> notes;
  for (std::size_t level = 0, solved = 0; level < end; ++level) {
    RunResult result = run;
    result.plan = levels[level];
    result.settings = settings_of(run.settings, result.plan);
    result.notes = notes;
    RunContext context = hooks.context(static_cast<int>(solved) + 1);
    context.coarse = &coarse;
    context.wants_stability = [&](const Quantities& found) {
      return level + 1 == end || history.needs_stability(found);
    };
    try {
      perform_run(result, context);
    } catch (const SolveError&) {
      agree_on_trouble();
      // The first meshes may simply be too coarse for the flow.
      if (solved > 0 || level >= 1 || level + levels_for_bound >= end) throw;
      continue;
    }
    ++solved;
    notes = result.notes;
    if (std::exchange(coarse.has_jumped, false)) history.forget();
    // Levels that put an edge in the same wrong place agree all too well.
    const bool misplaces_edges = std::isinf(result.data_error);
    if (misplaces_edges) history.forget();
    history.set_data_error(misplaces_edges ? 0 : result.data_error);
    history.add(result.quantities);
    result.quantities.merge(history.uncertainties());
    const bool is_reached = history.shortfalls().empty();
    const bool is_last = is_reached || (misplaces_edges && solved > levels_for_bound) || level + 1 == end ||
                         history.is_hopeless(end - level - 1) || history.is_limited_by_data() ||
                         (solved >= levels_for_bound && history.share_of_shape() > goal.target);
    // The coarse levels are a means, and what they have to say is of no use to the reader.
    if (!is_last) result.notes = result.warnings = {};
    if (is_last && result.plan.problem.domain.box.is_fitted())
      result.notes.emplace_back("the meshes have vertices on the beds and borders of the data");
    result.is_answer = is_reached;
    if (is_last && !domain.is_box() && !is_curved)
      result.notes.emplace_back(
          "the error bar is for the domain as meshed; if its straight cells stand for curved walls, use "
          "second-order cells");
    hooks.store(std::move(result));
    if (is_reached) return;
    if (is_last && misplaces_edges)
      throw SolveError(
          "there is no error bar, because the meshes do not follow the data: a bed is lost, or a jump or the "
          "edge "
          "of a wall runs through cells\n  remedy: choose a mesh with vertices on it, or smooth the jump; "
          "the "
          "warning says where it is");
    if (is_last) break;
  }
  throw SolveError(
      fmt::format("the accuracy {:.1e} is out of reach; what was reached is {}\n  remedy: ask for less, or "
                  "look for what slows "
                  "convergence: no-slip walls, a jump in wall data, a jump in the resistivity under "
                  "taylor-hood, too few cells along a curved wall, a table with more detail than the mesh",
                  goal.target, join(history.shortfalls(), "; ")));
}

}  // namespace lapwood
