#include "verification/runner/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <set>

#include "core/algebra/blas.hpp"
#include "core/case/values.hpp"
#include "core/support/interrupt.hpp"
#include "core/support/resources.hpp"
#include "core/support/stopwatch.hpp"
#include "core/support/threads.hpp"
#include "verification/accuracy/accuracy.hpp"
#include "verification/output/problem_file.hpp"
#include "verification/output/results_folder.hpp"
#include "verification/results/observations.hpp"
#include "verification/run/failure.hpp"

namespace lapwood {
namespace {

bool is_thread_safe(const Study& study) {
  return std::ranges::all_of(study.runs,
                             [](const PlannedRun& run) { return backend_of(run.plan).is_thread_safe; });
}

/// Returns false if one run outweighs all others, since each run should then get all threads in turn.
bool should_run_side_by_side(const Study& study, int threads) {
  if (!is_thread_safe(study)) return false;
  double total = 0;
  for (const PlannedRun& run : study.runs) total += memory_of(study, run.plan);
  const double largest = estimated_memory(study);
  // If no run has more than this share, two threads gain more side by side than they do within a run.
  constexpr double largest_share = 0.6;
  return largest <= largest_share * total && threads * largest <= available_memory() / 2;
}

class Runner {
 public:
  Runner(const Study& study, const RunnerOptions& options) : study_(study), options_(options) {
    result_.threads = options.threads;
  }

  StudyResult run() {
    std::optional<FolderLock> lock;
    if (!options_.folder.empty()) {
      lock.emplace(options_.folder);
      open_folder();
    }
    const Index count = std::ssize(study_.runs);
    if (options_.threads > 1 && should_run_side_by_side(study_, options_.threads)) {
      // Sweeps mostly go from light to heavy, and the heaviest run should not be left for last.
      side_by_side(options_.threads, count, [&](Index index) { attempt(count - 1 - index); });
    } else {
      with_threads(options_.threads, [&] {
        for (Index index = 0; index < count; ++index) attempt(index);
      });
    }
    std::ranges::sort(result_.failures, {}, &Failure::index);
    result_.refinements = analyse_refinements(study_, result_);
    if (options_.judges_checks) result_.comparisons = evaluate_checks(study_, result_);
    result_.is_final = true;
    result_.seconds = watch_.seconds();
    if (!options_.folder.empty()) finish_folder();
    remove_past_stages();
    return std::move(result_);
  }

 private:
  void open_folder() {
    world()->together([&] { result_.runs = inspect_folder(options_.folder, study_, options_.restart); });
    for (const RunResult& run : result_.runs) finished_before_.insert(run.index);
    world()->on_root([&] {
      // A later --resume must not take the checkpoints of an earlier study for this one's.
      if (options_.restart != Restart::resume) remove_checkpoints(options_.folder);
      begin_output(options_.folder, study_, result_);
    });
    if (study_.runs[0].plan.output.writes_fields) write_problem(options_.folder, study_, {});
  }

  /// Writes the final output. An error is dropped if a run has failed, since that run reports a full disk.
  void finish_folder() {
    try {
      world()->on_root([&] { finish_output(options_.folder, study_, result_); });
    } catch (const SolveError&) {
      if (result_.failures.empty()) throw;
    }
  }

  void attempt(std::size_t index) {
    if (finished_before_.contains(index)) return;
    const ScopeExit watching = watch_interrupt_flag(options_.interrupt);
    try {
      check_interrupt();
      perform(index);
    } catch (const std::exception&) {
      const auto [message, status] = agree_on_error();
      const std::lock_guard lock(mutex_);
      if (status == 130)
        result_.was_interrupted = true;
      else
        result_.failures.push_back({index, message, status == 2});
    }
    const std::lock_guard lock(mutex_);
    if (!result_.was_interrupted && study_.runs[index].plan.solve.kind == SolveKind::steady)
      past_stages_.push_back(prefix_of(index) + "-");
    if (std::exchange(has_saved_, false)) remove_past_stages();
  }

  /// Listing the folder takes as long as saving the results, so it is done no more often.
  void remove_past_stages() {
    if (!options_.folder.empty() && world()->is_root() && !past_stages_.empty())
      remove_checkpoints(options_.folder, past_stages_, result_.runs);
    past_stages_.clear();
  }

  void perform(std::size_t index) {
    RunResult run;
    run.index = index;
    run.settings = study_.runs[index].settings;
    run.plan = study_.runs[index].plan;
    const LevelHooks hooks{std::bind_front(&Runner::context_for, this),
                           std::bind_front(&Runner::store, this)};
    if (study_.accuracy) return reach_accuracy(run, *study_.accuracy, hooks);
    const RunContext context = context_for(run, "", run.plan);
    if (run.plan.solve.kind == SolveKind::states) return store(perform_states(run, context));
    perform_run(run, context);
    store({std::move(run)});
  }

  /// Returns the context of a run. `part` is a label such as "level 2", or is empty for a whole run.
  RunContext context_for(RunResult& run, const std::string& part, const RunPlan& decisive) const {
    const BackendEntry& entry = backend_of(decisive);
    run.backend = entry.name;
    std::string prefix = prefix_of(run.index) + (part.empty() ? "" : "-" + part);
    std::ranges::replace(prefix, ' ', '-');
    const std::string where = fmt::format("{}, run {} of {}{}{}: ", study_.name, run.index + 1,
                                          study_.runs.size(), part.empty() ? "" : ", ", part);
    const auto progress = [this, where](const std::string& message) {
      if (options_.progress) options_.progress(where + message);
    };
    progress("setting up");
    return {entry.make(options_.backend),
            {options_.folder, prefix, options_.restart == Restart::resume, options_.keeps_in_memory,
             run.index + 1 == study_.runs.size()},
            progress};
  }

  /// Stores the results of one run.
  void store(std::vector<RunResult> runs) {
    const std::lock_guard lock(mutex_);
    const auto place = std::ranges::upper_bound(result_.runs, runs[0].index, {}, &RunResult::index);
    if (place != result_.runs.begin() && std::prev(place)->index == runs[0].index)
      std::prev(place)->solution.reset();
    result_.runs.insert(place, std::make_move_iterator(runs.begin()), std::make_move_iterator(runs.end()));
    result_.seconds = watch_.seconds();
    // Rewriting the results after each of thousands of short runs would take longer than the runs.
    constexpr std::size_t few_runs = 20;
    const bool is_due = result_.runs.size() <= few_runs || world()->any(result_.seconds > next_saving_);
    if (options_.folder.empty() || !is_due) return;
    world()->on_root([&] { write_results(options_.folder, study_, result_); });
    has_saved_ = true;
    constexpr double least_pause = 1, pause_per_saving = 30;
    next_saving_ =
        watch_.seconds() + std::max(least_pause, pause_per_saving * (watch_.seconds() - result_.seconds));
  }

  const Study& study_;
  const RunnerOptions& options_;
  StudyResult result_;
  std::set<std::size_t> finished_before_;
  std::mutex mutex_;
  Stopwatch watch_;
  double next_saving_ = 0;
  bool has_saved_ = false;

  /// The checkpoints with these prefixes hold stages of steady solves that have ended.
  std::vector<std::string> past_stages_;
};

}  // namespace

std::vector<std::string> require_runnable(const Study& study, bool judges_checks) {
  world()->together([&] { require_feasible(study); });
  if (judges_checks) require_valid_checks(study);
  return require_valid_data(study);
}

StudyResult run_study(const Study& study, const RunnerOptions& options) {
  // A program may run several studies at once, but some backends serve one at a time.
  std::unique_lock<std::recursive_mutex> turn;
  if (!is_thread_safe(study)) turn = take_turn_at_unsafe_backends();
  std::optional<SerialBlas> serial_blas;
  if (std::ranges::any_of(study.runs, [](const PlannedRun& run) { return backend_of(run.plan).is_built_in; }))
    serial_blas.emplace();
  std::optional<Study> earlier;
  if (options.restart == Restart::resume)
    world()->together([&] { earlier = as_started_in(options.folder, study); });
  return Runner(earlier ? *earlier : study, options).run();
}

}  // namespace lapwood
