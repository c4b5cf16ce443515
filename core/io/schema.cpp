#include "core/io/schema.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/support/text.hpp"

namespace lapwood {
namespace {

std::vector<std::string> keys_below(const std::string& parent) {
  const std::string prefix = parent.empty() ? "" : parent + ".";
  std::vector<std::string> names;
  for (const std::string& key : case_keys())
    if (key.starts_with(prefix) && key.find('.', prefix.size()) == std::string::npos)
      names.push_back(key.substr(prefix.size()));
  return names;
}

struct Step {
  std::string name;
  std::string pattern;
};

/// The spelling of a key below a known one, and the pattern that it matches.
Step step_down(const std::string& parent, const std::string& name, const Origin& origin) {
  const std::vector<std::string> choices = keys_below(parent);
  const std::string prefix = parent.empty() ? "" : parent + ".";
  // Walls are named by the mesh, in any letter case. Other names are the user's own.
  if (choices == std::vector<std::string>{"*"})
    return {parent == "boundaries" ? lower_case(name) : name, prefix + "*"};
  const std::string lowered = lower_case(name);
  if (std::find(choices.begin(), choices.end(), lowered) != choices.end()) return {lowered, prefix + lowered};

  std::string remedy = choices.empty() ? "give a single value or a list here" : suggest(name, choices);
  for (const std::string& key : case_keys())
    if (key.ends_with("." + lowered) && !remedy.starts_with("did you mean"))
      remedy = fmt::format("did you mean '{}'?", key);
  if (name.find_first_not_of("0123456789") == std::string::npos || name.ends_with(')'))
    remedy = "inside braces a comma ends a value: write decimals with a point, and quote \"max(a, b)\"";
  throw InputError(origin, fmt::format("unknown key '{}'", name), remedy);
}

void check_below(Node& node, const std::string& pattern, std::vector<std::string>& errors) {
  if (node.is_list())
    for (Node& item : node.children) check_below(item, pattern, errors);
  if (!node.is_map()) return;
  std::map<std::string, int> first_lines;
  for (Node& child : node.children) {
    try {
      const Step step = step_down(pattern, child.name, child.origin);
      child.name = step.name;
      if (const auto [first, is_new] = first_lines.emplace(step.name, child.origin.line); !is_new)
        throw InputError(child.origin,
                         fmt::format("the key '{}' is given twice, on line {} and on line {}", child.name,
                                     first->second, child.origin.line),
                         "remove the duplicate, or merge the two");
      // Swept values are checked where they are put.
      if (pattern != "study.sweep") check_below(child, step.pattern, errors);
    } catch (const InputError& error) {
      errors.emplace_back(error.what());
    }
  }
}

}  // namespace

const std::vector<std::string>& case_keys() {
  // clang-format off
  static const std::vector<std::string> keys{
      "name", "description", "tags", "parameters", "parameters.*",
      "mesh", "mesh.size", "mesh.cells", "mesh.grading",
      "model", "model.rayleigh", "model.resistivity", "model.diffusivity", "model.heat_source", "model.force",
      "model.gravity",
      "boundaries", "boundaries.*", "boundaries.*.temperature", "boundaries.*.heat_flux", "boundaries.*.flow",
      "boundaries.*.velocity", "boundaries.*.inflow", "boundaries.*.pressure",
      "initial", "initial.temperature", "initial.noise", "initial.seed",
      "manufactured", "manufactured.velocity", "manufactured.pressure", "manufactured.temperature",
      "discretization", "discretization.formulation", "discretization.degree", "discretization.quadrature",
      "backend",
      "solve", "solve.kind", "solve.stability", "solve.modes", "solve.passes", "solve.scheme", "solve.dt",
      "solve.time_tolerance", "solve.inner_iterations", "solve.steps", "solve.end_time", "solve.steady_tolerance",
      "solve.parameter", "solve.to", "solve.step", "solve.max_points", "solve.switch",
      "output", "output.fields", "output.series", "output.average", "output.probes", "output.probes.*",
      "output.lines", "output.lines.*", "output.lines.*.from", "output.lines.*.to", "output.lines.*.points",
      "study", "study.sweep", "study.sweep.*", "study.refine", "study.refine.levels", "study.refine.in",
      "study.accuracy", "study.accuracy.target", "study.accuracy.quantities",
      "checks", "checks.quantity", "checks.rate", "checks.extrapolated", "checks.profile", "checks.ranking",
      "checks.expect", "checks.rtol", "checks.atol", "checks.source", "checks.printed", "checks.discrepancy",
      "checks.compare", "checks.compare.*",
  };
  // clang-format on
  return keys;
}

void check_keys(Node& document) {
  if (!document.is_map())
    throw InputError(document.origin,
                     document.is_null() ? "the case is empty" : "a case is a map of keys and values",
                     "start with 'mesh: {cells: 16}' and the 'boundaries'");
  constexpr std::size_t most_shown = 20;
  std::vector<std::string> errors;
  check_below(document, "", errors);
  errors.resize(std::min(errors.size(), most_shown));
  if (!errors.empty()) throw InputError(join(errors, "\n"));
}

std::vector<std::string> resolve_key(const std::string& key, const Origin& origin) {
  std::vector<std::string> path;
  std::string pattern;
  const std::vector<std::string> names = split(key, '.');
  for (auto name = names.begin(); name != names.end(); ++name) {
    // The keys of a sweep are themselves dotted.
    if (pattern == "study.sweep") {
      path.push_back(join(resolve_key(join({name, names.end()}, "."), origin), "."));
      break;
    }
    const Step step = step_down(pattern, *name, origin);
    path.push_back(step.name);
    pattern = step.pattern;
  }
  return path;
}

}  // namespace lapwood
