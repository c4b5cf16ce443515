#include "verification/output/results_folder.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "core/case/input_files.hpp"
#include "core/io/files.hpp"
#include "core/io/nodal_fields.hpp"
#include "core/io/table_formats.hpp"
#include "core/measures/problem_diagram.hpp"
#include "core/measures/si.hpp"
#include "core/support/text.hpp"
#include "verification/output/problem_file.hpp"
#include "verification/output/tables.hpp"
#include "verification/resume/resume.hpp"

namespace lapwood {
namespace {

using Json = nlohmann::ordered_json;

/// Writes a whole number as an integer, so that counts are read as integers.
Json json_of(double value) {
  return value == std::floor(value) && std::abs(value) < 1e15 ? Json(static_cast<std::int64_t>(value))
                                                              : Json(value);
}

Json json_of(const std::optional<double>& value) { return value ? json_of(*value) : Json(); }

Json json_of(const Table::Cell& cell) {
  if (const auto* number = std::get_if<double>(&cell)) return json_of(*number);
  return std::holds_alternative<std::string>(cell) ? Json(std::get<std::string>(cell)) : Json();
}

Json json_of(const Node& node) {
  if (node.is_scalar()) return json_of(cell_of(node));
  Json json;
  for (const Node& child : node.children)
    (node.is_map() ? json[child.name] : json.emplace_back()) = json_of(child);
  return json;
}

template <class Entries>
Json object_of(const Entries& entries) {
  Json json = Json::object();
  for (const auto& [name, value] : entries) json[name] = json_of(value);
  return json;
}

Json object_of(const Quantities& quantities) {
  Json json = Json::object();
  for (const auto& [what, name, value] : quantities) json[name] = json_of(value);
  return json;
}

Json json_of(const Domain& domain) {
  const auto along_axes = [&](const auto& values) {
    return std::vector(values.begin(), values.begin() + domain.dimension());
  };
  if (!domain.is_box())
    return {{"size", along_axes(domain.size())},
            {"lower", along_axes(domain.lower())},
            {"cell_count", json_of(domain.cell_count())}};
  const Box& box = domain.box;
  Json json{{"size", along_axes(box.size)},
            {"cells", along_axes(box.cells)},
            {"grading", along_axes(box.grading)},
            {"periodic", along_axes(box.periodic)}};
  if (box.origin != Point{}) json["lower"] = along_axes(box.origin);
  return json;
}

Json json_of(const Study& study, const RunResult& run) {
  if (!run.stored_json.empty()) return Json::parse(run.stored_json);
  const Problem& problem = run.plan.problem;
  Json json{
      {"run", run.index + 1},
      {"settings", object_of(run.settings)},
      {"quantities", object_of(run.quantities)},
      {"notes", run.notes},
      {"warnings", run.warnings},
      {"kind", solve_kinds[run.plan.solve.kind]},
      {"rayleigh", problem.rayleigh()},
      {"gravity", Vector(problem.flow.gravity.begin(), problem.flow.gravity.begin() + problem.dimension())},
      {"mesh", json_of(problem.domain)},
      {"formulation", formulations[run.plan.method.formulation]},
      {"degree", run.plan.method.degree},
      {"backend", run.backend},
      {"timings", object_of(run.timings)},
      {"is_answer", run.is_answer},
      {"fingerprint", fingerprint_of(run.plan)},
      {"stops", stops_of(study.runs[run.index].plan, study)},
      {"files", Json::array()}};
  if (problem.find(solute_names) != nullptr) json["solute_rayleigh"] = problem.rayleigh(solute_names);
  if (run.plan.solve.kind == SolveKind::continuation)
    json["parameter"] = run.plan.solve.continuation.parameter;
  if (problem.domain.extrusion.is_axisymmetric) json["mesh"]["axisymmetric"] = true;
  if (problem.domain.is_plan_view) json["mesh"]["plane"] = "horizontal";
  if (problem.domain.extrusion.thickness) json["mesh"]["thickness"] = *problem.domain.extrusion.thickness;
  if (is_site(problem)) json["site"] = site_json(run.plan);
  if (run.is_stable) json["is_stable"] = *run.is_stable;
  if (!run.disturbances.empty()) json["disturbances"] = run.disturbances;
  if (problem.units)
    json["units"] = {{"temperature", unit_name(problem, {Quantity::Kind::scalar, "", heat_names})},
                     {"coordinates", are_in_metres[run.plan.output.is_in_metres]}};
  if (has_head_field(problem)) json["units"]["head"] = "m";
  if (const auto& window = run.plan.output.average)
    json["window"] = {(*window)[0], std::min((*window)[1], run.quantities.find("time").value_or(infinity))};
  for (const auto& [role, subject, name] : run.files)
    json["files"].push_back({{"role", role}, {"subject", subject}, {"name", name}});
  for (const auto& [kind, parameter, frequency, multiplicity] : run.bifurcations)
    json["bifurcations"].push_back(
        {{"kind", kind}, {"parameter", parameter}, {"frequency", frequency}, {"multiplicity", multiplicity}});
  return json;
}

Json json_of(const Check& check, const Comparison& comparison) {
  const std::size_t item = comparison.item;
  Json json{{"quantity", check.subject},
            {"kind", name_of(check.kind)},
            {"value", json_of(comparison.value)},
            {"passed", comparison.passed},
            {"expected", comparison.expected},
            {"rtol", json_of(check.rtol[item])},
            {"atol", json_of(check.atol[item])},
            {"label", comparison.label},
            {"source", check.source}};
  if (check.kind == Check::Kind::rate) json["rate"] = check.subject;
  if (comparison.run) json["run"] = *comparison.run + 1;
  if (check.printed[item])
    json.update({{"printed", *check.printed[item]}, {"discrepancy", check.discrepancy}});
  if (check.converged[item])
    json.update({{"converged", *check.converged[item]}, {"cause", check.cause_of(item)}});
  for (const auto& [name, column] : check.compare)
    if (column[item]) json["compare"][name] = *column[item];
  if (!comparison.message.empty()) json["message"] = comparison.message;
  return json;
}

Json json_of(const Study& study, const RefinedQuantity& refined) {
  const Convergence& found = refined.convergence;
  return {{"quantity", refined.quantity},
          {"key", key_of(study.refinement->kind)},
          {"first_run", refined.first_run + 1},
          {"step_sizes", refined.step_sizes},
          {"values", refined.values},
          {"order", json_of(found.order)},
          {"extrapolated", json_of(found.extrapolated)},
          {"gci", json_of(found.gci)},
          {"trend", name_of(found.trend)}};
}

Json json_of(const TitledTable& titled) {
  Json rows = Json::array();
  for (const auto& cells : titled.table.rows) {
    Json& row = rows.emplace_back(Json::array());
    for (std::size_t i = 0; i < titled.table.columns.size(); ++i)
      row.push_back(i < cells.size() ? json_of(cells[i]) : Json());
  }
  return {{"title", titled.title},
          {"columns", titled.table.columns},
          {"rows", rows},
          {"notes", titled.notes},
          {"units", titled.units}};
}

std::string status_of(const StudyResult& result) {
  if (!result.is_final) return "running";
  if (result.was_interrupted) return "interrupted";
  return result.failures.empty() ? "complete" : "failed";
}

std::string text_of(const Json& json) {
  return json.dump(1, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace

std::string version() { return LAPWOOD_VERSION; }

std::string results_json(const Study& study, const StudyResult& result) {
  Json json{{"format", results_format},
            {"version", version()},
            {"name", study.name},
            {"description", study.description},
            {"status", status_of(result)},
            {"backend", result.runs.empty() ? Json() : Json(result.runs.back().backend)},
            {"ranks", world()->ranks()},
            {"threads", result.threads},
            {"timings", {{"seconds.total", result.seconds}}},
            {"planned_runs", study.runs.size()},
            {"headline", headline_quantities(study, result)}};
  for (const Check& check : study.checks) json["subjects"].push_back(check.subject);
  if (study.accuracy) json["target"] = study.accuracy->target;
  for (const char* list : {"warnings", "runs", "missing", "convergence", "checks", "tables"})
    json[list] = Json::array();
  for (const RunResult& run : result.runs) {
    json["runs"].push_back(json_of(study, run));
    for (const std::string& warning : run.warnings)
      json["warnings"].push_back((run.settings.empty() ? "" : describe(run.settings) + ": ") + warning);
  }
  for (std::size_t index = 0; index < study.runs.size(); ++index) {
    const auto failure = std::ranges::find(result.failures, index, &Failure::index);
    const bool has_failed = failure != result.failures.end();
    if (has_failed || result.answer_of(index) == nullptr)
      json["missing"].push_back(
          {{"run", index + 1},
           {"settings", object_of(study.runs[index].settings)},
           {"reason", has_failed ? failure->message : "the study stopped before this run finished"}});
  }
  for (const RefinedQuantity& refined : result.refinements)
    json["convergence"].push_back(json_of(study, refined));
  for (const Comparison& comparison : result.comparisons)
    json["checks"].push_back(json_of(study.checks[comparison.check], comparison));
  for (const TitledTable& table : study_tables(study, result)) json["tables"].push_back(json_of(table));
  return text_of(json);
}

void write_results(const std::filesystem::path& folder, const Study& study, const StudyResult& result) {
  write_file(folder / "results.json", results_json(study, result));
}

void begin_output(const std::filesystem::path& folder, const Study& study, const StudyResult& result) {
  std::error_code ignored;
  std::filesystem::remove(folder / "cases.json", ignored);
  std::filesystem::remove(folder / problem_file, ignored);
  // Running a resolved case again must not rewrite the file that is being run.
  const std::filesystem::path resolved = folder / "resolved-case.yaml";
  write_file(
      std::filesystem::equivalent(resolved, study.file, ignored) ? folder / "resolved-case-2.yaml" : resolved,
      to_yaml(with_absolute_paths(study.document)));
  write_results(folder, study, result);
}

void finish_output(const std::filesystem::path& folder, const Study& study, const StudyResult& result) {
  write_results(folder, study, result);
  Quantities all;
  for (const RunResult& run : result.runs) all.merge(run.quantities);
  write_file(folder / "runs.csv", to_csv(run_table(study, result, all.names())));
  if (study.refinement) write_file(folder / "convergence.csv", to_csv(convergence_table(study, result)));

  Table checks{{"kind", "quantity", "for", "computed", "expected", "verdict", "source"}};
  for (const Comparison& comparison : result.comparisons) {
    const Check& check = study.checks[comparison.check];
    checks.rows.push_back({name_of(check.kind), check.subject, comparison.label,
                           comparison.value ? Table::Cell(*comparison.value) : Table::Cell(),
                           comparison.expected, outcome_word(check, comparison), check.source});
  }
  if (!checks.rows.empty()) write_file(folder / "checks.csv", to_csv(checks));

  std::vector<std::string> markdown, latex;
  for (const TitledTable& titled : study_tables(study, result)) {
    if (titled.table.rows.empty()) continue;
    markdown.push_back(to_markdown(titled.with_units(), titled.title));
    latex.push_back(to_latex(titled.with_units(), titled.title));
  }
  write_file(folder / "tables.md", join(markdown, "\n"));
  write_file(folder / "tables.tex", "% Needs \\usepackage{booktabs}.\n" + join(latex, "\n"));
}

void write_index(const std::filesystem::path& folder, const std::vector<std::string>& case_folders,
                 std::size_t started) {
  write_file(folder / "cases.json",
             text_of({{"format", results_format}, {"cases", case_folders}, {"started", started}}));
}

}  // namespace lapwood
