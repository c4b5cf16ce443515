#include "verification/run/run.hpp"

#include <fmt/format.h>

#include <bit>

#include "core/algebra/vectors.hpp"
#include "core/audit/lost_data.hpp"
#include "core/drivers/continuation.hpp"
#include "core/drivers/onset.hpp"
#include "core/drivers/picard.hpp"
#include "core/drivers/states.hpp"
#include "core/drivers/transient.hpp"
#include "core/equations/coarse_level.hpp"
#include "core/fem/interpolation.hpp"
#include "core/measures/bounds.hpp"
#include "core/measures/omissions.hpp"
#include "core/measures/range_of_laws.hpp"
#include "core/measures/roughness.hpp"
#include "core/measures/si.hpp"
#include "core/support/scope_exit.hpp"
#include "core/support/stopwatch.hpp"
#include "core/support/text.hpp"
#include "verification/run/averages.hpp"
#include "verification/run/failure.hpp"

namespace lapwood {
namespace {

Quantities leading_mode(const std::optional<Spectrum>& spectrum) {
  Quantities quantities;
  if (!spectrum) return quantities;
  quantities.set({Quantity::Kind::growth_rate}, spectrum->growth_rate());
  quantities.set({Quantity::Kind::frequency}, spectrum->frequency());
  return quantities;
}

/// Returns the steps between two rows of the series. A step at the CFL limit moves the fluid by less than a
/// node spacing, and costs less than measuring it. So the rows of a long run lie ever further apart, unless
/// data that change in time could slip between them.
int steps_per_row(const RunPlan& plan, int step) {
  constexpr unsigned rows_per_doubling = 128, most_steps = 16;
  const Stepping& stepping = plan.solve.stepping;
  if (stepping.scheme != TimeScheme::imex || stepping.dt || any_depends_on_time(plan.problem.data()))
    return 1;
  return static_cast<int>(
      std::clamp(std::bit_floor(static_cast<unsigned>(step) / rows_per_doubling), 1U, most_steps));
}

/// A run has one method for each kind of solve.
class Run {
 public:
  Run(RunResult& result, const RunContext& context)
      : result_(result),
        plan_(result.plan),
        context_(context),
        recorder_(result, context.destination, context.progress) {}

  std::vector<SteadyResult> search_states(Equations& equations) {
    begin();
    const Layout& layout = equations.layout();
    std::vector<std::optional<Interval>> bounds(layout.blocks());
    for (int block = 0; block < layout.blocks(); ++block)
      bounds[block] = bounds_of(equations.discretization(), block, false);
    const auto is_plausible = [&](View scalars, double slack) {
      for (int block = 0; const std::optional<Interval>& own : bounds) {
        const Interval extremes = layout.extremes(layout.block(scalars, block));
        if (own && describe_excess(plan_.problem.scalars[block], extremes, *own, slack * scale_of(*own)))
          return false;
        ++block;
      }
      return true;
    };
    return find_states(equations, modes(), is_plausible, recorder_);
  }

  void record_state(Equations& equations, const SteadyResult& found) {
    if (found.spectrum) result_.quantities.set({Quantity::Kind::stable}, found.is_stable() ? 1 : 0);
    finish_steady(equations, found);
  }

  void perform() {
    begin();
    if (plan_.solve.kind == SolveKind::continuation) return continuation();
    Equations equations(plan_.problem, plan_.method, *context_.backend);
    // The audit may refuse a medium, which it should do before the solve.
    equations.audit();
    result_.timings.emplace_back("seconds.set_up", watch_.seconds());
    if (plan_.solve.kind == SolveKind::steady || plan_.solve.kind == SolveKind::states) steady(equations);
    if (plan_.solve.kind == SolveKind::picard) picard(equations);
    if (plan_.solve.kind == SolveKind::transient) transient(equations);
    if (plan_.solve.kind == SolveKind::onset) onset(equations);
  }

 private:
  void begin() {
    result_.warnings = plan_.warnings;
    for (const std::string& note : plan_.notes) recorder_.note(note);
  }

  int modes() const {
    return plan_.solve.stability && !plan_.problem.scalars.empty() ? plan_.solve.modes : 0;
  }

  void finish(Equations& equations, const State& state, const std::vector<Eigenpair>& modes = {}) {
    const double solved = watch_.seconds();
    auto& timings = result_.timings;
    std::vector<std::pair<std::string, SolverWork>> works{{"darcy", equations.flow_solver().work()}};
    for (int block = 0; block < equations.layout().blocks(); ++block)
      works.emplace_back(plan_.problem.scalars[block].names.substance, equations.transport(block).work());
    for (const auto& [name, work] : works) {
      timings.emplace_back(fmt::format("seconds.{}", name), work.seconds);
      timings.emplace_back(fmt::format("solves.{}", name), static_cast<double>(work.solves));
      timings.emplace_back(fmt::format("iterations.{}", name), static_cast<double>(work.iterations));
    }
    if (plan_.solve.kind == SolveKind::transient) timings.emplace_back("seconds.series", seconds_of_series_);
    double other = solved;
    for (const auto& [name, seconds] : timings) other -= name.starts_with("seconds.") ? seconds : 0;
    timings.emplace_back("seconds.other", other);
    if (!modes.empty()) tell_disturbances();
    recorder_.record_answer(equations, state, modes);
    const double total = watch_.seconds();
    timings.insert(timings.end(), {{"seconds.output", total - solved}, {"seconds.total", total}});
  }

  void finish_steady(Equations& equations, const State& state, const std::optional<Spectrum>& spectrum) {
    if (!spectrum) return finish(equations, state);
    result_.quantities.merge(leading_mode(spectrum));
    result_.is_stable = spectrum->is_stable();
    Table table{{"mode", "growth_rate", "frequency"}};
    for (const Eigenpair& mode : spectrum->modes)
      if (mode.value.imag() >= 0)
        table.rows.push_back({static_cast<double>(table.rows.size() + 1), mode.value.real(),
                              Spectrum::frequency_of(mode.value)});
    recorder_.record_table("modes", "", table);
    finish(equations, state, spectrum->modes);
  }

  void finish_steady(Equations& equations, const SteadyResult& found) {
    if (!found.stability_failure.empty())
      recorder_.warn(
          fmt::format("the stability analysis failed, so this steady state may be unstable ({}); a time run "
                      "from it would tell, and solve.stability: false leaves the analysis out",
                      found.stability_failure));
    finish_steady(equations, found.state, found.spectrum);
  }

  /// Notes which disturbances were tried, since a state that is stable against them may give way to others.
  void tell_disturbances() {
    const Domain& domain = plan_.problem.domain;
    const bool is_flat = domain.dimension() == 2;
    result_.disturbances = domain.extrusion.is_axisymmetric ? "axisymmetric"
                           : is_flat                        ? "in the plane"
                                                            : "in three dimensions";
    if (domain.is_periodic()) result_.disturbances += ", with the period of the domain";
    if (is_flat || domain.is_periodic())
      recorder_.note(fmt::format("the only disturbances tried are {}; {} ones may grow where these decay",
                                 result_.disturbances,
                                 !domain.is_periodic() ? "three-dimensional"
                                 : is_flat             ? "longer or three-dimensional"
                                                       : "longer"));
  }

  /// Records a table that grows during a solve, also if the solve fails.
  template <class Solve>
  auto with_table(const std::string& role, const Table& table, const Solve& solve) {
    const auto record = [&] {
      if (!table.rows.empty()) recorder_.record_table(role, "", table);
    };
    std::optional<decltype(solve())> outcome;
    try {
      outcome = solve();
    } catch (...) {
      agree_on_error();
      record();
      throw;
    }
    record();
    return std::move(*outcome);
  }

  void steady(Equations& equations) {
    CoarseSolution unused;
    CoarseSolution& coarse = context_.coarse != nullptr ? *context_.coarse : unused;
    const SpacePointer& space = equations.layout().space(0);
    const bool has_before = coarse.space != nullptr;
    const Vector before =
        has_before ? interpolate(*coarse.space, coarse.scalars, *space, equations.layout().blocks())
                   : Vector();
    if (!coarse.is_trusted) result_.notes = plan_.notes;
    SteadyStages stages(equations, recorder_);
    SteadyResult found;
    stages.keep_last_if_interrupted([&] {
      if (coarse.is_trusted) {
        if (coarse.velocity) suggest_flow(*coarse.space, *coarse.velocity, equations);
        found.state = refine_steady(equations, before, stages, context_.tolerance);
      } else {
        // In a search for accuracy this stability analysis only chooses the state, so it may be rough.
        found = solve_steady(equations, modes(), stages,
                             context_.inspect ? rough_tolerance : eigenvalue_tolerance);
        if (may_have_other_states(equations, found.state))
          recorder_.note(
              "several patterns of cells fit this domain, so other steady states may exist; solve.kind: "
              "states looks for them");
      }
      // One state on two meshes differs by less than this distance, and two states by several times as much.
      // The value was fitted to the bundled cases.
      constexpr double same_state = 0.03;
      coarse.has_jumped =
          has_before && (!coarse.is_trusted || coarse.is_pinned) &&
          equations.norm(found.state.scalars).distance(found.state.scalars, before) > same_state;
      if (coarse.has_jumped && coarse.is_pinned)
        throw SolveError(
            "a state was lost on a finer mesh\n  remedy: leave out study.accuracy, and choose a finer mesh");
      if (!coarse.is_trusted)
        coarse.is_trusted = !found.used_pseudo_time || (has_before && !coarse.has_jumped);
      Monitor silent;
      if (context_.inspect &&
          context_.inspect(equations, found.state, recorder_.measure(equations, found.state, true), {}))
        found = assess_stability(equations, std::move(found.state), modes(),
                                 coarse.is_pinned ? silent : recorder_);
    });
    if (coarse.is_pinned && found.spectrum)
      result_.quantities.set({Quantity::Kind::stable}, found.spectrum->is_stable() ? 1 : 0);
    coarse.space = space;
    coarse.scalars = found.state.scalars;
    coarse.velocity = velocity_of(equations.discretization(), found.state);
    recorder_.keep_with_answer([&](Archive& archive) { stages.serialize(archive); });
    finish_steady(equations, found);
  }

  void picard(Equations& equations) {
    const PicardResult found = solve_picard(equations, plan_.solve.passes, recorder_);
    result_.quantities.set({Quantity::Kind::steps}, found.passes);
    finish(equations, found.state);
  }

  void transient(Equations& equations) {
    const OutputSettings& output = plan_.output;
    Table& series = recorder_.history() = {{"step", "time"}};
    for (const Datum& start : start_data(plan_.problem)) {
      const LostData lost =
          lost_data(plan_.problem, start, equations.discretization().mesh(), plan_.method.form_points());
      if (lost.warning) recorder_.warn(*lost.warning);
      result_.data_error += lost.error();
    }
    BlowUpWatch watch(equations.discretization(), plan_.solve.stepping, recorder_);
    const bool watches_plumes = plan_.solve.stepping.scheme == TimeScheme::imex &&
                                may_be_barely_resolved(plan_.problem, plan_.method.degree);
    RoughnessWatch roughness(equations.discretization(), recorder_);
    const StepObserver observe = [&](const State& state, int step, bool is_last) {
      const ScopeExit count([&, since = Stopwatch()] { seconds_of_series_ += since.seconds(); });
      if (step == 0)
        for (const std::string& warning : default_start_warnings(equations, state)) recorder_.warn(warning);
      require_range_of_laws(equations.discretization(), state);
      watch.check(state);
      if (watches_plumes) roughness.check(state, step, is_last);
      recorder_.record_fields(equations, state, step, state.time);
      recorder_.offer_frame(equations.layout(), state, is_last);
      if (output.series == Series::none || !(is_last || step % steps_per_row(plan_, step) == 0)) return;
      series.rows.push_back({static_cast<double>(step), state.time});
      if (plan_.problem.units) series.set("si.time", state.time * plan_.problem.units->time);
      // Heat flow comes from the equations of a step, so the start has none.
      if (step == 0) return;
      for (const auto& [what, name, value] :
           recorder_.measure(equations, state, output.series == Series::all))
        series.set(name, value);
    };
    const TransientResult found = with_table("series", series, [&] {
      return solve_transient(equations, plan_.solve.stepping, plan_.solve.stops, recorder_, observe);
    });
    result_.quantities.set({Quantity::Kind::steps}, found.steps);
    result_.quantities.set({Quantity::Kind::time}, found.state.time);
    if (output.average) {
      const auto [from, to] = *output.average;
      result_.quantities.merge(time_averages(series, {from, to}, recorder_));
      if (found.state.time <= from || (std::isfinite(to) && found.state.time < to))
        recorder_.warn(fmt::format("the run ended at t = {}, before the window of output.average did",
                                   describe_time(found.state.time, plan_.problem.case_units())));
    }
    finish(equations, found.state);
  }

  void onset(Equations& equations) {
    const Onset found = find_onset(equations, plan_.solve.modes, recorder_);
    Table table{{"mode", "critical_rayleigh"}};
    for (const Eigenpair& mode : found.modes) {
      const std::size_t number = table.rows.size() + 1;
      table.rows.push_back({static_cast<double>(number), mode.value.real()});
      result_.quantities.set({Quantity::Kind::critical_rayleigh, number == 1 ? "" : std::to_string(number)},
                             mode.value.real());
    }
    result_.quantities.set({Quantity::Kind::frequency}, found.frequency);
    recorder_.record_table("modes", "", table);
    if (plan_.problem.units)
      recorder_.note(
          "the fields of an onset are conduction without buoyancy, so their pressure leaves out the fluid's "
          "weight");
    if (context_.inspect) context_.inspect(equations, found.conduction, result_.quantities, found.modes);
    finish(equations, found.conduction, found.modes);
  }

  void record_bifurcation(const BranchPoint& point) {
    const std::string kind = name_of(point.kind);
    const bool oscillates = point.kind == PointKind::hopf;
    const double frequency =
        oscillates ? Spectrum::frequency_of(point.spectrum->modes[point.critical_mode].value) : 0;
    result_.bifurcations.push_back({kind, point.at.parameter, frequency, point.multiplicity});
  }

  void name_bifurcations() {
    std::map<std::string, int> counts;
    for (const auto& [kind, parameter, frequency, multiplicity] : result_.bifurcations) {
      const std::string which = fmt::format("{}.{}", kind, ++counts[kind]);
      result_.quantities.set({Quantity::Kind::bifurcation, which}, parameter);
      if (frequency > 0)
        result_.quantities.set({Quantity::Kind::bifurcation, which + ".frequency"}, frequency);
    }
  }

  void continuation() {
    const ContinuationSettings& settings = plan_.solve.continuation;
    Branch branch(plan_.family, settings.from, settings.to - settings.from, plan_.method, *context_.backend);
    audit_data(branch.equations_at(settings.from).discretization());
    Table& table = recorder_.history() = {{settings.parameter, "branch", "point"}};
    const BranchObserver observe = [&](const BranchPoint& point) {
      Equations& equations = branch.equations_at(point.at.parameter);
      require_range_of_laws(equations.discretization(), point.at.state);
      const int step = static_cast<int>(table.rows.size());
      table.rows.push_back({point.at.parameter, static_cast<double>(point.branch), name_of(point.kind)});
      if (point.spectrum) table.set("stable", point.spectrum->is_stable() ? 1.0 : 0.0);
      Quantities quantities = leading_mode(point.spectrum);
      quantities.merge(recorder_.measure(equations, point.at.state, true));
      // The scales may change along the branch.
      quantities.merge(in_si_units(equations.problem(), quantities));
      for (const auto& [what, name, value] : quantities) table.set(name, value);
      if (point.kind != PointKind::regular) record_bifurcation(point);
      recorder_.record_fields(equations, point.at.state, step, step);
    };
    const BranchPoint last = with_table(
        "branch", table, [&] { return continue_branch(branch, settings, modes(), recorder_, observe); });
    name_bifurcations();
    result_.quantities.set({Quantity::Kind::parameter}, last.at.parameter);
    result_.plan.problem = plan_.family.at(last.at.parameter);
    result_.quantities.set({Quantity::Kind::steps}, static_cast<double>(table.rows.size()));
    if (last.spectrum && !last.spectrum->is_stable())
      recorder_.warn(fmt::format("the state at the end of the branch is unstable, with the growth rate {}",
                                 describe_rate(last.spectrum->growth_rate(), plan_.problem.case_units())));
    finish_steady(branch.equations_at(last.at.parameter), last.at.state, last.spectrum);
  }

  RunResult& result_;
  const RunPlan& plan_;
  const RunContext& context_;
  Recorder recorder_;
  Stopwatch watch_;
  double seconds_of_series_ = 0;
};

}  // namespace

void perform_run(RunResult& result, const RunContext& context) { Run(result, context).perform(); }

std::vector<RunResult> perform_states(RunResult& of_search, const RunContext& context,
                                      std::vector<CoarseSolution>* starts) {
  const RunResult run = of_search;
  Equations equations(run.plan.problem, run.plan.method, *context.backend);
  equations.audit();
  std::vector<RunResult> results;
  for (const SteadyResult& found : Run(of_search, context).search_states(equations)) {
    RunResult& result = results.emplace_back(results.empty() ? of_search : run);
    set_setting(result.settings, "state", Node::scalar(std::to_string(results.size())));
    RunContext own = context;
    own.destination.prefix += fmt::format("-state-{}", results.size());
    Run(result, own).record_state(equations, found);
    if (starts != nullptr)
      starts->push_back({.space = equations.layout().space(0),
                         .scalars = found.state.scalars,
                         .is_trusted = true,
                         .is_pinned = true,
                         .velocity = velocity_of(equations.discretization(), found.state)});
  }
  return results;
}

}  // namespace lapwood
