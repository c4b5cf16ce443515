#include "core/case/run_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/algebra/vectors.hpp"
#include "core/case/identity.hpp"
#include "core/case/problem_reader.hpp"
#include "core/case/schema.hpp"
#include "core/case/site_defaults.hpp"
#include "core/discretization/skew_advection.hpp"
#include "core/mesh/locator.hpp"
#include "core/physics/laws.hpp"
#include "core/physics/make_model.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

constexpr const char* remedy_of_other_kind = "set solve.kind too, or leave it out";

Method read_method(const Node& given, const ValueReader& read) {
  Method method;
  if (given["formulation"]) method.formulation = read.choice(given["formulation"], formulations);
  if (given["degree"])
    method.degree = read.integer(given["degree"], method.formulation == Formulation::pressure ? 1 : 2, 8);
  // With fewer points than nodes the mass matrix is singular.
  if (given["quadrature"]) method.quadrature = read.integer(given["quadrature"], method.degree + 1, 20);
  if (given["stabilisation"]) method.is_stabilised = read.choice(given["stabilisation"], is_stabilised_by);
  return method;
}

void read_transient(const Node& solve, const ValueReader& read, SolveSettings& settings) {
  Stepping& stepping = settings.stepping;
  Stops& stops = settings.stops;
  if (solve["scheme"]) stepping.scheme = read.choice(solve["scheme"], time_schemes);
  if (solve["dt"]) stepping.dt = read.positive(solve["dt"]) / read.units().time;
  if (solve["time_tolerance"]) stepping.tolerance = read.positive(solve["time_tolerance"]);
  if (solve["inner_iterations"]) stepping.inner_iterations = read.integer(solve["inner_iterations"], 0, 1000);
  if (solve["steps"]) stops.steps = read.integer(solve["steps"], 1);
  if (solve["end_time"]) stops.end_time = read.positive(solve["end_time"]) / read.units().time;
  if (solve["steady_tolerance"]) stops.steady_tolerance = read.positive(solve["steady_tolerance"]);
  if (!read.is_clean()) return;
  if (stepping.tolerance < Stepping::tightest || stepping.tolerance > Stepping::loosest)
    refuse(solve["time_tolerance"], "is out of range",
           fmt::format("give a value from {} to {}", Stepping::tightest, Stepping::loosest));
  if (!stops.steps && !stops.end_time && !stops.steady_tolerance)
    throw InputError(solve.origin, "nothing ends this time run",
                     "add 'end_time', 'steps' or 'steady_tolerance'");
}

/// Chooses the pressure formulation for the models that it suits better. Those of earlier releases keep
/// Taylor-Hood.
void prefer_pressure(RunPlan& plan) {
  const Problem& problem = plan.problem;
  const auto is_new = [&](const Scalar& scalar) {
    return scalar.names.is_declared() || (plan.method.is_steady && scalar.is_pure_neumann());
  };
  const bool must_balance =
      std::ranges::any_of(problem.scalars, is_new) || make_model(problem).has_coupled_scalars;
  if (plan.names_formulation || plan.method.formulation == Formulation::pressure ||
      !(must_balance || problem.flow.has_solid) || needs_whole_velocity(problem) ||
      (plan.family.at && needs_whole_velocity(plan.family.at(plan.solve.continuation.to))))
    return;
  plan.method.formulation = Formulation::pressure;
  plan.notes.push_back(fmt::format("the pressure formulation was chosen, since {}",
                                   problem.flow.has_solid ? "its velocity can slide along a solid"
                                                          : "it conserves every field to round-off"));
}

/// Chooses the defaults that suit the scheme `imex`.
void adapt_to_explicit_steps(const Node& document, RunPlan& plan) {
  // From about this Ra convection is chaotic, and only its averages mean anything. The CFL condition then
  // sets the step, and the tolerance is a safeguard.
  constexpr double chaotic = 1000, tolerance_in_chaos = 1e-3;
  const Problem& problem = plan.problem;
  if (!document["solve"]["time_tolerance"] &&
      problem.equivalent_rayleigh() * problem.domain.shortest_side() >= chaotic)
    plan.solve.stepping.tolerance = tolerance_in_chaos;

  if (!may_be_barely_resolved(problem, plan.method.degree)) return;
  if (!plan.names_formulation && plan.method.formulation != Formulation::pressure &&
      !needs_whole_velocity(problem)) {
    plan.method.formulation = Formulation::pressure;
    plan.notes.emplace_back(
        "the pressure formulation was chosen, since it is the more robust in so vigorous a flow");
  }
  plan.method.is_skew = plan.method.formulation == Formulation::pressure && !plan.method.is_stabilised &&
                        !make_model(problem).has_coupled_scalars;
}

bool mentions(const Node& node, const std::string& word) {
  return node.name == word || std::ranges::count(words_in(node.origin.text), word) > 0 ||
         std::ranges::any_of(node.children, [&](const Node& child) { return mentions(child, word); });
}

/// Returns the problem as a function of the value at `path`. That value may stand in any formula, so the
/// document is evaluated again each time. Its files are not read again.
ProblemFamily family_of(const Node& document, const std::vector<std::string>& path, const Origin& origin,
                        double start) {
  std::string name = "varied";
  while (mentions(document, name)) name += "_";
  ProblemFamily family{[=](const Expression& value) {
    Node changed = document;
    Node number = Node::scalar(value.is_constant() ? fmt::format("{}", value.value()) : name);
    number.origin = {origin.file, origin.line, origin.column, origin.key, number.origin.text};
    assign(changed, path, number);
    ErrorList errors;
    std::vector<std::string> repeated_warnings;
    ValueReader read = read_constants(changed, errors, {{name, value}});
    Problem problem = read_problem(changed, read, repeated_warnings);
    errors.raise();
    return problem;
  }};
  // The readers refuse a symbol where the mesh or the scales need a number.
  family.takes_symbol = ErrorList().attempt([&] { family.at(Symbol(Parameter(start))); });
  return family;
}

void read_continuation(const Node& document, const ValueReader& read, RunPlan& plan) {
  const Node& solve = document["solve"];
  ContinuationSettings& settings = plan.solve.continuation;
  if (solve["step"]) settings.step = read.positive(solve["step"]);
  if (solve["max_points"]) settings.max_points = read.integer(solve["max_points"], 2);
  if (solve["switch"]) settings.switch_at = read.integer(solve["switch"], -100, 100);
  const Node& to = required(solve, "to", "400");
  std::string key = solve["parameter"]                         ? read_string(solve["parameter"])
                    : plan.problem.find(heat_names) != nullptr ? "Ra"
                                                               : "solute.rayleigh";
  if (key == "Ra") key = "model.rayleigh";
  if (document["parameters"][key]) key = "parameters." + key;
  if (key == "Rs") key = "solute.rayleigh";
  if (key == "Le") key = "solute.lewis";
  const std::vector<std::string> path = resolve_key(key, solve["parameter"].origin);
  settings.parameter = join(path, ".");
  settings.to = read.as_for_key(settings.parameter).number(to);
  if (!read.is_clean()) return;

  const Node* start = &document.at(path);
  const Node no_buoyancy = Node::scalar("0");
  if (path.back() == "rayleigh" && path[0] != "parameters" && !*start && !document["physical"])
    start = &no_buoyancy;
  const std::vector<std::string> sections{"model",      "solute",     "fields", "physical", "regions",
                                          "parameters", "boundaries", "wells",  "faults"};
  if (std::ranges::count(sections, path[0]) == 0 || !start->is_scalar())
    throw InputError(solve["parameter"] ? solve["parameter"].origin : solve.origin,
                     fmt::format("'{}' has no number for the continuation to start from", key),
                     "name a number that the case gives under " + join(sections));
  settings.from = read.number(*start);
  if (settings.to == settings.from)
    refuse(solve["to"], "is where the continuation starts", "give the other end of the range");
  if (settings.step > 1)
    refuse(solve["step"], "is more than the whole range", "give a share of the range, such as 0.05");
  if (settings.switch_at != 0 && !plan.solve.stability)
    refuse(solve["switch"], "needs the eigenvalues that find branch points", "remove 'stability: false'");
  if (settings.parameter == "model.rayleigh" && plan.problem.find(heat_names) == nullptr)
    refuse(solve["parameter"], "is that of heat, but the case has none", "follow solute.rayleigh");
  plan.family = family_of(document, path, start->origin, settings.from);
  if (plan.family.at(settings.to).domain.cell_count() != plan.problem.domain.cell_count())
    refuse(solve["parameter"], "changes the number of cells", "use study.sweep for that");
}

/// An onset raises the Rayleigh number wherever formulas of the fields have it.
void vary_rayleigh(const Node& document, RunPlan& plan) {
  const bool has_heat = plan.problem.find(heat_names) != nullptr;
  const std::string name = has_heat ? "Ra" : "Rs";
  const Node& buoyancy = document["model"]["buoyancy"];
  if (buoyancy && !mentions(buoyancy, name))
    refuse(
        buoyancy,
        plan.problem.units ? "is in SI units, and has no Rayleigh number for the onset to raise"
                           : "does not name " + name + ", which an onset raises",
        "write it in terms of " + name + ", or follow one of its parameters with solve.kind: continuation");
  if (Problem& problem = plan.problem; problem.has_varying_density()) {
    // The whole buoyancy of a real fluid rises with the Rayleigh number, as it would with the permeability.
    const Parameter rayleigh(problem.rayleigh(problem.scalars[0].names));
    if (rayleigh.value() == 0)
      refuse(document["solve"]["kind"],
             "has no buoyancy to raise, since the fluid is as dense at both ends of its range",
             "use solve.kind: continuation");
    problem.flow.buoyancy = Symbol(rayleigh) / rayleigh.value() * problem.flow.buoyancy;
    problem.varied_rayleigh = rayleigh;
    return;
  }
  const Model model = make_model(plan.problem);
  const bool is_in_formulas =
      (model.has_coupled_scalars ||
       std::ranges::any_of(plan.problem.flow.force, &Expression::depends_on_fields)) &&
      mentions(document, name);
  if (plan.problem.units || !(buoyancy || is_in_formulas)) return;
  const std::vector<std::string> path{has_heat ? "model" : "solute", "rayleigh"};
  const Node& given = document.at(path);
  ErrorList errors;
  const Parameter rayleigh(given ? read_constants(document, errors).number(given) : 0);
  plan.problem = family_of(document, path, given.origin, rayleigh.value()).at(Symbol(rayleigh));
  plan.problem.varied_rayleigh = rayleigh;
}

void refuse_time_dependence(const Problem& problem) {
  for (const Expression& expression : problem.data())
    if (expression.depends_on(Expression::time_variable))
      throw InputError(expression.origin(),
                       "the data depend on the time 't', but this solve is for a steady state",
                       "remove 't', or use solve.kind: transient");
}

void read_solve(const Node& document, const ValueReader& read, RunPlan& plan) {
  const Node& solve = section(document["solve"]);
  SolveSettings& settings = plan.solve;
  if (solve["kind"]) settings.kind = read.choice(solve["kind"], solve_kinds);
  if (solve["stability"]) settings.stability = read.flag(solve["stability"]);
  const bool has_modes = settings.kind != SolveKind::picard && settings.kind != SolveKind::transient;
  if (solve["modes"] && has_modes) settings.modes = read.integer(solve["modes"], 1, 40);
  if (solve["passes"] && settings.kind == SolveKind::picard)
    settings.passes = read.integer(solve["passes"], 1);
  if (settings.kind == SolveKind::transient)
    read_transient(solve, read, settings);
  else if (read.is_clean())
    refuse_time_dependence(plan.problem);
  if (settings.kind == SolveKind::states && !settings.stability)
    refuse(solve["stability"], "leaves out the modes from which the states are found", "remove it");
  if (read.is_clean()) require_kind_for_site(solve["kind"], plan);
  if (settings.kind == SolveKind::continuation) read_continuation(document, read, plan);
  if (settings.kind == SolveKind::onset && read.is_clean()) vary_rayleigh(document, plan);
  plan.method.is_steady = settings.kind != SolveKind::transient;

  for (const Node& key : solve.children)
    if (!is_used(key)) {
      set_aside(key, "solve.kind is " + solve_kinds[settings.kind], remedy_of_other_kind);
      plan.warnings.push_back(
          fmt::format("solve.{} has no effect with solve.kind: {}", key.name, solve_kinds[settings.kind]));
    }
}

Point read_place(const Node& node, const ValueReader& read, const Domain& domain) {
  const Point point = read.point(node);
  // Curved cells reach a little beyond their vertices.
  constexpr double round_off = 1e-12, bulge = 0.02;
  const double slack = domain.is_box() ? round_off : bulge;
  Point lower = domain.lower(), upper = lower;
  move_by(lower, -slack, domain.size());
  move_by(upper, 1 + slack, domain.size());
  if (read.is_clean() && !lies_between(lower, upper, point)) {
    move_by(upper = domain.lower(), 1, domain.size());
    const auto in_words = [&](const Point& corner) {
      return describe_point(corner, domain.dimension(), read.units().of_case());
    };
    refuse(node, "lies outside the domain",
           fmt::format("give a point between {} and {}", in_words(domain.lower()), in_words(upper)));
  }
  return point;
}

void read_samples(const Node& output, const ValueReader& read, RunPlan& plan) {
  const Domain& domain = plan.problem.domain;
  for (const Node& probe : section(output["probes"]).children)
    read.attempt([&] {
      plan.output.probes.push_back({probe.name, read_place(probe, read, domain), probe.origin});
    });
  for (const Node& line : section(output["lines"]).children)
    read.attempt([&] {
      plan.output.lines.push_back({line.name, read_place(required(line, "from", "[0, 0.5]"), read, domain),
                                   read_place(required(line, "to", "[1, 0.5]"), read, domain)});
      if (line["points"]) plan.output.lines.back().points = read.integer(line["points"], 2, 100'000);
    });
}

/// Reads "10", "every 10" or "every 10 steps" as the interval 10. Returns nothing for other words.
std::optional<int> read_interval(const Node& node, const ValueReader& read) {
  const std::vector<std::string> words = split(lower_case(read_string(node)), ' ');
  Node interval = node;
  if (words[0] == "every" && words.size() > 1) interval.origin.text = words[1];
  return interval.origin.text.find_first_of("0123456789") == 0 ? std::optional(read.integer(interval, 1))
                                                               : std::nullopt;
}

void read_average(const Node& average, const ValueReader& read, RunPlan& plan) {
  const std::vector<Node> ends = items_of(average);
  if (ends.empty() || ends.size() > 2)
    refuse(average, "is not a window of time", "give [from, to], or the time to start from");
  const double from = read.number(ends[0]) / read.units().time;
  const double to = ends.size() == 2 ? read.number(ends[1]) / read.units().time : infinity;
  plan.output.average = {from, to};
  if (read.is_clean() && (from < 0 || from >= std::min(to, plan.solve.stops.end_time.value_or(to))))
    refuse(average, "holds no time of the run",
           "start the window between 0 and solve.end_time, and before its end");
  if (plan.output.series == Series::none) refuse(average, "needs the time series", "remove 'series: none'");
  if (plan.solve.kind == SolveKind::transient) return;
  set_aside(average, "only a time run has averages", remedy_of_other_kind);
  plan.warnings.emplace_back("output.average has no effect without a time run");
}

void read_output(const Node& output, const ValueReader& read, RunPlan& plan) {
  OutputSettings& settings = plan.output;
  if (const Node& fields = output["fields"])
    read.attempt([&] {
      settings.field_interval = read_interval(fields, read).value_or(0);
      settings.writes_fields =
          settings.field_interval > 0 ||
          read.choice<bool>(fields, {{false, "none"}, {true, "final"}, {false, "every N steps"}});
    });
  if (const Node& coordinates = output["coordinates"])
    read.attempt([&] {
      settings.is_in_metres = read.choice(coordinates, are_in_metres);
      if (settings.is_in_metres && !plan.problem.units)
        refuse(coordinates, "needs SI units, but the case has no 'physical'",
               "remove it; the points are in the mesh's own unit already");
    });
  if (const Node& checkpoint = output["checkpoint"])
    read.attempt([&] {
      const auto interval = read_interval(checkpoint, read);
      settings.checkpoint_interval = interval ? *interval : read.integer(checkpoint, 1);
    });
  // Measuring the volume takes longer than one lagged step, and longer than ten explicit steps.
  const TimeScheme scheme = plan.solve.stepping.scheme;
  if (scheme == TimeScheme::imex || (scheme != TimeScheme::bdf2 && !output["average"]))
    settings.series = Series::walls;
  if (output["series"]) settings.series = read.choice(output["series"], series_contents);
  if (output["average"]) read.attempt([&] { read_average(output["average"], read, plan); });
  read_samples(output, read, plan);
}

/// Sets aside the values that are read, so that their errors show, but that another key overrules.
void set_aside_overruled(const Node& document, const RunPlan& plan) {
  const SolveSettings& settings = plan.solve;
  const auto overrule = [&](const char* key, const std::string& cause, const char* remedy) {
    if (const Node& node = document.at(split(key, '.')); node && is_used(node))
      set_aside(node, cause, remedy);
  };
  if (!settings.stability && settings.kind != SolveKind::onset)
    overrule("solve.modes", "solve.stability is false", "set that to true, or leave it out");
  if (settings.stepping.dt)
    overrule("solve.time_tolerance", "solve.dt fixes the step",
             "set solve.dt to null for error-controlled steps");
  if (settings.stepping.scheme != TimeScheme::lagged_euler)
    overrule("solve.inner_iterations", "the scheme is " + time_schemes[settings.stepping.scheme],
             "set solve.scheme to lagged-euler, or leave it out");
  if (plan.problem.scalars.empty() || plan.problem.scalars[0].start.noise == 0)
    overrule("initial.seed", "the start has no noise", "set initial.noise too");
  if (settings.kind == SolveKind::onset)
    overrule("initial", "an onset is found from conduction", remedy_of_other_kind);
  for (const Region& region : plan.problem.regions)
    if (region.properties.none() && !mentions(document["output"]["integrals"], region.name))
      set_aside(document["regions"][region.name],
                fmt::format("the region '{}' has no rock of its own", region.name),
                "check its name, or give it a property");
}

}  // namespace

RunPlan read_run(Node& document, ErrorList& errors) {
  track_usage(document);
  ValueReader read = read_constants(document, errors);
  RunPlan plan;
  const bool has_domain = read.attempt([&] { plan.problem = read_problem(document, read, plan.warnings); });
  read.attempt([&] { plan.method = read_method(section(document["discretization"]), read); });
  const auto brinkman = std::ranges::find(plan.problem.laws, &add_brinkman, &Law::add_terms);
  if (plan.method.formulation == Formulation::pressure && brinkman != plan.problem.laws.end())
    read.attempt([&] {
      refuse(document["discretization"]["formulation"],
             "eliminates the velocity, but Brinkman's term needs its derivatives",
             "use taylor-hood, or remove " + brinkman->coefficients[0].origin().key);
    });
  else if (plan.method.formulation == Formulation::pressure && errors.empty() &&
           make_model(plan.problem).needs_velocity_field)
    read.attempt([&] {
      refuse(document["discretization"]["formulation"],
             "eliminates the velocity, but this case has inertia, a formula with the velocity's gradient, or "
             "a drag or force that names the pressure",
             "use taylor-hood");
    });
  plan.backend = document["backend"] ? document["backend"] : Node::scalar("auto");
  read.attempt([&] { read_solve(document, read, plan); });
  if (has_domain) read.attempt([&] { read_output(section(document["output"]), read, plan); });
  read.attempt([&] { read_string(plan.backend); });
  if (!errors.empty()) return plan;
  set_aside_overruled(document, plan);
  plan.names_formulation = static_cast<bool>(document["discretization"]["formulation"]);
  if (!read.attempt([&] { adapt_to_site(document, plan); })) return plan;
  prefer_pressure(plan);
  for (const auto& [owner, name] : {std::pair{"model", "Ra"}, {"solute", "Rs"}})
    if (document["model"]["buoyancy"] && document[owner]["rayleigh"] && !mentions(document, name))
      plan.warnings.push_back(
          fmt::format("{}.rayleigh has no effect, since model.buoyancy does not name {}", owner, name));
  if (plan.solve.stepping.scheme == TimeScheme::imex) adapt_to_explicit_steps(document, plan);
  plan.identity = identity_of(document);
  if (const Domain& domain = plan.problem.domain;
      plan.problem.mesh_needs && domain != plan.problem.mesh_needs->given) {
    double sum = 0;
    for (const Vector& lines : domain.box.fitted_vertices) sum += local_sum(lines);
    plan.identity +=
        fmt::format("\nmesh of {} cells with the checksum {:.9g}, which solve.end_time and the probes decide",
                    domain.cell_count(), sum);
  }
  plan.order = order_of(plan.problem);
  if (plan.problem.units && plan.problem.units->differs_from_samples)
    plan.identity += "\nphysical.means = exact";
  return plan;
}

}  // namespace lapwood
