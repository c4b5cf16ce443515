#include "verification/runner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <mutex>

#include "core/io/values.hpp"
#include "core/support/memory.hpp"
#include "core/support/stopwatch.hpp"
#include "core/support/threads.hpp"
#include "verification/accuracy.hpp"
#include "verification/archive.hpp"
#include "verification/judge.hpp"

namespace lapwood {
namespace {

const BackendEntry& backend_of(const RunPlan& plan) {
  return find_backend(read_string(plan.backend), plan.backend.origin);
}

double memory_of(const Study& study, const RunPlan& planned) {
  const RunPlan plan = study.accuracy ? finest_level(planned) : planned;
  return backend_of(plan).memory(plan.problem.box, plan.method.degree);
}

/// When one run outweighs all others, it is better to give the threads to each run in turn.
bool should_run_side_by_side(const Study& study, int threads) {
  double total = 0;
  for (const PlannedRun& run : study.runs) {
    if (!backend_of(run.plan).is_thread_safe) return false;
    total += memory_of(study, run.plan);
  }
  const double largest = estimated_memory(study);
  return largest <= 0.6 * total && threads * largest <= machine_memory() / 2;
}

class Runner {
 public:
  Runner(const Study& study, const RunnerOptions& options) : study_(study), options_(options) {
    result_.threads = options.threads;
  }

  StudyResult run() {
    if (!options_.folder.empty()) begin_archive(options_.folder, study_, result_);
    const Index count = std::ssize(study_.runs);
    with_threads(options_.threads, [&] {
      if (should_run_side_by_side(study_, options_.threads))
        return parallel_for(count, [&](Index index) { attempt(index); });
      for (Index index = 0; index < count; ++index) attempt(index);
    });
    std::ranges::sort(result_.failures, {}, &Failure::index);
    result_.refinements = analyse_refinements(study_, result_);
    if (options_.judges_checks) result_.verdicts = judge(study_, result_);
    result_.is_final = true;
    result_.seconds = watch_.seconds();
    if (!options_.folder.empty()) finish_archive(options_.folder, study_, result_);
    return std::move(result_);
  }

 private:
  void attempt(std::size_t index) {
    const auto fail = [&](const std::string& message, bool is_bad_input) {
      const std::lock_guard lock(mutex_);
      result_.failures.push_back({index, message, is_bad_input});
    };
    try {
      check_interrupt();
      perform(index);
    } catch (const Interrupted&) {
      const std::lock_guard lock(mutex_);
      result_.was_interrupted = true;
    } catch (const InputError& error) {
      fail(error.what(), true);
    } catch (const SolveError& error) {
      fail(error.what(), false);
    } catch (const std::bad_alloc&) {
      fail("the memory ran out\n  remedy: use fewer cells, the tensor backend, or --threads 1", false);
    }
  }

  void perform(std::size_t index) {
    RunResult run;
    run.index = index;
    run.settings = study_.runs[index].settings;
    run.plan = study_.runs[index].plan;
    const BackendEntry& entry = backend_of(run.plan);
    run.backend = entry.name;
    const auto backend = entry.make(options_.backend);
    const auto context = [&](int level) {
      const std::string prefix =
          fmt::format("run-{}{}", index + 1, level > 0 ? fmt::format("-level-{}", level) : "");
      const std::string where =
          fmt::format("{}, run {} of {}{}: ", study_.name, index + 1, study_.runs.size(),
                      level > 0 ? fmt::format(", level {}", level) : "");
      const auto progress = [this, where](const std::string& message) {
        if (options_.progress) options_.progress(where + message);
      };
      progress("setting up");
      return RunContext{backend.get(), {options_.folder, prefix}, progress};
    };
    if (study_.accuracy)
      return reach_accuracy(run, *study_.accuracy,
                            {context, [&](RunResult level) { keep(std::move(level)); }});
    perform_run(run, context(0));
    keep(std::move(run));
  }

  void keep(RunResult run) {
    const std::lock_guard lock(mutex_);
    const auto place = std::ranges::upper_bound(result_.runs, run.index, {}, &RunResult::index);
    result_.runs.insert(place, std::move(run));
    result_.seconds = watch_.seconds();
    // Rewriting the results after each of thousands of short runs would take longer than the runs.
    const bool is_due = result_.runs.size() <= 20 || result_.seconds > last_saved_ + 1;
    if (options_.folder.empty() || !is_due) return;
    write_results(options_.folder, study_, result_);
    last_saved_ = watch_.seconds();
  }

  const Study& study_;
  const RunnerOptions& options_;
  StudyResult result_;
  std::mutex mutex_;
  Stopwatch watch_;
  double last_saved_ = 0;
};

}  // namespace

double estimated_memory(const Study& study) {
  double largest = 0;
  for (const PlannedRun& run : study.runs) largest = std::max(largest, memory_of(study, run.plan));
  return largest;
}

void require_feasible(const Study& study) {
  // Nodes and the entries of cells are numbered with 32 bits.
  constexpr double most_nodes = 4e8;
  for (const auto& [settings, plan] : study.runs) {
    const double needed = memory_of(study, plan);
    const double nodes = plan.problem.box.node_count(plan.method.degree);
    if (needed <= machine_memory() && (study.accuracy || nodes <= most_nodes)) continue;
    throw InputError(
        study.document["mesh"]["cells"].origin,
        fmt::format(
            "{} cells give {:.3g} nodes, which need about {:.3g} GB of memory on the {} backend; this "
            "machine has {:.3g} GB, and the limit is {:.0e} nodes",
            to_flow_text(cells_as_node(plan.problem.box)), nodes, needed / 1e9, backend_of(plan).name,
            machine_memory() / 1e9, most_nodes),
        "use fewer cells or levels of refinement; a higher degree with grading gains accuracy more cheaply");
  }
}

void require_valid_data(const Study& study) {
  for (const auto& [settings, plan] : study.runs) {
    Discretization(plan.problem, plan.method).check_data();
    if (plan.family) Discretization(plan.family(plan.solve.continuation.to), plan.method).check_data();
  }
}

StudyResult run_study(const Study& study, const RunnerOptions& options) {
  return Runner(study, options).run();
}

}  // namespace lapwood
