#include "verification/study/idle_settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/case/schema.hpp"
#include "core/model/parser.hpp"
#include "core/support/text.hpp"
#include "verification/study/levels.hpp"

namespace lapwood {
namespace {

struct Idleness {
  std::string cause;
  std::string remedy;
};

bool is_within(const std::string& key, const std::string& parent) {
  return key == parent || key.starts_with(parent + ".");
}

/// The names that a run's formulas and the study's checks use, directly or through parameters and tables.
class NamesInUse {
 public:
  NamesInUse(const Node& run, const Node& study, SolveKind kind) : run_(run), kind_(kind) {
    for (const Node& part : run.children)
      if (part.name != "parameters" && part.name != "tables") add(part, part.name);
    add(study["checks"], "checks");
    for (const char* key : {"refine", "accuracy"}) add(study["study"][key], fmt::format("study.{}", key));
  }

  bool contains(const std::string& name) const { return names_.contains(name); }

 private:
  /// `pattern` is the node's key as case_keys() has it.
  void add(const Node& node, const std::string& pattern) {
    const auto type_of = [](const std::string& path) {
      const auto key = std::ranges::find(case_keys(), path, &CaseKey::path);
      return key == case_keys().end() ? std::nullopt : std::optional(key->type);
    };
    if (type_of(pattern) == CaseKey::Type::text || pattern == "tags" || pattern == "checks.cause") return;
    for (const Node& child : node.children) {
      if (pattern == "solve" && !uses_key(kind_, child.name)) continue;
      const std::string own = pattern + "." + child.name;
      add(child, node.is_list() ? pattern : type_of(own) ? own : pattern + ".*");
    }
    for (const std::string& name : words_in(node.origin.text)) {
      if (!names_.insert(name).second) continue;
      add(run_["parameters"][name], "parameters.*");
      add(run_["tables"][name], "tables.*");
    }
  }

  const Node& run_;
  SolveKind kind_;
  std::set<std::string> names_;
};

std::optional<Idleness> unused_name(const std::vector<std::string>& path, const Node& run, const Node& study,
                                    SolveKind kind) {
  const NamesInUse in_use(run, study, kind);
  if (in_use.contains(path[1])) return std::nullopt;
  std::vector<std::string> others;
  for (const Node& other : run[path[0]].children)
    if (in_use.contains(other.name)) others.push_back(other.name);
  return Idleness{
      fmt::format("no formula that is in force uses '{}'", path[1]),
      others.empty() ? "use it in a formula, or set that formula's own key" : suggest(path[1], others)};
}

std::optional<Idleness> unused_by_solve(const std::string& name, const SolveSettings& solve) {
  if (!uses_key(solve.kind, name))
    return Idleness{"solve.kind is " + solve_kinds[solve.kind], "set solve.kind too, or leave it out"};
  if (name == "modes" && !solve.stability && solve.kind != SolveKind::onset)
    return Idleness{"solve.stability is false", "set that to true, or leave it out"};
  if (name == "time_tolerance" && solve.stepping.dt)
    return Idleness{"solve.dt fixes the step", "set solve.dt to null for error-controlled steps"};
  if (name == "inner_iterations" && solve.stepping.scheme != TimeScheme::lagged_euler)
    return Idleness{"the scheme is " + time_schemes[solve.stepping.scheme],
                    "set solve.scheme to lagged-euler, or leave it out"};
  return std::nullopt;
}

bool is_chosen_for_accuracy(const std::string& key, const RunPlan& plan, double accuracy) {
  if (key == "mesh.cells" || key == "mesh.grading" || key == "mesh.refine")
    return !levels_keep_cells(plan, accuracy);
  return key == "discretization.degree" || key == "discretization.quadrature" ||
         key == "solve.time_tolerance";
}

std::optional<Idleness> idleness_of(const std::string& key, const Node& run, const Node& study,
                                    const RunPlan& plan, std::optional<double> accuracy) {
  const std::vector<std::string> path = resolve_key(key, {});
  if (path.size() < 2) return std::nullopt;
  if (accuracy && is_chosen_for_accuracy(key, plan, *accuracy))
    return Idleness{"study.accuracy chooses it", "leave it out, or set study.accuracy to null"};
  if (path[0] == "parameters" || path[0] == "tables") return unused_name(path, run, study, plan.solve.kind);
  if (path[0] == "solve") return unused_by_solve(path[1], plan.solve);
  if (key == "initial.seed" && plan.problem.scalars[0].start.noise == 0)
    return Idleness{"the start has no noise", "set initial.noise too"};
  if (path[0] == "initial" && plan.solve.kind == SolveKind::onset)
    return Idleness{"an onset is found from conduction", "set solve.kind too, or leave it out"};
  if (key == "output.average" && plan.solve.kind != SolveKind::transient)
    return Idleness{"only a time run has averages", "set solve.kind too, or leave it out"};
  const auto region = std::ranges::find(plan.problem.regions, path[1], &Region::name);
  if (path[0] == "regions" && region != plan.problem.regions.end() && region->properties.none())
    return Idleness{fmt::format("the region '{}' has no rock of its own", path[1]),
                    "check its name, or give it a property"};
  return std::nullopt;
}

}  // namespace

IdleSettings::IdleSettings(const Study& study, const std::vector<std::string>& overrides)
    : study_document_(study.document) {
  for (const std::string& key : overrides) {
    const Node* value = &study.document;
    for (const std::string& name : resolve_key(key, {})) value = &(*value)[name];
    // A null takes a key away, and a later override may have done so.
    if (*value && value->origin.line == 0) suspects_.push_back({key, value->origin, 0});
  }
  std::size_t turn = 0;
  for (const Node& entry : study.document["study"]["sweep"].children)
    suspects_.push_back({entry.name, entry.origin, ++turn});
}

void IdleSettings::look_at(const Node& document, const RunPlan& plan, std::optional<double> accuracy) {
  const std::vector<Node>& sweep = study_document_["study"]["sweep"].children;
  const auto why_idle = [&](const Suspect& suspect) -> std::optional<Idleness> {
    for (std::size_t later = suspect.turn; later < sweep.size(); ++later)
      if (is_within(suspect.key, sweep[later].name))
        return Idleness{fmt::format("the sweep of '{}' replaces it", sweep[later].name),
                        "give it within the values of that sweep"};
    if (suspect.turn > 0 && (suspect.key == "name" || suspect.key == "description" || suspect.key == "tags"))
      return Idleness{"it belongs to the whole study", "sweep a key of the problem or its solve"};
    if (suspect.turn > 0 && suspect.key == "model.rayleigh" && plan.solve.kind == SolveKind::onset &&
        plan.problem.rayleigh() >= 0 && !NamesInUse(document, {}, plan.solve.kind).contains("Ra"))
      return Idleness{"an onset finds its own Rayleigh number", "sweep another key, or set solve.kind too"};
    return idleness_of(suspect.key, document, study_document_, plan, accuracy);
  };
  std::vector<Suspect> still_idle;
  for (Suspect& suspect : suspects_)
    if (const auto idleness = why_idle(suspect)) {
      suspect.error.emplace(suspect.origin, "this can change nothing: " + idleness->cause, idleness->remedy);
      still_idle.push_back(std::move(suspect));
    }
  suspects_ = std::move(still_idle);
  if (plan.solve.kind != SolveKind::continuation) return;
  const std::string& key = plan.solve.continuation.parameter;
  // Along a branch only the equations count.
  Node equations = document;
  for (const char* part : {"initial", "solve", "output"}) assign(equations, {part}, {});
  if (const auto idleness = idleness_of(key, equations, {}, plan, {}))
    throw InputError(document["solve"]["parameter"].origin,
                     fmt::format("'{}' can change nothing: {}", key, idleness->cause), idleness->remedy);
}

void IdleSettings::report(ErrorList& errors) const {
  for (const Suspect& suspect : suspects_)
    if (suspect.error) errors.add(*suspect.error);
}

}  // namespace lapwood
