#include "core/case/identity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/case/input_files.hpp"
#include "core/case/unit_system.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

/// Returns whether a value in the node has a unit or a format, in which capitals matter: mPa is not MPa.
bool states_a_unit(const Node& node) {
  const std::string key = lower_case(node.origin.key);
  if (key.starts_with("tables.") && (node.name == "unit" || node.name == "date_format")) return true;
  return std::ranges::any_of(node.children, states_a_unit) ||
         (node.usage && node.usage->is_formula && split_off_unit(node.origin.text));
}

void add_identity_lines(const Node& node, const std::string& key, const Node& document,
                        std::set<std::string>& lines) {
  static const std::set<std::string> left_out{"name",
                                              "description",
                                              "tags",
                                              "backend",
                                              "checks",
                                              "study",
                                              "physical.means",
                                              "physical.temperature_unit",
                                              "output.fields",
                                              "output.checkpoint",
                                              "solve.steps",
                                              "solve.end_time",
                                              "solve.steady_tolerance",
                                              "solve.max_points"};
  if (node.is_null() || left_out.contains(key)) return;
  if (node.is_map())
    for (const Node& child : node.children)
      add_identity_lines(child, key.empty() ? child.name : key + "." + child.name, document, lines);
  else if (key == "initial.from")
    lines.insert(key + " = given");
  else if (states_a_unit(node))
    lines.insert(key + " = " + to_flow_text(node));
  else
    lines.insert(key + " = " +
                 (names_a_file(key) ? fingerprint_of(path_of(node, document))
                                    : replace_all(lower_case(to_flow_text(node)), "\n", " ")));
}

}  // namespace

std::string identity_of(const Node& document) {
  std::set<std::string> lines;
  add_identity_lines(document, "", document, lines);
  // The unit of temperature is a mere label, unless real water or a conversion depends on it.
  const auto has_temperature_axis = [](const Node& table) {
    return bool(table["coordinates"]["temperature"]);
  };
  if (lower_case(document["physical"]["temperature_unit"].origin.text) == "kelvin" &&
      (document["physical"]["fluid"] || states_a_unit(document) ||
       std::ranges::any_of(document["tables"].children, has_temperature_axis)))
    lines.insert("physical.temperature_unit = kelvin");
  return join({lines.begin(), lines.end()}, "\n");
}

std::string order_of(const Problem& problem) {
  std::vector<std::string> regions, parts;
  std::ranges::transform(problem.regions, std::back_inserter(regions), &Region::name);
  for (const WallConditions& wall : problem.walls)
    if (wall.selection.is_part) parts.push_back(lower_case(wall.name));
  return (regions.size() > 1 ? "\norder of regions = " + join(regions) : "") +
         (parts.size() > 1 ? "\norder of walls = " + join(parts) : "");
}

std::string describe_difference(const std::string& stored, const std::string& wanted,
                                const std::string& holder) {
  const auto first_own = [](const std::string& text, const std::string& other) -> std::string {
    const std::vector<std::string> others = split(other, '\n');
    for (const std::string& line : split(text, '\n'))
      if (std::ranges::find(others, line) == others.end()) return fmt::format("'{:.200}'", line);
    return "nothing";
  };
  return fmt::format("it has {} where {} has {}", first_own(stored, wanted), holder,
                     first_own(wanted, stored));
}

}  // namespace lapwood
