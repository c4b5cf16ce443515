#include "verification/accuracy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// Each level has about 1.5 times the nodes of the last along an axis. The degree rises first, because smooth
/// fields then gain digits at a steady pace; the cells multiply as well, which is all that helps rough ones.
struct Level {
  int degree;
  int cells;
};
constexpr std::array ladder{Level{4, 4},  Level{4, 6},  Level{5, 8},  Level{6, 10}, Level{7, 12},
                            Level{8, 16}, Level{8, 24}, Level{8, 36}, Level{8, 54}};
constexpr double most_nodes = 600'000;

/// Wall layers thin like a power of Ra, and tanh grading narrows the wall cells exponentially in b. But
/// unless the sides drive the flow, plumes cross the interior, and its cells must not grow large.
double grading_for(const Problem& problem) {
  const auto drives = [](const WallConditions& wall) {
    return wall.heat.fixes_temperature() || !wall.heat.value.is_zero();
  };
  const bool is_driven_from_the_sides = std::any_of(problem.walls.begin(), problem.walls.end() - 2, drives);
  return std::clamp(0.35 * std::log(std::abs(problem.rayleigh) + 1), 0.5,
                    is_driven_from_the_sides ? 3.5 : 1.4);
}

RunPlan plan_at(RunPlan plan, std::size_t level) {
  Box& box = plan.problem.box;
  const double shortest = *std::min_element(box.size.begin(), box.size.begin() + box.dimension);
  const double grading = grading_for(plan.problem);
  for (int axis = 0; axis < box.dimension; ++axis) {
    const double aspect = box.size[axis] / shortest;
    // An even count keeps a vertex on the midline, where layers often meet.
    box.cells[axis] = 2 * std::lround(ladder[level].cells * aspect / 2);
    box.grading[axis] = std::round(10 * grading / std::sqrt(aspect)) / 10;
  }
  plan.method = {ladder[level].degree};
  plan.solve.stepping.tolerance = std::max(1e-11, 1e-5 * std::pow(0.15, level));
  return plan;
}

std::size_t level_count(const RunPlan& plan) {
  std::size_t count = 3;
  while (count < ladder.size() &&
         plan_at(plan, count).problem.box.node_count(ladder[count].degree) <= most_nodes)
    ++count;
  return count;
}

/// The first level must resolve the flow well enough to choose the right branch.
std::size_t first_level(const RunPlan& plan) {
  const double rayleigh = plan.solve.kind == SolveKind::onset ? 0 : std::abs(plan.problem.rayleigh);
  return std::min<std::size_t>(rayleigh <= 120 ? 0 : rayleigh <= 600 ? 1 : 3, level_count(plan) - 3);
}

std::vector<std::string> default_quantities(const RunPlan& plan) {
  if (plan.solve.kind == SolveKind::onset) return {"critical_rayleigh"};
  std::vector<std::string> names;
  for (std::size_t wall = 0; wall < plan.problem.walls.size(); ++wall)
    if (plan.problem.walls[wall].heat.fixes_temperature())
      names.push_back("nusselt." + box_wall_names(plan.problem.dimension())[wall]);
  return names.empty() ? std::vector<std::string>{"mean_temperature"} : names;
}

/// The values of the wanted quantities, level by level.
class History {
 public:
  History(std::vector<std::string> names, double target)
      : names_(std::move(names)), values_(names_.size()), target_(target) {}

  void add(const Quantities& quantities) {
    for (std::size_t i = 0; i < names_.size(); ++i) {
      const auto value = quantities.find(names_[i]);
      if (!value)
        throw InputError({.key = "study.accuracy.quantities"},
                         fmt::format("there is no quantity '{}'", names_[i]),
                         suggest(names_[i], quantities.names()));
      values_[i].push_back(*value);
    }
  }

  void forget() { values_.assign(names_.size(), {}); }

  Quantities uncertainties() const {
    Quantities bounds;
    for (std::size_t i = 0; i < names_.size(); ++i)
      if (const auto bound = remaining_error(values_[i])) bounds.set("uncertainty." + names_[i], *bound);
    return bounds;
  }

  /// What is not yet good enough, in words.
  std::vector<std::string> shortfalls() const {
    std::vector<std::string> all;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      const double value = values_[i].back();
      const auto bound = remaining_error(values_[i]);
      // A quantity that vanishes has no relative error.
      if (bound && *bound <= std::max(target_ * std::abs(value), 1e-11)) continue;
      all.push_back(bound ? fmt::format("{} = {:.9g} +- {:.1e}, a relative {:.1e}", names_[i], value, *bound,
                                        *bound / std::abs(value))
                          : fmt::format("{} = {:.9g}, which has not begun to converge", names_[i], value));
    }
    return all;
  }

  /// Whether a level with these quantities would be the answer, or lacks some that only stability gives.
  bool needs_stability(const Quantities& quantities) const {
    if (std::any_of(names_.begin(), names_.end(), [&](const auto& name) { return !quantities.find(name); }))
      return true;
    History longer = *this;
    longer.add(quantities);
    return longer.shortfalls().empty();
  }

  /// Whether the errors fall so slowly that the levels left cannot close the gap, even at several times the
  /// pace.
  bool is_hopeless(std::size_t levels_left) const {
    return std::any_of(values_.begin(), values_.end(), [&](const Vector& values) {
      if (values.size() < 5) return false;
      const auto now = remaining_error(values);
      const auto before = remaining_error(View(values).first(values.size() - 2));
      return now && before &&
             *now * std::pow(*now / *before / 3, levels_left) > target_ * std::abs(values.back());
    });
  }

 private:
  std::vector<std::string> names_;
  std::vector<Vector> values_;
  double target_;
};

Settings settings_of(Settings settings, const RunPlan& plan) {
  std::erase_if(settings, [](const auto& entry) {
    return entry.first == "discretization.degree" || entry.first == "mesh.cells";
  });
  settings.emplace_back("discretization.degree", Node::scalar(std::to_string(plan.method.degree)));
  settings.emplace_back("mesh.cells", cells_as_node(plan.problem.box));
  return settings;
}

}  // namespace

RunPlan finest_level(const RunPlan& plan) { return plan_at(plan, level_count(plan) - 1); }

void reach_accuracy(const RunResult& run, const AccuracyGoal& goal, const LevelHooks& hooks) {
  History history(goal.quantities.empty() ? default_quantities(run.plan) : goal.quantities, goal.target);
  Handover handover;
  const std::size_t first = first_level(run.plan);
  const std::size_t end = level_count(run.plan);
  std::vector<std::string> notes;
  for (std::size_t level = first, solved = 0; level < end; ++level) {
    RunResult result = run;
    result.plan = plan_at(run.plan, level);
    result.settings = settings_of(run.settings, result.plan);
    result.notes = notes;
    RunContext context = hooks.context(static_cast<int>(solved) + 1);
    context.handover = &handover;
    context.wants_stability = [&](const Quantities& found) {
      return level + 1 == end || history.needs_stability(found);
    };
    try {
      perform_run(result, context);
    } catch (const SolveError&) {
      // The first meshes may simply be too coarse for the flow.
      if (solved > 0 || level >= first + 1 || level + 3 >= end) throw;
      continue;
    }
    ++solved;
    notes = result.notes;
    if (std::exchange(handover.has_jumped, false)) history.forget();
    history.add(result.quantities);
    result.quantities.merge(history.uncertainties());
    const bool is_reached = history.shortfalls().empty();
    const bool is_last = is_reached || level + 1 == end || history.is_hopeless(end - level - 1);
    // The coarse levels are a means, and what they have to say is of no use to the reader.
    if (!is_last) result.notes = result.warnings = {};
    hooks.keep(std::move(result));
    if (is_reached) return;
    if (is_last) break;
  }
  throw SolveError(
      fmt::format("the accuracy {:.1e} is out of reach; what was reached is {}\n  remedy: ask for less, or "
                  "look for what slows "
                  "convergence: no-slip walls, a jump in a coefficient or in wall data",
                  goal.target, join(history.shortfalls(), "; ")));
}

}  // namespace lapwood
