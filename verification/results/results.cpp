#include "verification/results/results.hpp"

#include <algorithm>

#include "core/measures/si.hpp"

namespace lapwood {

std::span<const RunResult> StudyResult::answers_of(std::size_t index) const {
  const std::span<const RunResult> own(std::ranges::lower_bound(runs, index, {}, &RunResult::index),
                                       std::ranges::upper_bound(runs, index, {}, &RunResult::index));
  return own.empty() || own[0].plan.solve.kind == SolveKind::states ? own : own.last(1);
}

const RunResult* StudyResult::answer_of(std::size_t index) const {
  const std::span<const RunResult> answers = answers_of(index);
  return answers.empty() ? nullptr : answers.data();
}

std::size_t StudyResult::failed_checks() const {
  return std::ranges::count(comparisons, false, &Comparison::passed);
}

std::vector<std::string> headline_quantities(const Study& study, const StudyResult& result) {
  using Kind = Quantity::Kind;
  std::vector<Quantity> asked_for;
  for (const Check& check : study.checks) asked_for.push_back(Quantity::named(check.subject));
  for (const std::string& name : study.accuracy.value_or(AccuracyGoal{}).quantities)
    asked_for.push_back(Quantity::named(name));
  Quantities chosen;
  for (const RunResult& run : result.runs) {
    const auto choose = [&](const Quantity& one) {
      for (const Quantity& related :
           {one, one.with(&Quantity::is_uncertainty), one.with(&Quantity::is_average),
            one.with(&Quantity::is_average).with(&Quantity::is_uncertainty)})
        for (const Quantity& either : {related, si_counterpart(related)})
          if (run.quantities.find(either.name())) chosen.set(either, 0);
    };
    const Problem& problem = run.plan.problem;
    const bool shows_transfer = !problem.exact && run.plan.solve.kind != SolveKind::onset;
    const bool is_site = problem.mesh_needs || problem.has_varying_density();
    // A site leads with its wells and probes, whose scaled values mean nothing to its user.
    for (const auto& [what, name, value] : run.quantities) {
      const bool is_pressure =
          what.is({problem.heads ? Kind::head : Kind::pressure}) || (what.well && what.is({Kind::pressure}));
      const bool is_of_place =
          (what.well || what.probe) && (is_pressure || what.is({Kind::scalar, Kind::well_rate}));
      if (is_site && (is_of_place || (what.is({Kind::volume_flow}) && value != 0)))
        choose(problem.units ? si_counterpart(what) : what);
    }
    if (!is_site || problem.equivalent_rayleigh() != 0) {
      choose({Kind::rayleigh});
      choose({Kind::solute, "rayleigh"});
    }
    for (const Scalar& scalar : problem.scalars)
      for (std::size_t wall = 0; wall < problem.walls.size() && shows_transfer; ++wall) {
        const std::string& name = problem.walls[wall].name;
        const bool conducts = !scalar.walls[wall].is_neumann() && !scalar.walls[wall].is_inflow();
        if (conducts) choose({Kind::transfer_number, name, scalar.names});
        if (conducts)
          choose({.kind = Kind::wall_flow,
                  .which = name,
                  .scalar = scalar.names,
                  .is_si = problem.units || !scalar.names.is_declared()});
        choose({Kind::wall_carried, name, scalar.names});
      }
    std::ranges::for_each(asked_for, choose);
    for (const auto& [what, name, value] : run.quantities)
      if (what.is({Kind::error_l2, Kind::integral, Kind::critical_rayleigh, Kind::bifurcation})) choose(what);
    if (shows_transfer) choose({Kind::max_speed});
    choose({Kind::stable});
    if (!problem.exact) choose({Kind::growth_rate});
    if (run.quantities.find(Quantity{Kind::frequency}.name()).value_or(0) > 0) choose({Kind::frequency});
    if (run.plan.solve.kind == SolveKind::transient) choose({Kind::time});
    choose({Kind::steps});
  }
  std::vector<std::string> names = chosen.names();
  std::stable_partition(names.begin(), names.end(),
                        [](const std::string& name) { return Quantity::named(name).is_si; });
  return names;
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
    for (const auto& [what, name, finest] : runs.back()->quantities) {
      using enum Quantity::Kind;
      if (what.is({dofs, stable, scale, rayleigh, solute, steps, time})) continue;
      RefinedQuantity refined{first, name, {}, {}, {}};
      for (const RunResult* run : runs) {
        if (!run->quantities.find(name)) continue;
        refined.step_sizes.push_back(step_size(run->plan, kind));
        refined.values.push_back(*run->quantities.find(name));
      }
      // What counts as round-off is set for the scaled equations.
      const double size = unit_size(runs.back()->plan.problem, what);
      Vector scaled = refined.values;
      for (double& value : scaled) value /= size;
      refined.convergence = analyse_convergence(refined.step_sizes, scaled, what.is_error_norm());
      if (refined.convergence.extrapolated) *refined.convergence.extrapolated *= size;
      // Meshes that all miss one bed agree without being right.
      if (std::isinf(runs.back()->data_error) && kind != Refined::dt && !what.is_error_norm())
        refined.convergence = {Convergence::Trend::data_lost, refined.convergence.order};
      all.push_back(std::move(refined));
    }
  }
  return all;
}

}  // namespace lapwood
