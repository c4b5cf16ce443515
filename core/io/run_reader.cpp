#include "core/io/run_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/problem_reader.hpp"
#include "core/io/schema.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

const std::vector<std::string> kind_names{"steady", "picard", "transient", "onset", "continuation"};

/// The keys of `solve` that each kind reads, besides kind and stability.
const std::vector<std::vector<std::string>> keys_of_kind{
    {"modes"},
    {"passes"},
    {"scheme", "dt", "time_tolerance", "inner_iterations", "steps", "end_time", "steady_tolerance"},
    {"modes"},
    {"modes", "parameter", "to", "step", "max_points", "switch"},
};

Method read_method(const Node& discretization, const ValueReader& read) {
  Method method;
  if (discretization["formulation"]) read_choice(discretization["formulation"], {"taylor-hood"});
  if (discretization["degree"]) method.degree = read.integer(discretization["degree"], 2, 8);
  // With fewer points than nodes the mass matrix is singular.
  if (discretization["quadrature"])
    method.quadrature = read.integer(discretization["quadrature"], method.degree + 1, 20);
  return method;
}

void read_transient(const Node& solve, const ValueReader& read, SolveSettings& settings) {
  Stepping& stepping = settings.stepping;
  if (solve["scheme"])
    stepping.scheme = static_cast<TimeScheme>(read_choice(solve["scheme"], {"bdf2", "lagged-euler"}));
  if (solve["dt"]) stepping.dt = read.positive(solve["dt"]);
  if (solve["time_tolerance"]) stepping.tolerance = read.positive(solve["time_tolerance"]);
  if (stepping.tolerance < 1e-11 || stepping.tolerance > 0.1)
    refuse(solve["time_tolerance"], "is out of range", "give a value from 1e-11 to 0.1");
  if (solve["inner_iterations"]) stepping.inner_iterations = read.integer(solve["inner_iterations"], 0, 1000);
  Stops& stops = settings.stops;
  if (solve["steps"]) stops.steps = read.integer(solve["steps"], 1);
  if (solve["end_time"]) stops.end_time = read.positive(solve["end_time"]);
  if (solve["steady_tolerance"]) stops.steady_tolerance = read.positive(solve["steady_tolerance"]);
  if (!stops.steps && !stops.end_time && !stops.steady_tolerance)
    throw InputError(solve.origin, "nothing ends this time run",
                     "add 'end_time', 'steps' or 'steady_tolerance'");
}

void read_continuation(const Node& document, const ValueReader& read, RunPlan& plan) {
  const Node& solve = document["solve"];
  ContinuationSettings& settings = plan.solve.continuation;
  std::string key = solve["parameter"] ? read_string(solve["parameter"]) : "Ra";
  if (key == "Ra") key = "model.rayleigh";
  if (document["parameters"][key]) key = "parameters." + key;
  const std::vector<std::string> path = resolve_key(key, solve["parameter"].origin);
  settings.parameter = join(path, ".");
  const Node* start = &document;
  for (const std::string& name : path) start = &(*start)[name];
  const bool is_of_the_problem = path[0] == "model" || path[0] == "parameters" || path[0] == "boundaries";
  if (!is_of_the_problem || !start->is_scalar())
    throw InputError(solve["parameter"] ? solve["parameter"].origin : solve.origin,
                     fmt::format("'{}' has no number for the continuation to start from", key),
                     "name a number that the case gives under 'model', 'parameters' or 'boundaries'");
  settings.from = read.number(*start);
  settings.to = read.number(required(solve, "to", "400"));
  if (settings.to == settings.from)
    refuse(solve["to"], "is where the continuation starts", "give the other end of the range");
  if (solve["step"]) settings.step = read.positive(solve["step"]);
  if (settings.step > 1)
    refuse(solve["step"], "is more than the whole range", "give a share of the range, such as 0.05");
  if (solve["max_points"]) settings.max_points = read.integer(solve["max_points"], 2);
  if (solve["switch"]) settings.switch_at = read.integer(solve["switch"], -100, 100);
  if (settings.switch_at != 0 && !plan.solve.stability)
    refuse(solve["switch"], "needs the eigenvalues that find branch points", "remove 'stability: false'");

  plan.family = [document, path, origin = start->origin](double value) {
    Node changed = document;
    Node number = Node::scalar(fmt::format("{}", value));
    number.origin = {origin.file, origin.line, origin.column, origin.key, number.origin.text};
    assign(changed, path, number);
    return read_problem(changed);
  };
  if (plan.family(settings.to).box.cells != plan.problem.box.cells)
    refuse(solve["parameter"], "changes the number of cells", "use study.sweep for that");
}

void refuse_time_dependence(const Problem& problem) {
  for (const auto& data : {problem.flow_data(), problem.heat_data()})
    for (const Expression& expression : data)
      if (expression.depends_on(Expression::time_variable))
        throw InputError(expression.origin(),
                         "the data depend on the time 't', but this solve is for a steady state",
                         "remove 't', or use solve.kind: transient");
}

void read_solve(const Node& document, const ValueReader& read, RunPlan& plan) {
  const Node& solve = section(document["solve"]);
  SolveSettings& settings = plan.solve;
  if (solve["kind"]) settings.kind = static_cast<SolveKind>(read_choice(solve["kind"], kind_names));
  if (solve["stability"]) settings.stability = read_flag(solve["stability"]);
  if (solve["modes"]) settings.modes = read.integer(solve["modes"], 1, 40);
  if (solve["passes"]) settings.passes = read.integer(solve["passes"], 1);
  if (settings.kind == SolveKind::transient)
    read_transient(solve, read, settings);
  else
    refuse_time_dependence(plan.problem);
  if (settings.kind == SolveKind::continuation) read_continuation(document, read, plan);

  const auto& used = keys_of_kind[static_cast<int>(settings.kind)];
  for (const Node& key : solve.children)
    if (key && key.name != "kind" && key.name != "stability" &&
        std::find(used.begin(), used.end(), key.name) == used.end())
      plan.warnings.push_back(
          fmt::format("solve.{} has no effect with solve.kind: {}", key.name, name_of(settings.kind)));
}

Point read_place(const Node& node, const ValueReader& read, const Box& box) {
  const Point point = read.point(node, box.dimension);
  for (int axis = 0; axis < box.dimension; ++axis)
    if (point[axis] < 0 || point[axis] > box.size[axis])
      refuse(node, "lies outside the domain",
             "give a point between the origin and " + describe_point(box.size, box.dimension));
  return point;
}

void read_samples(const Node& output, const ValueReader& read, RunPlan& plan) {
  const Box& box = plan.problem.box;
  for (const Node& probe : section(output["probes"]).children)
    plan.output.probes.push_back({probe.name, read_place(probe, read, box)});
  for (const Node& line : section(output["lines"]).children) {
    plan.output.lines.push_back({line.name, read_place(required(line, "from", "[0, 0.5]"), read, box),
                                 read_place(required(line, "to", "[1, 0.5]"), read, box)});
    if (line["points"]) plan.output.lines.back().points = read.integer(line["points"], 2, 100'000);
  }
}

void read_output(const Node& output, const ValueReader& read, RunPlan& plan) {
  OutputSettings& settings = plan.output;
  if (const Node& fields = output["fields"]) {
    // "10", "every 10" and "every 10 steps" all mean the same.
    const std::vector<std::string> words = split(lower_case(read_string(fields)), ' ');
    Node interval = fields;
    if (words[0] == "every" && words.size() > 1) interval.origin.text = words[1];
    if (interval.origin.text.find_first_of("0123456789") == 0)
      settings.field_interval = read.integer(interval, 1);
    else
      settings.writes_fields = read_choice(fields, {"none", "final", "every N steps"}) == 1;
  }
  // Measuring the volume takes longer than a lagged step does.
  if (plan.solve.stepping.scheme == TimeScheme::lagged_euler && !output["average"])
    settings.series = OutputSettings::Series::walls;
  if (output["series"])
    settings.series =
        static_cast<OutputSettings::Series>(read_choice(output["series"], {"all", "walls", "none"}));
  if (const Node& average = output["average"]) {
    const std::vector<Node> ends = items_of(average);
    if (ends.empty() || ends.size() > 2)
      refuse(average, "is not a window of time", "give [from, to], or the time to start from");
    settings.average = {read.number(ends[0]),
                        ends.size() == 2 ? read.number(ends[1]) : std::numeric_limits<double>::infinity()};
    const auto [from, to] = *settings.average;
    if (from < 0 || from >= std::min(to, plan.solve.stops.end_time.value_or(to)))
      refuse(average, "holds no time of the run",
             "start the window between 0 and solve.end_time, and before its end");
    if (settings.series == OutputSettings::Series::none)
      refuse(average, "needs the time series", "remove 'series: none'");
    if (plan.solve.kind != SolveKind::transient)
      plan.warnings.emplace_back("output.average has no effect without a time run");
  }
  read_samples(output, read, plan);
}

}  // namespace

std::string name_of(SolveKind kind) { return kind_names[static_cast<int>(kind)]; }

RunPlan read_run(const Node& document) {
  const ValueReader read = read_constants(document);
  RunPlan plan;
  plan.problem = read_problem(document);
  plan.method = read_method(section(document["discretization"]), read);
  plan.backend = document["backend"] ? document["backend"] : Node::scalar("auto");
  read_solve(document, read, plan);
  read_output(section(document["output"]), read, plan);
  return plan;
}

}  // namespace lapwood
