#include "verification/study/results.hpp"

#include <algorithm>

namespace lapwood {

const RunResult* StudyResult::answer_of(std::size_t index) const {
  const auto found =
      std::find_if(runs.rbegin(), runs.rend(), [&](const RunResult& run) { return run.index == index; });
  return found == runs.rend() ? nullptr : &*found;
}

std::size_t StudyResult::failed_checks() const {
  return std::count_if(verdicts.begin(), verdicts.end(),
                       [](const Verdict& verdict) { return !verdict.passed; });
}

std::vector<std::string> headline_quantities(const Study& study, const StudyResult& result) {
  Quantities chosen;
  for (const RunResult& run : result.runs) {
    const auto choose = [&](const std::string& name) {
      for (const std::string& related : {name, "uncertainty." + name, "average." + name, "si." + name})
        if (run.quantities.find(related)) chosen.set(related, 0);
    };
    const Problem& problem = run.plan.problem;
    const bool shows_heat = !problem.exact && run.plan.solve.kind != SolveKind::onset;
    choose("rayleigh");
    for (const WallConditions& wall : problem.walls) {
      if (!shows_heat) break;
      if (problem.scalars[0].walls[&wall - problem.walls.data()].sets_level()) choose("nusselt." + wall.name);
      if (problem.scalars[0].walls[&wall - problem.walls.data()].sets_level())
        choose("si.heat_flow." + wall.name);
      choose("heat_carried." + wall.name);
    }
    for (const Check& check : study.checks) choose(check.subject);
    for (const std::string& name : study.accuracy.value_or(AccuracyGoal{}).quantities) choose(name);
    for (const std::string& name : run.quantities.names())
      if (name.starts_with("error_l2") || name.starts_with("critical_rayleigh") ||
          name.starts_with("bifurcation."))
        choose(name);
    if (shows_heat) choose("max_speed");
    if (!problem.exact) choose("growth_rate");
    if (run.quantities.find("frequency").value_or(0) > 0) choose("frequency");
    if (run.plan.solve.kind == SolveKind::transient) choose("time");
    choose("steps");
  }
  return chosen.names();
}

std::vector<RefinedQuantity> analyse_refinements(const Study& study, const StudyResult& result) {
  std::vector<RefinedQuantity> all;
  if (!study.refinement) return all;
  const auto [kind, levels] = *study.refinement;
  for (std::size_t first = 0; first < study.runs.size(); first += levels) {
    std::vector<const RunResult*> runs;
    while (std::ssize(runs) < levels && result.answer_of(first + runs.size()) != nullptr)
      runs.push_back(result.answer_of(first + runs.size()));
    if (runs.empty()) continue;
    for (const std::string& name : runs.back()->quantities.names()) {
      if (name.starts_with("dofs.") || name.starts_with("scale.") || name == "rayleigh" || name == "steps" ||
          name == "time")
        continue;
      RefinedQuantity refined{first, name, {}, {}, {}};
      for (const RunResult* run : runs) {
        if (!run->quantities.find(name)) continue;
        refined.step_sizes.push_back(step_size(run->plan, kind));
        refined.values.push_back(*run->quantities.find(name));
      }
      refined.convergence = analyse_convergence(refined.step_sizes, refined.values, is_error_norm(name));
      // Meshes that all miss one bed agree all too well.
      if (std::isinf(runs.back()->data_error) && kind != Refined::dt && !is_error_norm(name))
        refined.convergence = {Convergence::Trend::data_lost, refined.convergence.order};
      all.push_back(std::move(refined));
    }
  }
  return all;
}

}  // namespace lapwood
