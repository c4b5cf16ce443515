#include "lapwood/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>

#include "backends/petsc_module.hpp"
#include "contents.hpp"
#include "core/case/domain_reader.hpp"
#include "core/io/files.hpp"
#include "core/measures/si.hpp"
#include "core/support/interrupt.hpp"
#include "core/support/resources.hpp"
#include "core/support/text.hpp"
#include "translate_errors.hpp"
#include "verification/output/problem_file.hpp"

namespace lapwood::api {

RunnerOptions runner_options(const StudyOptions& options, bool judges_checks) {
  constexpr int most_threads = 1024;
  if (options.threads < 0 || options.threads > most_threads)
    throw InputError("", fmt::format("{} is not a number of threads", options.threads),
                     fmt::format("give 1 to {}, or 0 for all cores", most_threads));
  RunnerOptions runner{options.output, options.threads, judges_checks, {options.petsc_options}};
  if (runner.threads == 0)
    runner.threads = world()->ranks() > 1 && !are_threads_prescribed() ? 1 : available_threads();
  runner.restart = options.resume      ? Restart::resume
                   : options.overwrite ? Restart::overwrite
                                       : Restart::careful;
  runner.keeps_in_memory = options.keep_solutions;
  runner.interrupt = options.interrupt;
  if (options.progress)
    runner.progress = [&options, one_at_a_time = std::make_shared<std::mutex>()](const std::string& message) {
      const std::lock_guard lock(*one_at_a_time);
      options.progress(message);
    };
  return runner;
}

Study::Study(Contents contents) : contents_(std::make_shared<const Contents>(std::move(contents))) {}

Study::Study(const Case& given, bool judges_checks, const std::atomic<bool>* interrupt)
    : Study(translate_errors([&] {
        const ScopeExit watching = watch_interrupt_flag(interrupt);
        const auto study =
            std::make_shared<lapwood::Study>(make_study(given.source().document, given.source().overrides));
        if (given.source().is_json && !study->document["name"]) study->name = "case";
        return Contents{study, judges_checks, require_runnable(*study, judges_checks)};
      })) {}

const std::vector<std::string>& Study::warnings() const { return contents_->warnings; }

Table Study::summary() const {
  const lapwood::Study& study = *contents_->study;
  const auto nodes = [](const PlannedRun& run) {
    return run.plan.problem.domain.node_count(run.plan.method.degree);
  };
  const PlannedRun& largest = *std::ranges::max_element(study.runs, {}, nodes);
  const RunPlan& plan = largest.plan;
  const Domain& domain = plan.problem.domain;
  Table table{{"runs", std::to_string(study.runs.size())},
              {{"checks", static_cast<double>(study.checks.size())},
               {"kind", solve_kinds[plan.solve.kind]},
               {"backend", backend_of(plan).name}}};
  const auto size = [&](double count) {
    return domain.is_box() ? Table::Cell(count) : fmt::format("about {:.0f}", count);
  };
  if (!study.accuracy)
    table.rows.insert(table.rows.end(), {{"most cells", to_flow_text(cells_as_node(domain)) +
                                                            (domain.is_box() ? " a side" : "")},
                                         {"dofs.flow", size(flow_unknowns(plan))}});
  if (!study.accuracy && !plan.problem.scalars.empty())
    table.rows.push_back({"dofs." + plan.problem.scalars[0].names.field, size(nodes(largest))});
  if (!domain.is_box()) table.rows.push_back({"walls", join(names_of(domain.walls()))});
  if (!domain.is_box() && !domain.file->regions.empty())
    table.rows.push_back({"regions", join(names_of(domain.file->regions))});
  table.rows.push_back({"memory", fmt::format("{} {:.0f} MB", study.accuracy ? "up to" : "about",
                                              20 + estimated_memory(study) / 1e6)});
  table.title = study.name + " is valid";
  if (plan.problem.units) table.notes.push_back(describe_scales(plan.problem));
  return table;
}

std::string Study::problem_json() const {
  return translate_errors([&] { return lapwood::problem_json(*contents_->study, warnings()); });
}

std::filesystem::path Study::write_problem(const std::filesystem::path& output) const {
  namespace fs = std::filesystem;
  const lapwood::Study& study = *contents_->study;
  fs::path folder = output.empty() ? fs::path("results") / safe_file_name(study.name) : output;
  // Earlier results keep their own report, so this one goes into a subfolder.
  std::error_code absent;
  if (fs::exists(folder / "results.json", absent) || fs::exists(folder / "cases.json", absent))
    folder /= "validated";
  translate_errors([&] {
    const FolderLock lock(folder);
    if (!lapwood::write_problem(folder, study, warnings()))
      throw InputError(study.file.string(), "the mesh has too many cells to draw",
                       "draw a coarser one, with --set mesh.cells or mesh.refine");
  });
  return folder;
}

void Study::load_backends() const {
  for (const PlannedRun& run : contents_->study->runs)
    if (backend_of(run.plan).name == "petsc") translate_errors(load_petsc);
}

Results Study::solve(const StudyOptions& options) const {
  return translate_errors([&] {
    return public_results(contents_->study,
                          run_study(*contents_->study, runner_options(options, contents_->judges_checks)));
  });
}

}  // namespace lapwood::api
