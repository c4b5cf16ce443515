#include "core/case/schema.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <map>

#include "core/support/text.hpp"

namespace lapwood {
namespace {

const std::vector<std::string>& keys_below(const std::string& parent) {
  static const auto below = [] {
    std::map<std::string, std::vector<std::string>> names;
    for (const CaseKey& key : case_keys()) {
      const std::size_t dot = key.path.rfind('.');
      names.try_emplace(key.path);
      names[dot == std::string::npos ? "" : key.path.substr(0, dot)].push_back(key.path.substr(dot + 1));
    }
    return names;
  }();
  return below.at(parent);
}

struct Step {
  std::string name;
  std::string pattern;
};

/// Returns the spelling of a key below a known one, and the pattern that it matches.
Step step_down(const std::string& parent, const std::string& name, const Origin& origin,
               const std::vector<std::string>& fields) {
  const std::string prefix = parent.empty() ? "" : parent + ".";
  // Walls are named by the mesh, in any letter case. Other names are the user's own.
  if (keys_below(parent) == std::vector<std::string>{"*"})
    return {parent == "boundaries" ? lower_case(name) : name, prefix + "*"};
  const std::string lowered = lower_case(name);
  std::vector<std::string> choices;
  for (const std::string& choice : keys_below(parent))
    if (choice.find("NAME") == std::string::npos &&
        std::ranges::count(spellings_of(choices.emplace_back(choice)), lowered) > 0)
      return {choice, prefix + choice};
  for (const std::string& choice : keys_below(parent))
    for (const std::string& field : fields)
      if (choice.find("NAME") != std::string::npos &&
          choices.emplace_back(replace_all(choice, "NAME", field)) == name)
        return {name, prefix + choice};

  std::string remedy = choices.empty() ? "give a single value or a list here" : suggest(name, choices);
  for (const CaseKey& key : case_keys())
    if (key.path.ends_with("." + lowered) && !remedy.starts_with("did you mean"))
      remedy = fmt::format("did you mean '{}'?", key.path);
  if (name.find_first_not_of("0123456789") == std::string::npos || name.ends_with(')'))
    remedy = "inside braces a comma ends a value: write decimals with a point, and quote \"max(a, b)\"";
  throw InputError(origin, fmt::format("unknown key '{}'", name), remedy);
}

void check_below(Node& node, const std::string& pattern, const std::vector<std::string>& fields,
                 ErrorList& errors) {
  if (node.is_list())
    for (Node& item : node.children) check_below(item, pattern, fields, errors);
  if (!node.is_map()) return;
  std::map<std::string, int> first_lines;
  std::vector<Node> accepted;
  for (Node& child : node.children)
    errors.attempt([&] {
      const Step step = step_down(pattern, child.name, child.origin, fields);
      child.name = step.name;
      if (const auto [first, is_new] = first_lines.emplace(step.name, child.origin.line); !is_new)
        throw InputError(child.origin,
                         fmt::format("the key '{}' is given twice, on line {} and on line {}", child.name,
                                     first->second, child.origin.line),
                         "remove the duplicate, or merge the two");
      // Swept values are checked later, under the key that they are assigned to.
      if (pattern != "study.sweep") check_below(child, step.pattern, fields, errors);
      accepted.push_back(std::move(child));
    });
  node.children = std::move(accepted);
}

}  // namespace

std::string unit_of_key(const std::string& key) {
  static const auto units = [] {
    // Under `fields` the temperature shares its keys with the fields that have a unit of the user's choice.
    std::vector<std::pair<std::string, std::string>> patterns{{"fields.temperature.mean", "degC"},
                                                              {"*fields.temperature.source", "W/m^3"},
                                                              {"*fields.temperature.flux", "W/m^2"}};
    for (const CaseKey& known : case_keys())
      patterns.emplace_back(replace_all(known.path, "NAME", "*"), known.unit);
    // The user's names may hold dots, so several patterns may match. The longest says the most.
    std::ranges::stable_sort(patterns, std::greater{}, [](const auto& entry) { return entry.first.size(); });
    return patterns;
  }();
  const std::string lowered = lower_case(key);
  for (const auto& [pattern, unit] : units)
    if (fnmatch(pattern.c_str(), lowered.c_str(), 0) == 0) return unit;
  return "";
}

std::vector<std::string> spellings_of(const std::string& name) {
  if (name == "stabilisation") return {name, "stabilization"};
  if (name == "discretization") return {name, "discretisation"};
  return {name};
}

void check_keys(Node& document, ErrorList& errors) {
  if (!document.is_map())
    throw InputError(document.origin,
                     document.is_null() ? "the case is empty" : "a case is a map of keys and values",
                     "start with 'mesh: {cells: 16}' and the 'boundaries'");
  std::vector<std::string> fields;
  for (const Node& entry : document.children)
    if (lower_case(entry.name) == "fields" && entry.is_map())
      std::ranges::transform(entry.children, std::back_inserter(fields), &Node::name);
  check_below(document, "", fields, errors);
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
    // The names of a mesh's walls and regions may hold dots too, so a name extends up to the next known key.
    std::string own = *name;
    const auto is_key = [&](const std::string& word) {
      return std::ranges::count(keys_below(pattern + ".*"), lower_case(word)) > 0;
    };
    while ((pattern == "boundaries" || pattern == "regions") && names.end() - name > 2 && !is_key(name[1]))
      own += "." + *++name;
    // The check of the document that gets this key knows which fields there are.
    const bool may_be_field = std::ranges::count(keys_below(pattern), "NAME") > 0 && name + 1 == names.end();
    const Step step =
        step_down(pattern, own, origin, may_be_field ? std::vector{own} : std::vector<std::string>());
    path.push_back(step.name);
    pattern = step.pattern;
  }
  return path;
}

}  // namespace lapwood
