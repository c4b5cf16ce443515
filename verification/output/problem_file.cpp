#include "verification/output/problem_file.hpp"

#include <nlohmann/json.hpp>

#include "core/io/files.hpp"
#include "core/io/table_formats.hpp"
#include "core/measures/problem_diagram.hpp"
#include "verification/output/results_folder.hpp"
#include "verification/study/levels.hpp"

namespace lapwood {

nlohmann::ordered_json site_json(const RunPlan& plan) {
  using Json = nlohmann::ordered_json;
  const Problem& problem = plan.problem;
  const double length = problem.case_units().length;
  const auto in_case_units = [&](const std::vector<Point>& points) {
    std::vector<Vector> rows;
    for (const Point& point : points) {
      const Point place = scaled(point, length);
      rows.emplace_back(place.begin(), place.begin() + problem.dimension());
    }
    return rows;
  };
  Json json{{"has_fluid_sources", has_fluid_sources(problem)}};
  for (const char* list : {"wells", "faults", "probes"}) json[list] = Json::array();
  for (std::size_t index = 0; const Well& well : problem.wells)
    json["wells"].push_back({{"name", well.name},
                             {"screen", in_case_units(well.screen)},
                             {"radius", length * well.radius},
                             {"core_radius", length * well.core_radius},
                             {"plume_radius", length * problem.mesh_needs->plume_radii.at(index++)}});
  for (const Fault& fault : problem.faults)
    json["faults"].push_back({{"name", fault.name}, {"path", in_case_units(fault.path)}});
  for (const Probe& probe : plan.output.probes)
    json["probes"].push_back({{"name", probe.name}, {"point", in_case_units({probe.point})[0]}});
  return json;
}

std::string problem_json(const Study& study, const std::vector<std::string>& warnings) {
  constexpr double most_cells = 2e6;
  // Rounding to five digits halves the file, and no colour shows more.
  constexpr int digits = 5;
  // A search puts vertices on parts of walls that the case's own cells may miss altogether.
  const RunPlan plan =
      study.accuracy ? levels_for(study.runs[0].plan, study.accuracy->target).plans[0] : study.runs[0].plan;
  const Problem& problem = plan.problem;
  if (problem.domain.cell_count() > most_cells) return "";
  ProblemDiagram diagram = diagram_of(problem);
  const auto along_axes = [&](const Point& point) {
    return Vector(point.begin(), point.begin() + problem.dimension());
  };
  const double length = problem.case_units().length;
  nlohmann::ordered_json json{{"format", results_format},
                              {"version", version()},
                              {"name", study.name},
                              {"description", study.description},
                              {"run", study.runs.size() > 1 ? describe(study.runs[0].settings) : ""},
                              {"warnings", warnings},
                              {"is_si", problem.units.has_value()},
                              {"lower", along_axes(scaled(problem.domain.lower(), length))},
                              {"size", along_axes(scaled(problem.domain.size(), length))},
                              {"cell_count", problem.domain.cell_count()},
                              {"is_periodic", static_cast<bool>(study.document["mesh"]["periodic"])},
                              {"is_searched", study.accuracy.has_value()},
                              {"gravity", along_axes(problem.flow.gravity)},
                              {"pixels", diagram.pixels},
                              {"sides", diagram.sides}};
  for (const char* list : {"rock", "walls", "probes"}) json[list] = nlohmann::ordered_json::array();
  for (auto& [name, unit, values] : diagram.rock) {
    for (double& value : values) value = rounded(value, digits);
    json["rock"].push_back({{"name", name}, {"unit", unit}, {"values", values}});
  }
  for (const auto& [name, conditions, points] : diagram.walls)
    json["walls"].push_back({{"name", name}, {"conditions", conditions}, {"points", points}});
  for (const Probe& probe : plan.output.probes)
    json["probes"].push_back({{"name", probe.name}, {"point", along_axes(scaled(probe.point, length))}});
  if (problem.domain.extrusion.is_axisymmetric) json["axisymmetric"] = true;
  if (problem.domain.is_plan_view) json["plane"] = "horizontal";
  if (is_site(problem)) json["site"] = site_json(plan);
  for (std::size_t fault = 0; fault < diagram.faults.size(); ++fault)
    json["site"]["faults"][fault]["facets"] = diagram.faults[fault];
  return json.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + "\n";
}

bool write_problem(const std::filesystem::path& folder, const Study& study,
                   const std::vector<std::string>& warnings) {
  const std::string text = problem_json(study, warnings);
  world()->on_root([&] {
    if (!text.empty()) write_file(folder / problem_file, text);
  });
  return !text.empty();
}

}  // namespace lapwood
