#include "verification/accuracy/accuracy.hpp"

#include <fmt/format.h>

#include "core/adaptivity/local_errors.hpp"
#include "core/algebra/vectors.hpp"
#include "core/measures/clashing_walls.hpp"
#include "core/measures/si.hpp"
#include "core/measures/wall_shape.hpp"
#include "core/mesh/partition.hpp"
#include "core/support/text.hpp"
#include "verification/accuracy/level_history.hpp"
#include "verification/accuracy/mesh_sequence.hpp"
#include "verification/run/failure.hpp"

namespace lapwood {
namespace {

RunResult on_level(RunResult run, const RunPlan& plan) {
  run.plan = plan;
  set_setting(run.settings, "discretization.degree", Node::scalar(std::to_string(plan.method.degree)));
  set_setting(run.settings, "mesh.cells", cells_as_node(plan.problem.domain));
  return run;
}

/// Returns the conduction state, and each mode with the flow that it causes at its onset.
std::vector<State> states_of_onset(Equations& equations, const State& conduction,
                                   const std::vector<Eigenpair>& modes) {
  std::vector states{conduction};
  Vector weights = equations.discretization().buoyancy_weights();
  for (const Eigenpair& mode : modes) {
    // A mode is no state that nonlinear laws must hold for, so there its scalars alone tell where to refine.
    if (equations.problem().varied_rayleigh || !equations.model().has_pointwise_drag()) {
      states.push_back({.scalars = mode.real, .flow = conduction.flow});
      continue;
    }
    weights[0] = equations.problem().scalars[0].sense * mode.value.real();
    Vector coupling;
    equations.discretization().flow().gather_coupling(weights, mode.real, coupling);
    states.push_back(
        {.scalars = mode.real, .flow = equations.flow_solver().solve(std::move(coupling), 0, {})});
  }
  return states;
}

/// Returns the error estimate of each head whose pressure has one.
Quantities uncertainties_of_heads(const Problem& problem, const Quantities& uncertainties) {
  Quantities of_heads;
  for (auto [what, name, value] : uncertainties) {
    if (what.kind != Quantity::Kind::pressure || what.is_si || !problem.heads) continue;
    what.kind = Quantity::Kind::head;
    of_heads.set(what, value / problem.heads->weight);
  }
  of_heads.merge(in_si_units(problem, of_heads));
  return of_heads;
}

class Search {
 public:
  Search(const RunResult& run, const AccuracyGoal& goal, const LevelHooks& hooks, MeshSequence meshes,
         CoarseSolution start = {})
      : run_(run),
        goal_(goal),
        hooks_(hooks),
        meshes_(std::move(meshes)),
        coarse_(std::move(start)),
        history_(run.plan, goal,
                 run.plan.problem.domain.is_curved() ? wall_displacement(Discretization(run.plan.problem, {}))
                                                     : 0) {}

  void run() {
    while (true) {
      RunResult result = solve_level();
      const bool misplaces_data = std::isinf(result.data_error);
      if (!mesh_) begin_level(result.data_error);
      if (history_.lacks_modes(result.quantities) && run_.plan.solve.kind != SolveKind::transient &&
          run_.plan.solve.stability) {
        result.is_answer = false;
        hooks_.store({std::move(result)});
        throw SolveError(
            "the accuracy is out of reach, since the stability analysis failed\n"
            "  remedy: name other quantities under study.accuracy.quantities");
      }
      history_.add(result.quantities);
      if (!clash_) {
        result.quantities.merge(in_si_units(run_.plan.problem, history_.uncertainties()));
        result.quantities.merge(history_.uncertainties());
        result.quantities.merge(uncertainties_of_heads(run_.plan.problem, history_.uncertainties()));
      }
      const std::vector<std::string> reached = history_.shortfalls();
      result.is_answer = !clash_ && reached.empty();
      const std::optional<std::string> unbounded = meshes_.adapts() ? history_.without_limit() : std::nullopt;
      const bool is_last = result.is_answer || clash_ || unbounded || !go_on(result.data_error);
      // The coarse levels only lead to the last one, so their notes and warnings are dropped.
      notes_ = result.notes;
      if (is_last)
        describe_meshes(result);
      else
        result.notes = result.warnings = {};
      const bool is_answer = result.is_answer;
      hooks_.store({std::move(result)});
      if (is_answer) return;
      if (is_last) give_up(reached, unbounded, misplaces_data);
    }
  }

 private:
  /// Returns how often a failed first level may be refined, since its mesh may be too coarse for the flow.
  int spare_tries() const {
    if (solved_ > 0) return 0;
    if (meshes_.adapts()) return 2;
    return meshes_.fixed_levels_left() >= levels_for_bound ? 1 : 0;
  }

  RunResult solve_level() {
    for (int tries_left = spare_tries();; --tries_left) {
      RunResult result = on_level(run_, meshes_.plan());
      result.notes = notes_;
      RunContext context =
          hooks_.context(result, fmt::format("level {}", solved_ + 1), meshes_.decisive_plan());
      context.coarse = &coarse_;
      context.inspect = std::bind_front(&Search::inspect, this, std::cref(context));
      // Thin cells raise the round-off, and Newton's method need only converge well within the target.
      constexpr double share_of_newton = 1e-3, loosest = 1e-7;
      if (meshes_.adapts())
        context.tolerance = std::clamp(share_of_newton * goal_.target, solver_tolerance, loosest);
      mesh_.reset();
      try {
        perform_run(result, context);
        ++solved_;
        return result;
      } catch (const SolveError& error) {
        agree_on_error();
        if (tries_left > 0 && meshes_.refine_uniformly()) continue;
        if (best_.empty()) throw;
        throw SolveError(
            fmt::format("the accuracy {:.1e} is out of reach; what was reached is {}. On the next level {}",
                        goal_.target, join(best_, "; "), error.what()));
      }
    }
  }

  /// Forgets the earlier levels if the state has changed or a mesh misplaces the data, since levels that put
  /// an edge in the same wrong place agree without being right.
  void begin_level(double data_error) {
    if (std::exchange(coarse_.has_jumped, false) || std::isinf(data_error) || std::isinf(last_data_error_))
      history_.forget();
    last_data_error_ = data_error;
    history_.set_data_error(std::isinf(data_error) ? 0 : data_error);
  }

  bool inspect(const RunContext& context, Equations& equations, const State& state, Quantities quantities,
               const std::vector<Eigenpair>& modes) {
    const Discretization& discretization = equations.discretization();
    for (const Clash& clash : solved_ == 0 ? clashing_walls(discretization, 0) : std::vector<Clash>())
      if (!clash_ && std::ranges::any_of(history_.wanted(), std::bind_front(&Clash::spoils, clash)))
        clash_ = clash;
    if (clash_) return false;
    std::vector<Quantity> plain;
    std::ranges::transform(history_.wanted(), std::back_inserter(plain), without_units);
    if (meshes_.adapts() || (modes.empty() && !run_.plan.problem.mesh_needs &&
                             discretization.method().degree >= least_degree_for_errors)) {
      indicators_ = modes.empty()
                        ? error_indicators(equations, state, plain, run_.plan.output.probes)
                        : std::vector(plain.size(),
                                      energy_indicators(equations, states_of_onset(equations, state, modes)));
      mesh_ = discretization.spaces().mesh;
      begin_level(equations.audit().error);
      history_.set_indicators(indicators_);
    }
    quantities.merge(in_si_units(equations.problem(), quantities));
    if (history_.lacks_any(quantities)) return true;
    // A solve at a higher degree seldom narrows an error estimate by more than this factor.
    constexpr double reach = 10;
    if (mesh_ && modes.empty() && history_.would_meet(quantities, reach))
      if (const auto enriched = enriched_estimate(meshes_.plan(), context, discretization, state, plain))
        history_.set_enriched(quantities, *enriched);
    return (!meshes_.adapts() && meshes_.fixed_levels_left() == 0) || history_.would_meet(quantities);
  }

  /// Returns the cells' errors, in which each quantity that misses the target has the same weight.
  Vector errors_to_refine() const {
    Vector errors(indicators_[0].by_cell.size());
    for (std::size_t i = 0; i < indicators_.size(); ++i)
      if (!history_.is_met(i) && indicators_[i].total > 0)
        add_scaled(errors, 1 / indicators_[i].total, indicators_[i].by_cell);
    return errors;
  }

  /// Moves to the next level, and returns false if no further level is worth solving.
  bool go_on(double data_error) {
    // The errors may yet fall `speed_up` times faster over two levels. Data that are still lost after
    // `most_levels_with_lost_data` adapted levels are too fine for any mesh.
    constexpr double speed_up = 3;
    constexpr int most_levels_with_lost_data = 12;
    best_ = history_.uncertainties().names().empty() ? best_ : history_.shortfalls();
    levels_with_lost_data_ = std::isinf(data_error) ? levels_with_lost_data_ + 1 : 0;
    if (history_.is_limited_by_shape()) return false;
    // A level that loses its data solves another problem, and is no start for the next.
    if (levels_with_lost_data_ > 0 && !coarse_.is_pinned) coarse_ = {};
    if (meshes_.adapts()) {
      if (data_error > 0 && meshes_.turn_to_simplices()) {
        history_.forget();
        return true;
      }
      return levels_with_lost_data_ < most_levels_with_lost_data &&
             !(meshes_.is_costly() && history_.is_hopeless(meshes_.adapted_levels_left(), 1)) &&
             meshes_.adapt(*mesh_, errors_to_refine());
    }
    const bool is_lost = levels_with_lost_data_ > 0 && solved_ > levels_for_bound;
    if ((is_lost || history_.is_hopeless(1, speed_up)) && meshes_.start_adapting()) {
      history_.forget(true);
      return true;
    }
    return !is_lost && !history_.is_hopeless(static_cast<double>(meshes_.fixed_levels_left()), speed_up) &&
           !history_.is_limited_by_data() && meshes_.refine_uniformly();
  }

  void describe_meshes(RunResult& result) const {
    const Domain& domain = run_.plan.problem.domain;
    if (meshes_.adapts() && solved_ > 1)
      result.notes.emplace_back("the meshes were refined where the error of the quantities arises");
    else if (result.plan.problem.domain.box.is_fitted())
      result.notes.emplace_back("the meshes have vertices on the beds and borders of the data");
    if (domain.is_box() || domain.is_curved()) return;
    const double share =
        history_.share_of_shift(domain.scale * polygon_displacement(whole_mesh(domain.file->piece)));
    std::vector<std::string> differences;
    for (const Quantity& quantity : history_.wanted())
      differences.push_back(fmt::format("{} by about {:.1e}", quantity.name(),
                                        share * std::abs(result.quantities.find(quantity.name()).value())));
    const std::string polygon = fmt::format("the error bar is for the {} that the straight cells form",
                                            domain.dimension() == 2 ? "polygon" : "polyhedron");
    if (share == 0)
      result.notes.push_back(polygon + ", which shows no sign of standing for a curved wall");
    else
      (share > goal_.target ? result.warnings : result.notes)
          .push_back(fmt::format(
              "{}; if they stand for a curved wall or border, that changes {}; use second-order cells",
              polygon, join(differences)));
  }

  [[noreturn]] void give_up(const std::vector<std::string>& reached,
                            const std::optional<std::string>& unbounded, bool misplaces_data) const {
    if (clash_)
      throw SolveError(
          fmt::format("{}\n  remedy: {}; or name other quantities under study.accuracy.quantities",
                      clash_->cause, remedy_of_clash));
    if (unbounded)
      throw SolveError(
          fmt::format("{} seems to have no limit: it keeps growing as the mesh closes in on a corner\n  "
                      "remedy: ask for a flow through a wall, or for a probe away from the corner",
                      *unbounded));
    if (misplaces_data)
      throw SolveError(
          "there is no error bar, because the meshes do not follow the data: a bed is lost, or a jump or the "
          "edge of a wall runs through cells\n"
          "  remedy: choose a mesh with vertices on it, or smooth the jump; the warning says where it is");
    throw SolveError(fmt::format(
        "the accuracy {:.1e} is out of reach; what was reached is {}\n"
        "  remedy: ask for less, or look for what slows convergence: no-slip walls, a corner between very "
        "different rocks, a jump in the resistivity under taylor-hood, too few cells along a curved wall, a "
        "table with more detail than the mesh",
        goal_.target, join(reached, "; ")));
  }

  const RunResult& run_;
  const AccuracyGoal& goal_;
  const LevelHooks& hooks_;
  MeshSequence meshes_;
  CoarseSolution coarse_;
  LevelHistory history_;
  std::size_t solved_ = 0;
  int levels_with_lost_data_ = 0;
  double last_data_error_ = 0;
  std::vector<std::string> notes_, best_;
  std::optional<Clash> clash_;

  /// The mesh is that of the last level, and is null if that level has no error indicators.
  std::shared_ptr<const Mesh> mesh_;
  std::vector<Indicators> indicators_;
};

/// Finds the steady states once, on a level that resolves them, and follows each to the finer levels.
void reach_accuracy_of_states(const RunResult& run, const AccuracyGoal& goal, const LevelHooks& hooks) {
  MeshSequence first(run.plan, goal.target);
  if (first.adapts() || first.fixed_levels_left() >= levels_for_bound) first.refine_uniformly();
  first.turn_to_simplices();
  RunResult of_search = on_level(run, first.plan());
  RunContext context = hooks.context(of_search, "", first.plan());
  context.destination = {};
  std::vector<CoarseSolution> starts;
  std::vector<RunResult> states = perform_states(of_search, context, &starts);
  std::vector<std::string> failures;
  for (std::size_t i = 0; i < states.size(); ++i) {
    RunResult one = run;
    one.settings = states[i].settings;
    const LevelHooks own{[&](RunResult& result, const std::string& part, const RunPlan& decisive) {
                           return hooks.context(result, fmt::format("state {} {}", i + 1, part), decisive);
                         },
                         [&](std::vector<RunResult> levels) { states[i] = std::move(levels.back()); }};
    try {
      Search(one, goal, own, first, std::move(starts[i])).run();
    } catch (const SolveError& error) {
      agree_on_error();
      failures.push_back(fmt::format("state {}: {}", i + 1, error.what()));
    }
  }
  for (const auto said : {&RunResult::notes, &RunResult::warnings})
    for (const std::string& message : of_search.*said)
      if (std::ranges::count(states[0].*said, message) == 0) (states[0].*said).push_back(message);
  for (RunResult& state : states) state.is_answer = failures.empty();
  hooks.store(std::move(states));
  if (!failures.empty()) throw SolveError(failures[0]);
}

}  // namespace

void reach_accuracy(const RunResult& run, const AccuracyGoal& goal, const LevelHooks& hooks) {
  if (run.plan.solve.kind == SolveKind::states) return reach_accuracy_of_states(run, goal, hooks);
  Search(run, goal, hooks, {run.plan, goal.target}).run();
}

}  // namespace lapwood
