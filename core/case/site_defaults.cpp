#include "core/case/site_defaults.hpp"

#include <fmt/format.h>

#include "core/adaptivity/wall_layers.hpp"
#include "core/adaptivity/well_sizes.hpp"
#include "core/case/values.hpp"
#include "core/physics/make_model.hpp"
#include "core/physics/wells.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

bool has_hydrostatic_wall(const Problem& problem) {
  return std::ranges::any_of(problem.walls, &FlowCondition::is_hydrostatic, &WallConditions::flow);
}

/// Returns a key that makes the flow of a case other than solenoidal.
const Node& key_of_site(const Node& document) {
  for (const char* key : {"wells", "faults", "physical.fluid", "physical.storage",
                          "physical.specific_storage", "model.storage", "physical.density"})
    if (const Node& node = document.at(split(key, '.'))) return node;
  return document["regions"];
}

void require_pressure_formulation(const Node& document, const Model& model, const RunPlan& plan) {
  const char* const features = "wells, faults, storage and a density that varies";
  if (model.needs_velocity_field)
    throw InputError(
        key_of_site(document).origin,
        fmt::format(
            "{} need Darcy's law, but this case has Brinkman's term, inertia or the velocity's gradient",
            features),
        "remove one of the two");
  if (plan.names_formulation && plan.method.formulation != Formulation::pressure)
    refuse(document["discretization"]["formulation"], fmt::format("does not support {}", features),
           "use 'pressure', or leave it out");
}

/// A fluid that expands needs room, and volumes that balance are then no masses that do.
void require_room_for_mass(const Node& document, const Model& model, const RunPlan& plan) {
  const Problem& problem = plan.problem;
  const Origin& origin = document["physical"][document["physical"]["fluid"] ? "fluid" : "density"].origin;
  if (plan.solve.kind == SolveKind::transient && plan.solve.stepping.scheme == TimeScheme::lagged_euler)
    refuse(document["solve"]["scheme"], "lags the flow, and so misses the expansion of the fluid",
           "use bdf2");
  if (!problem.is_closed() || (!plan.method.is_steady && model.stores_pressure())) return;
  if (!plan.method.is_steady)
    throw InputError(origin,
                     "the fluid expands as its density changes, but the domain is closed and stores nothing",
                     "give physical.storage, or open a wall with 'pressure' or 'head'");
  if (std::ranges::any_of(problem.walls, &FlowCondition::lets_fluid_cross, &WallConditions::flow) ||
      std::ranges::count(problem.wells, Well::Control::rate, &Well::control) > 0)
    throw InputError(origin,
                     "a closed domain has a steady state only if the masses balance, but volumes of a fluid "
                     "whose density varies are given",
                     "give the wells a 'mass_rate', or open a wall with 'pressure' or 'head'");
}

/// A front is sharp beside the cells that a site can afford, whereas the pressure is smooth and cheap.
void choose_method_for_wells(const Node& document, const Model& model, RunPlan& plan) {
  // These tolerances give errors of about 3e-4 of a drawdown, 5e-4 of the contrast at a front about an axis,
  // and 3e-3 in a plane. Any other front costs more for each step, and its mesh errs by as much as its steps.
  constexpr double of_drawdown = 1e-5, about_axis = 3e-6, in_plane = 1e-4, of_other_fronts = 1e-3;

  const Problem& problem = plan.problem;
  const Node& given = document["discretization"];
  // Buoyancy and a varying viscosity distort a front.
  const bool is_plain =
      problem.dimension() == 2 && !model.scalars_act_on_flow() && problem.equivalent_rayleigh() == 0;
  const bool is_radial = is_plain && problem.domain.extrusion.is_axisymmetric;
  if (!given["degree"] && !given["quadrature"])
    plan.method.degree = problem.scalars.empty() || is_radial ? 3 : 2;
  if (!given["stabilisation"]) plan.method.is_stabilised = !problem.scalars.empty();
  if (!document["solve"]["time_tolerance"])
    plan.solve.stepping.tolerance = problem.scalars.empty() ? of_drawdown
                                    : is_radial             ? about_axis
                                    : is_plain              ? in_plane
                                                            : of_other_fronts;
}

/// A box gets the lines that its layers need, but a mesh file is the user's own.
void warn_of_thick_walls(RunPlan& plan) {
  const Problem& problem = plan.problem;
  const MeshNeeds& needs = problem.mesh_needs.value();
  for (const auto& [wall, depth, cell] : needs.wall_layers)
    if (!needs.given.is_box() && std::ldexp(cell, -problem.domain.refinements) > 2 * cell_per_depth * depth)
      plan.warnings.push_back(fmt::format(
          "the mesh is too coarse: a change of the head on the wall '{}' reaches only {:.3g}{} into the "
          "rock, and the cells there are thicker; refine the mesh beside that wall",
          needs.given.walls()[wall].name, depth * problem.case_units().length, problem.units ? " m" : ""));
}

void warn_of_cores(const Model& model, RunPlan& plan) {
  for (const Well& well : plan.problem.wells) {
    for (const Probe& probe : plan.output.probes)
      if (distance_from(well.screen, probe.point) < well.core_radius)
        plan.warnings.push_back(
            fmt::format("the probe '{0}' lies within {1:.3g} radii of the well '{2}', where the pressure is "
                        "smoothed; well.{2}.pressure is that at the well's radius",
                        probe.name, well.core_radius / well.radius, well.name));
    // The core smooths the flow round an open end, which changes the head by about half a radius per length.
    constexpr double shortest_screen = 50;
    if (well.ends_in_open_rock && well.length() < shortest_screen * well.radius)
      plan.warnings.push_back(
          fmt::format("the screen of the well '{}' is only {:.2g} radii long and ends in open rock, so its "
                      "head may be off by a per cent or more, which no error estimate covers",
                      well.name, well.length() / well.radius));
    if (!model.is_linear_in_velocity())
      plan.warnings.push_back(fmt::format(
          "the pressure in the well '{}' leaves out most of the nonlinear drag within {} of its radii",
          well.name, least_radii_in_core));
  }
}

}  // namespace

void require_kind_for_site(const Node& kind, const RunPlan& plan) {
  const SolveKind chosen = plan.solve.kind;
  if (plan.problem.scalars.empty() && chosen != SolveKind::steady && chosen != SolveKind::transient)
    refuse(kind, "needs heat or a solute, but the case has a flow alone",
           "use steady or transient; study.sweep varies a value");
  if (has_hydrostatic_wall(plan.problem) && (chosen == SolveKind::onset || chosen == SolveKind::continuation))
    refuse(kind, "varies the buoyancy, but a hydrostatic wall keeps that of the start",
           "give that wall's pressure as a formula, or use study.sweep");
}

void adapt_to_site(const Node& document, RunPlan& plan) {
  const Problem& problem = plan.problem;
  const Model model = make_model(problem);
  const auto has_head = [](const Node& wall) { return bool(wall["head"]); };
  const bool is_site = !model.is_solenoidal() || problem.scalars.empty() || has_hydrostatic_wall(problem) ||
                       std::ranges::any_of(document["boundaries"].children, has_head);
  if (!model.is_solenoidal()) require_pressure_formulation(document, model, plan);
  if (is_site && !plan.names_formulation && (!model.is_solenoidal() || !needs_whole_velocity(problem)))
    plan.method.formulation = Formulation::pressure;
  if (problem.has_varying_density()) require_room_for_mass(document, model, plan);
  if (!problem.wells.empty()) choose_method_for_wells(document, model, plan);
  if (problem.scalars.empty() && has_layers_at_walls(problem) && !document["discretization"]["degree"] &&
      !document["discretization"]["quadrature"])
    plan.method.degree = 3;
  warn_of_cores(model, plan);
  if (problem.mesh_needs && !document["study"]["accuracy"]) warn_of_thick_walls(plan);

  const bool is_stored = model.stores_pressure() && !plan.method.is_steady;
  if (const Node& start = one_of(document["initial"], {"pressure", "head"});
      start && !is_stored && !has_hydrostatic_wall(problem)) {
    set_aside(start, "nothing stores fluid",
              "give physical.storage and solve.kind: transient, or leave it out");
    plan.warnings.push_back(
        fmt::format("{} has no effect, since without storage in a time run the pressure follows from the "
                    "walls and wells at once",
                    start.origin.key));
  }
  if (is_stored && document["initial"]["from"] && !problem.flow.start_pressure)
    plan.warnings.emplace_back(
        "initial.from brings no pressure, so the run starts with the steady flow without wells; --resume "
        "goes on with the pressure too");
  if (!model.fluid_storage.is_zero() && plan.method.is_steady && !problem.scalars.empty() &&
      plan.solve.stability)
    plan.notes.emplace_back(
        "growth rates leave out the storage of fluid, which does not move the onset of a steady mode");
  if (!problem.domain.is_box() && problem.mesh_needs && problem.mesh_needs->given.is_box() &&
      lower_case(plan.backend.origin.text) == "tensor") {
    plan.backend = Node::scalar("auto");
    plan.notes.emplace_back(
        "the box was cut into triangles along its faults; the tensor backend cannot take those, and auto "
        "chose another");
  }
}

}  // namespace lapwood
