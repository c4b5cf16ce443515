#include "verification/resume/resume.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <fstream>

#include <set>
#include "core/case/identity.hpp"
#include "core/io/checkpoint.hpp"
#include "core/io/files.hpp"
#include "core/support/text.hpp"
#include "core/tables/csv.hpp"
#include "verification/study/formulation.hpp"

namespace lapwood {
namespace {

namespace fs = std::filesystem;
using StoredJson = nlohmann::ordered_json;

constexpr const char* remedy_of_other_case =
    "resume with the case and the --set options that started it, choose another --output, or start afresh "
    "with --overwrite";

std::vector<fs::path> checkpoints_in(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(folder, absent)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with("run-") &&
        (name.ends_with("-checkpoint.h5") || name.ends_with("-checkpoint.previous.h5")))
      files.push_back(entry.path());
  }
  return files;
}

bool is_unfinished(const fs::path& folder, const StoredJson& results) {
  const bool has_checkpoints = !checkpoints_in(folder).empty();
  if (!results.is_object()) return has_checkpoints;
  const std::string status = results.value("status", "complete");
  if (status == "running" || status == "interrupted") return has_checkpoints || !results.at("runs").empty();
  const StoredJson missing = results.value("missing", StoredJson::array());
  return std::any_of(missing.begin(), missing.end(), [&](const StoredJson& run) {
    return newest_checkpoint(folder, prefix_of(run.at("run").get<std::size_t>() - 1));
  });
}

Table stored_line(const fs::path& file) {
  CsvFile csv(read_text(file, 100'000'000), file.string());
  Table table;
  for (const CsvFile::Cell& cell : csv.rows().at(0).cells) table.columns.push_back(cell.text);
  for (std::size_t row = 1; row < csv.rows().size(); ++row) {
    table.rows.emplace_back();
    for (std::size_t cell = 0; cell < csv.rows()[row].cells.size(); ++cell)
      table.rows.back().push_back(
          csv.rows()[row].cells[cell].text.empty() ? Table::Cell() : csv.number(csv.rows()[row], cell));
  }
  return table;
}

RunResult stored_run(const StoredJson& json, const fs::path& folder, const Study& study) {
  RunResult run;
  run.index = json.at("run").get<std::size_t>() - 1;
  run.plan = study.runs.at(run.index).plan;
  run.settings = study.runs[run.index].settings;
  const auto take = [&](const char* key) {
    set_setting(run.settings, key, parse_setting(json.at("settings").at(key).dump(), ""));
  };
  if (run.plan.solve.kind == SolveKind::states) take("state");
  if (study.accuracy) std::ranges::for_each(std::array{"discretization.degree", "mesh.cells"}, take);
  for (const auto& [name, value] : json.at("quantities").items())
    run.quantities.set(Quantity::named(name), value.is_number() ? value.get<double>() : not_a_number);
  json.at("backend").get_to(run.backend);
  json.at("notes").get_to(run.notes);
  json.at("warnings").get_to(run.warnings);
  for (const StoredJson& file : json.at("files"))
    if (file.at("role") == "line")
      run.lines[file.at("subject")] =
          stored_line(folder / fs::path(file.at("name").get<std::string>()).filename());
  run.stored_json = json.dump();
  return run;
}

std::vector<RunResult> finished_runs(const fs::path& folder, const Study& study, const StoredJson& results) {
  const Origin origin{(folder / "results.json").string()};
  if (results.at("format") > results_format)
    throw InputError(origin, "these results are of a newer format",
                     "use the version of Lapwood that wrote them");
  std::vector<RunResult> kept, levels;
  for (const StoredJson& json : results.at("runs")) {
    const auto index = json.at("run").get<std::size_t>() - 1;
    const auto is_of = [&](const RunPlan& plan) {
      return json.at("fingerprint") == fingerprint_of(plan) ||
             json.at("fingerprint") == hash_of(plan.identity);
    };
    if (index >= study.runs.size() || !is_of(study.runs[index].plan))
      throw InputError(origin, fmt::format("run {} here is of a different case", index + 1),
                       remedy_of_other_case);
    if (!levels.empty() && levels.back().index != index) levels.clear();
    levels.push_back(stored_run(json, folder, study));
    if (json.at("is_answer") && json.at("stops") == stops_of(study.runs[index].plan, study))
      std::ranges::move(std::exchange(levels, {}), std::back_inserter(kept));
  }
  return kept;
}

void refuse_own_start(const fs::path& folder, const Study& study) {
  for (const PlannedRun& run : study.runs)
    for (const Scalar& scalar : run.plan.problem.scalars) {
      const auto& stored = scalar.start.stored;
      std::error_code absent;
      if (stored && fs::equivalent(fs::absolute(stored->file).parent_path(), folder, absent))
        throw InputError(stored->origin,
                         "the start lies in the output folder, where this run would replace it",
                         "choose another --output");
    }
}

}  // namespace

std::vector<RunResult> inspect_folder(const fs::path& folder, const Study& study, Restart restart) {
  refuse_own_start(folder, study);
  if (restart == Restart::overwrite) return {};
  const fs::path file = folder / "results.json";
  std::ifstream stream(file);
  const StoredJson results = stream ? StoredJson::parse(stream, nullptr, false) : StoredJson();
  const auto damaged = [&] {
    return InputError({file.string()}, "these results are damaged",
                      "remove the file; --resume then goes on from the checkpoints alone");
  };
  try {
    if (restart == Restart::careful) {
      if (!is_unfinished(folder, results)) return {};
      throw InputError({folder.string()}, "this folder holds an unfinished run",
                       "go on with --resume, choose another --output, or discard it with --overwrite");
    }
    for (std::size_t index = 0; index < study.runs.size(); ++index)
      if (const auto checkpoint = newest_checkpoint(folder, prefix_of(index)))
        read_checkpoint(*checkpoint, [&](Archive& archive) {
          serialize_identity(archive, *checkpoint, study.runs[index].plan);
        });
    return results.is_null() ? std::vector<RunResult>{} : finished_runs(folder, study, results);
  } catch (const StoredJson::exception&) {
    throw damaged();
  } catch (const std::out_of_range&) {
    throw damaged();
  }
}

std::optional<Study> as_started_in(const fs::path& folder, const Study& study) {
  const auto differs = [](const PlannedRun& run) {
    return run.plan.problem.units.value_or(Units{}).differs_from_samples;
  };
  const auto fits = [&](const Study& candidate) {
    return ErrorList().attempt([&] { inspect_folder(folder, candidate, Restart::resume); });
  };
  if (fits(study)) return std::nullopt;
  std::vector candidates{study};
  if (std::ranges::any_of(study.runs, differs)) {
    Node document = study.document;
    assign(document, {"physical", "means"}, Node::scalar("sampled"));
    candidates.push_back(make_study(std::move(document)));
  }
  for (const Study& candidate : candidates)
    for (const Study& earlier : {candidate, with_formulation(candidate, Formulation::taylor_hood),
                                 with_formulation(candidate, Formulation::pressure)})
      if (fits(earlier)) return earlier;
  return std::nullopt;
}

void remove_checkpoints(const fs::path& folder, const std::vector<std::string>& prefixes,
                        const std::vector<RunResult>& kept) {
  std::set<std::string> named;
  for (const RunResult& run : kept)
    for (const OutputFile& file : run.files) named.insert(file.name);
  std::error_code ignored;
  for (const fs::path& file : checkpoints_in(folder)) {
    const std::string name = file.filename().string();
    const auto begins_it = [&](const std::string& prefix) { return name.starts_with(prefix); };
    if (!named.contains(name) && std::ranges::any_of(prefixes, begins_it)) fs::remove(file, ignored);
  }
}

std::string prefix_of(std::size_t index) { return fmt::format("run-{}", index + 1); }

fs::path checkpoint_of(const fs::path& folder, const std::string& prefix) {
  return folder / (prefix + "-checkpoint.h5");
}

std::optional<fs::path> newest_checkpoint(const fs::path& folder, const std::string& prefix) {
  std::error_code absent;
  for (const fs::path& file :
       {checkpoint_of(folder, prefix), previous_checkpoint(checkpoint_of(folder, prefix))})
    if (fs::exists(file, absent)) return file;
  return std::nullopt;
}

void serialize_identity(Archive& archive, const fs::path& file, const RunPlan& plan) {
  // A study refines a plan after its identity was formed, so the resolution is added here.
  const std::string own =
      fmt::format("{}\ncells = {}\ndegree = {}\ndt = {}", plan.identity, plan.problem.domain.cell_count(),
                  plan.method.degree, plan.solve.stepping.dt.value_or(0));
  std::string stored = own + plan.order;
  archive.text("case", stored);
  if (stored != own + plan.order && stored != own)
    throw InputError(
        {file.string()},
        "the checkpoint is of a different case: " + describe_difference(stored, own + plan.order),
        remedy_of_other_case);
}

std::string fingerprint_of(const RunPlan& plan) { return hash_of(plan.identity + plan.order); }

std::string stops_of(const RunPlan& plan, const Study& study) {
  const Stops& stops = plan.solve.stops;
  return fmt::format("{} {} {} {} {}", stops.steps.value_or(0), stops.end_time.value_or(0),
                     stops.steady_tolerance.value_or(0), plan.solve.continuation.max_points,
                     to_flow_text(study.document["study"]["accuracy"]));
}

}  // namespace lapwood
