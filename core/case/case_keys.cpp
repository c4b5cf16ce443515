#include "core/case/rock.hpp"

namespace lapwood {
namespace {

std::vector<CaseKey> all_keys() {
  using enum CaseKey::Type;
  // clang-format off
  std::vector<CaseKey> keys{
      {"name", text, "the file's name", "For tables, reports and the output folder"},
      {"description", text, "", "One line for tables and reports"},
      {"tags", values, "",
       "`verify` skips a folder's `long` cases without `--all`; the tests take `heavy` ones for slow on "
       "all backends but `tensor`"},
      {"parameters", map, "", "Constants for every expression"},
      {"parameters.*", value, "", "A constant for every expression; it may use those above it"},

      {"mesh", map, "", "A box, or a Gmsh file"},
      {"mesh.size", values, "`[1, 1]`", "The sides of the box; three make it 3D"},
      {"mesh.cells", values, "", "Of a box: one number, or one for each axis"},
      {"mesh.origin", values, "0", "The lower corner of the box"},
      {"mesh.lines", map, "", "Grid lines of a box, in place of its cells along an axis"},
      {"mesh.lines.x", values, "",
       "Their ascending coordinates. Without `mesh.size` the first and the last are the sides of the box"},
      {"mesh.lines.y", values, "", "Those along y"},
      {"mesh.lines.z", values, "", "Those along z"},
      {"mesh.axisymmetric", flag, "`false`",
       "x is the radius. Flows and integrals are for the full circle, and the axis is no wall"},
      {"mesh.plane", choice, "`vertical`", "A `horizontal` plane is a plan view, which has no buoyancy",
       is_plan_view_by.all()},
      {"mesh.thickness", value, "", "The extent out of the plane. Flows and integrals are then totals"},
      {"mesh.grading", values, "0",
       "b from 0 to 8, or one for each axis: vertices lie at (1 + tanh(b s)/tanh(b))/2 for uniform s in "
       "[-1, 1]"},
      {"mesh.periodic", values, "",
       "The axes whose sides are joined, and so are no walls; for a Gmsh mesh, `true`. The pressure is "
       "periodic too, so under tilted gravity a mean temperature other than 0 drives a net flow, which "
       "carries patterns along", periodicities.all()},
      {"mesh.file", text, "", "A Gmsh mesh instead of a box, relative to the case file"},
      {"mesh.refine", value, "0", "Halve every cell so many times"},

      {"tables", map, "", "Fields from CSV, LAS, GRDECL or ESRI files, as names for expressions"},
      {"tables.*", map, "", "One field"},
      {"tables.*.file", text, "",
       "A table in CSV, LAS, GRDECL or ESRI ASCII, relative to the case file; its name becomes a field for"
       " expressions"},
      {"tables.*.column", text, "the only one", "The heading, curve or keyword of the values"},
      {"tables.*.coordinates", map, "", "The headings of the coordinates; no other column is then one"},
      {"tables.*.coordinates.x", text, "by the headings",
       "The column of x; once one coordinate is named, no other column is one"},
      {"tables.*.coordinates.y", text, "", "That of y"},
      {"tables.*.coordinates.z", text, "", "That of z, which points up"},
      {"tables.*.coordinates.depth", text, "", "That of the depth"},
      {"tables.*.coordinates.t", text, "", "That of the time"},
      {"tables.*.missing", values, "-999.25", "The marks of nulls, as numbers or words"},
      {"tables.*.cells", values, "",
       "The file is a bare array of so many cells, which fill the box: x fastest, top layer first"},
      {"tables.*.top", value, "0", "The depth of the domain's top"},
      {"tables.*.interpolation", choice, "`linear` along one axis, else `nearest`",
       "Between the rows. With `step` a value holds from its coordinate up to the next",
       interpolations.all()},

      {"model", map, "", "The dimensionless equations"},
      {"model.rayleigh", value, "0", "The Darcy-Rayleigh number"},
      {"model.viscosity", value, "1",
       "mu, which multiplies the resistivity"},
      {"model.buoyancy", value, "`Ra*temperature - Rs*concentration`",
       "b, the force against gravity. In SI units it is in N/m^3, and follows from the materials by default"},
      {"model.force", values, "0", "The vector f in Darcy's law; in SI units N/m^3"},
      {"model.gravity", values, "down", "Its direction; the length is ignored"},

      {"physical", map, "", "The materials. With it the whole case is in SI units"},
      {"physical.height", value, "the mesh is in metres", "m; the mesh is scaled to this height"},
      {"physical.density", value, "", "kg/m^3, of the fluid"},
      {"physical.viscosity", value, "",
       "Pa s, of the fluid"},
      {"physical.expansivity", value, "", "1/K, of the fluid"},
      {"physical.heat_capacity", value, "", "J/(kg K), of the fluid"},
      {"physical.gravity", value, "9.81", "m/s^2"},
      {"physical.temperatures", values, "the extremes of the walls' constant ones",
       "`[cold, hot]`, which set the scale"},
      {"physical.temperature_unit", choice, "by cold: `celsius` up to 200, `kelvin` from 273",
       "What the temperatures are labelled with; no number depends on it", is_kelvin_by.all()},
      {"physical.means", choice, "`exact`",
       "Of a rock that varies, for the scales. `sampled` takes 24 points a side, which may miss a bed. It "
       "changes Ra and the scaled values, but no `si.` value. `--resume` keeps to what a run began with",
       are_means_sampled.all()},

      {"solute", map, "", "A dissolved substance, with heat or alone"},
      {"solute.rayleigh", value, "0", "Rs, positive if it makes the fluid heavier"},
      {"solute.lewis", value, "1", "Le: the diffusivity of heat over its own"},
      {"solute.density", value, "it is a tracer",
       "In SI units: kg/m^3, of the fluid at the highest concentration"},
      {"solute.concentrations", values, "those of the walls and the start",
       "In SI units: `[fresh, highest]`, which set the scale"},

      {"fields", map, "", "Further scalar fields, and further keys of `temperature` and `concentration`"},
      {"fields.*", map, "", "A field c, with capacity dc/dt + u . grad c + div(-D grad c + flux) = source"},
      {"fields.*.advected", flag, "`true`", "`false` leaves u . grad c out"},
      {"fields.*.mean", value, "that of its start",
       "Its mean in a steady state, if nothing else fixes its level. It is also the default start"},

      {"regions", map, "", "Parts of the domain with a rock of their own"},
      {"regions.*", map, "", "A region of the mesh, or one that 'where' selects"},
      {"regions.*.where", value, "the mesh's region of that name or number", "A condition on the position"},
      {"regions.*.fields", map, "", "The coefficients of fields in the region"},
      {"regions.*.fields.*", map, "", "Those of one field"},
      {"regions.*.priority", value, "0",
       "Where regions overlap the highest holds, and among equals the later. State it if a script may sort"
       " the keys. A region that is wholly hidden gives a warning"},

      {"boundaries", map, "", "Walls that are not listed are insulated and impermeable"},
      {"boundaries.*", map, "", "A wall of the mesh, or a part that 'where' selects"},
      {"boundaries.*.where", value, "",
       "Makes a new wall: the sides of cells whose middle, or all of whose corners, meet this condition"},
      {"boundaries.*.wall", text, "all", "The wall of the mesh that it is confined to"},
      {"boundaries.*.temperature", value, "",
       "A fixed temperature; a corner between two such walls takes their mean"},
      {"boundaries.*.heat_flux", value, "0", "The flux into the domain, but for advection; in SI units W/m^2"},
      {"boundaries.*.heat_transfer", value, "",
       "That flux is this times (ambient - temperature). It is a Biot number, or in SI units W/(m^2 K), "
       "and constant in time"},
      {"boundaries.*.ambient", value, "", "The temperature outside"},
      {"boundaries.*.concentration", value, "", "A fixed concentration"},
      {"boundaries.*.solute_flux", value, "0", "A fixed flux by diffusion and dispersion into the domain"},
      {"boundaries.*.solute_transfer", value, "", "That flux is this times (ambient_concentration - c)"},
      {"boundaries.*.ambient_concentration", value, "", "The concentration outside"},
      {"boundaries.*.NAME", value, "", "A fixed value of a field that `fields` declares"},
      {"boundaries.*.NAME_flux", value, "0", "All of its flux into the domain, but for advection"},
      {"boundaries.*.NAME_transfer", value, "", "That flux is this times (ambient_NAME - NAME)"},
      {"boundaries.*.ambient_NAME", value, "", "Its value outside"},
      {"boundaries.*.flow", choice, "`impermeable`",
       "`impermeable` fixes u.n = 0; `no-slip` fixes all of u, which under Darcy's law costs an order",
       closed_walls.all()},
      {"boundaries.*.velocity", values, "",
       "Every component of u. The `pressure` formulation takes only the normal one"},
      {"boundaries.*.inflow", value, "", "-u.n. A closed domain must let as much out as comes in"},
      {"boundaries.*.pressure", value, "", "Opens the wall, at this pressure"},

      {"initial", map, "", "The start; by default conduction"},
      {"initial.temperature", value, "conduction; 0 if no wall has a temperature or a heat transfer",
       "It is L2-projected; the walls' temperatures then overwrite their nodes"},
      {"initial.concentration", value, "the steady state of diffusion between the walls, with a warning",
       "It is projected like the temperature"},
      {"initial.NAME", value, "its `mean`, or as for the concentration", "The start of a field that `fields` declares"},
      {"initial.velocity", values, "rest", "The start of a fluid with `model.acceleration`"},
      {"initial.from", text, "",
       "Another run's checkpoint, or its output folder for the last run there. Its scalars are "
       "interpolated from any mesh and degree that cover the domain, in SI units by metres and by their own "
       "values. Time starts at 0. A scalar that "
       "it lacks, or that has a formula here, starts as without it"},
      {"initial.noise", value, "0",
       "Each free node is moved by up to this much, at random but repeatably; a second scalar by the same "
       "share of its scale"},
      {"initial.seed", value, "1", "Of that noise"},

      {"manufactured", map, "", "An exact solution, from which sources, start and walls follow"},
      {"manufactured.velocity", values, "",
       "The exact u, which must be divergence-free. The sources, the start and all wall data not given "
       "follow from the exact solution"},
      {"manufactured.pressure", value, "", "The exact p"},
      {"manufactured.temperature", value, "", "The exact theta"},
      {"manufactured.concentration", value, "", "The exact c"},
      {"manufactured.NAME", value, "", "The exact value of a field that `fields` declares"},

      {"discretization", map, "", "The finite elements"},
      {"discretization.formulation", choice, "`taylor-hood`; `pressure` on [long cells](method.md#long-cells), and for [equations of your own](equations.md)",
       "Of Darcy's law. `pressure` is the better one for layered rock, on Gmsh meshes and in vigorous "
       "flows; `study.accuracy` and `imex` may choose it", formulations.all()},
      {"discretization.degree", value, "2", "k of the temperature: 2 to 8, and with `pressure` also 1"},
      {"discretization.quadrature", value, "k + 1; k + 3 for norms",
       "Gauss points along an axis, for forms and norms alike; at least k + 1"},
      {"discretization.stabilisation", choice, "`none`",
       "For cells that are too long for the flow", is_stabilised_by.all()},
      {"backend", text, "`auto`", "Or one that `lapwood backends` lists"},

      {"solve", map, "", "What to find"},
      {"solve.kind", choice, "`steady`", "What to find", solve_kinds.all()},
      {"solve.stability", flag, "`true`",
       "steady, continuation: find the leading modes. Without them an unstable state goes unnoticed"},
      {"solve.modes", value, "4",
       "steady, states, continuation, onset: how many eigenvalues; a conjugate pair counts twice"},
      {"solve.passes", value, "", "picard: stop after so many; unconverged is then a warning"},
      {"solve.scheme", choice, "`bdf2`",
       "transient: `imex` has explicit advection, for vigorous flows; `lagged-euler` is the paper's",
       time_schemes.all()},
      {"solve.dt", value, "error-controlled, and with `imex` also within the CFL limit", "A fixed step"},
      {"solve.time_tolerance", value, "1e-6; with `imex` from Ra = 1000 on 1e-3",
       "The error of a controlled step. The first default gives quantities to about 1e-4, and the second "
       "suits the averages of a chaotic flow"},
      {"solve.inner_iterations", value, "0",
       "lagged-euler: repeat a step up to so many times with the flow of its own result"},
      {"solve.steps", value, "", "Stop after so many. A time run ends at the first of its stops"},
      {"solve.end_time", value, "", "Stop at this time"},
      {"solve.steady_tolerance", value, "",
       "Stop once a step changes the nodal values by less, in the 2-norm"},
      {"solve.parameter", text, "`model.rayleigh`",
       "continuation: a number under `model`, `solute`, `fields`, `physical`, `regions`, `parameters` or "
       "`boundaries`. It starts from the case's value"},
      {"solve.to", value, "", "The other end of its range"},
      {"solve.step", value, "0.1", "The longest step, as a share of the range"},
      {"solve.max_points", value, "200", "The most points of the branch"},
      {"solve.switch", value, "",
       "Leave along the new branch at the Nth branch point; -N takes its other side"},

      {"output", map, "", "What to keep"},
      {"output.fields", value, "`final`",
       "`none`, `final`, or `every N steps` (also just `N`) of a time run or a branch"},
      {"output.coordinates", choice, "`scaled`",
       "In SI units: `metres` gives the VTU files their points in metres, and the PVD file its times in "
       "seconds", are_in_metres.all()},
      {"output.checkpoint", value, "",
       "Save a time run, a branch or a steady solve every so many steps or stages"},
      {"output.series", choice, "`all`; `walls` for `imex`, and for lagged Euler without an average",
       "What the time series holds; `walls` includes the probes", series_contents.all()},
      {"output.average", values, "",
       "`[from, to]` or just `from`: time averages of the series over this window, with their intervals"},
      {"output.probes", map, "", "Named points"},
      {"output.probes.*", values, "", "A point"},
      {"output.integrals", map, "", "Named integrals, which give the quantities `integral.NAME`"},
      {"output.integrals.*", value_or_map, "", "Short for its `of`"},
      {"output.integrals.*.of", value, "", "The formula to integrate. On a wall it may name the outward `normal`"},
      {"output.integrals.*.over", text, "the domain", "A wall or a region"},
      {"output.expressions", map, "", "Derived fields"},
      {"output.expressions.*", values, "",
       "A number or a vector for the VTU files, probes, lines and figures. Integrals and other expressions may name it"},
      {"output.lines", map, "", "Named lines to sample"},
      {"output.lines.*", map, "", "A line"},
      {"output.lines.*.from", values, "",
       "The first point of a line to sample; it has gaps where it leaves the mesh"},
      {"output.lines.*.to", values, "", "Its last point"},
      {"output.lines.*.points", value, "101", "How many samples"},

      {"study", map, "", "Several runs of the case"},
      {"study.sweep", map, "", "All combinations run, the last key fastest"},
      {"study.sweep.*", any, "",
       "A list of values for any dotted key; all combinations run, the last key fastest"},
      {"study.refine", value_or_map, "", "Short for its `levels`"},
      {"study.refine.levels", value, "", "So many levels of each run, the case's own first"},
      {"study.refine.in", choice, "`mesh`",
       "`mesh` halves h, `dt` halves the step, and `degree` adds one", refinables.all()},
      {"study.accuracy", value_or_map, "", "Short for its `target`"},
      {"study.accuracy.target", value, "",
       "A relative error to reach. Lapwood chooses the cells and where to refine them, the degree, the "
       "time tolerance and, if none is named, the formulation"},
      {"study.accuracy.quantities", values,
       "the Nusselt and Sherwood numbers of walls with a fixed value or a transfer, the flows of declared "
       "fields there, and the integrals; or the critical Rayleigh number",
       "Those that must reach it"},

      {"checks", maps, "", "What verify judges"},
      {"checks.quantity", text, "",
       "Subject: a quantity of each run. With `states` a list is for the first states in their order; in a"
       " sweep it is for the first state of each run"},
      {"checks.rate", text, "", "Subject: its observed order on the finest levels of each refinement"},
      {"checks.extrapolated", text, "", "Subject: its Richardson limit in each refinement"},
      {"checks.profile", text, "", "Subject: `LINE.COLUMN` at each point of that line in the last run"},
      {"checks.ranking", text, "", "Subject: the numbers of the runs, from its largest value down"},
      {"checks.expect", values, "", "One value for all, or a list with one for each; `~` skips one"},
      {"checks.rtol", values, "", "The relative tolerance, likewise"},
      {"checks.atol", values, "", "The absolute tolerance, likewise"},
      {"checks.source", text, "", "Where the values come from"},
      {"checks.printed", values, "", "What the source prints where its own recipe gives the expected value"},
      {"checks.discrepancy", text, "", "Why that differs"},
      {"checks.converged", values, "",
       "What the equations give where the source's recipe falls short of them. The report leads with both;"
       " it is not judged"},
      {"checks.cause", values, "", "Why that differs: one text for all, or one for each"},
      {"checks.compare", map, "", "Other people's values, shown but not judged"},
      {"checks.compare.*", values, "", "Other people's values, shown but not judged"},
  };
  // clang-format on
  std::ranges::copy(rock_keys(), std::back_inserter(keys));
  return keys;
}

}  // namespace

const std::vector<CaseKey>& case_keys() {
  static const std::vector<CaseKey> keys = all_keys();
  return keys;
}

}  // namespace lapwood
