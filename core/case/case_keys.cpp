#include "core/case/rock.hpp"

namespace lapwood {
namespace {

std::vector<CaseKey> all_keys() {
  using enum CaseKey::Type;
  // clang-format off
  std::vector<CaseKey> keys{
      {"name", text, "For tables, reports and the output folder"},
      {"description", text, "One line for tables and reports"},
      {"tags", values, "verify skips a folder's long cases without --all"},
      {"parameters", map, "Constants for every expression"},
      {"parameters.*", value, "It may use those above it"},

      {"mesh", map, "A box, or a Gmsh file"},
      {"mesh.size", values, "The sides of the box; three make it 3D"},
      {"mesh.cells", values, "One number, or one for each axis"},
      {"mesh.grading", values, "From 0 to 8: how strongly cells shrink towards the walls"},
      {"mesh.periodic", values, "The axes whose sides are joined; with a file, true", periodicities.all()},
      {"mesh.file", text, "A Gmsh mesh, relative to the case file"},
      {"mesh.refine", value, "Halve every cell so many times"},

      {"tables", map, "Fields from CSV, LAS, GRDECL or ESRI files, as names for expressions"},
      {"tables.*", map, "One field"},
      {"tables.*.file", text, "Relative to the case file"},
      {"tables.*.column", text, "The heading, curve or keyword of the values, if there are several"},
      {"tables.*.coordinates", map, "The headings of the coordinates; no other column is then one"},
      {"tables.*.coordinates.x", text, "The heading of x"},
      {"tables.*.coordinates.y", text, "The heading of y"},
      {"tables.*.coordinates.z", text, "The heading of z, which points up"},
      {"tables.*.coordinates.depth", text, "The heading of the depth"},
      {"tables.*.coordinates.t", text, "The heading of the time"},
      {"tables.*.missing", values, "The marks of nulls; by default -999.25"},
      {"tables.*.cells", values, "The file is a bare array of so many cells: x fastest, top layer first"},
      {"tables.*.top", value, "The depth of the domain's top"},
      {"tables.*.interpolation", choice, "Between the rows", interpolations.all()},

      {"model", map, "The dimensionless equations"},
      {"model.rayleigh", value, "The Darcy-Rayleigh number"},
      {"model.viscosity", value, "mu; it may name the temperature and the concentration"},
      {"model.force", values, "f in Darcy's law"},
      {"model.gravity", values, "Its direction"},

      {"physical", map, "The materials. With it the whole case is in SI units"},
      {"physical.height", value, "m; the mesh is scaled to it"},
      {"physical.density", value, "kg/m^3, of the fluid"},
      {"physical.viscosity", value, "Pa s; it may name the temperature and the concentration"},
      {"physical.expansivity", value, "1/K"},
      {"physical.heat_capacity", value, "J/(kg K), of the fluid"},
      {"physical.gravity", value, "m/s^2"},
      {"physical.temperatures", values, "[cold, hot]; by default those of the walls"},
      {"physical.means", choice, "Of a rock that varies, for the scales", are_means_sampled.all()},

      {"solute", map, "A dissolved substance, with heat or alone"},
      {"solute.rayleigh", value, "Rs, positive if it makes the fluid heavier"},
      {"solute.lewis", value, "The diffusivity of heat over its own"},
      {"solute.density", value, "In SI units: kg/m^3, of the fluid at the highest concentration"},
      {"solute.concentrations", values, "In SI units: [fresh, highest]; by default those of the walls"},

      {"regions", map, "Parts of the domain with a rock of their own"},
      {"regions.*", map, "A region of the mesh, or one that 'where' selects"},
      {"regions.*.where", value, "A condition on the position"},
      {"regions.*.priority", value, "Where regions overlap the highest holds, and among equals the later"},

      {"boundaries", map, "Walls that are not listed are insulated and impermeable"},
      {"boundaries.*", map, "A wall of the mesh, or a part that 'where' selects"},
      {"boundaries.*.where", value, "A condition on the position"},
      {"boundaries.*.wall", text, "The wall that it is a part of"},
      {"boundaries.*.temperature", value, "A fixed temperature"},
      {"boundaries.*.heat_flux", value, "A fixed conductive flux into the domain"},
      {"boundaries.*.heat_transfer", value, "The flux into the domain is this times (ambient - temperature)"},
      {"boundaries.*.ambient", value, "The temperature outside"},
      {"boundaries.*.concentration", value, "A fixed concentration"},
      {"boundaries.*.solute_flux", value, "A fixed flux by diffusion and dispersion into the domain"},
      {"boundaries.*.solute_transfer", value, "That flux is this times (ambient_concentration - c)"},
      {"boundaries.*.ambient_concentration", value, "The concentration outside"},
      {"boundaries.*.flow", choice, "u.n = 0, or u = 0", closed_walls.all()},
      {"boundaries.*.velocity", values, "Every component of u"},
      {"boundaries.*.inflow", value, "-u.n"},
      {"boundaries.*.pressure", value, "Opens the wall, at this pressure"},

      {"initial", map, "The start; by default conduction"},
      {"initial.temperature", value, "It is L2-projected"},
      {"initial.concentration", value, "Likewise"},
      {"initial.from", text, "Another run's output folder or checkpoint"},
      {"initial.noise", value, "The largest random change of a node"},
      {"initial.seed", value, "Of that noise"},

      {"manufactured", map, "An exact solution, from which sources, start and walls follow"},
      {"manufactured.velocity", values, "It must be divergence-free"},
      {"manufactured.pressure", value, "The exact p"},
      {"manufactured.temperature", value, "The exact theta"},
      {"manufactured.concentration", value, "The exact c"},

      {"discretization", map, "The finite elements"},
      {"discretization.formulation", choice, "Of Darcy's law", formulations.all()},
      {"discretization.degree", value, "Of the temperature, up to 8"},
      {"discretization.quadrature", value, "Gauss points along an axis"},
      {"discretization.stabilisation", choice, "For meshes that advection dominates", is_stabilised_by.all()},
      {"backend", text, "auto, or one that 'lapwood backends' lists"},

      {"solve", map, "What to find"},
      {"solve.kind", choice, "Of the solve", solve_kinds.all()},
      {"solve.stability", flag, "Also find the leading modes"},
      {"solve.modes", value, "How many eigenvalues"},
      {"solve.passes", value, "picard: stop after so many"},
      {"solve.scheme", choice, "In time", time_schemes.all()},
      {"solve.dt", value, "A fixed step; left out, steps are error-controlled"},
      {"solve.time_tolerance", value, "The error of such a step"},
      {"solve.inner_iterations", value, "lagged-euler: repeats of each step"},
      {"solve.steps", value, "Stop after so many"},
      {"solve.end_time", value, "Stop at this time"},
      {"solve.steady_tolerance", value, "Stop once a step changes the nodal values by less, in the 2-norm"},
      {"solve.parameter", text, "continuation: the key that changes"},
      {"solve.to", value, "The other end of its range"},
      {"solve.step", value, "The longest step, as a share of the range"},
      {"solve.max_points", value, "The most points of the branch"},
      {"solve.switch", value, "Leave along the new branch at this branch point"},

      {"output", map, "What to keep"},
      {"output.fields", value, "none, final, or every N steps"},
      {"output.checkpoint", value, "Save the state every so many steps"},
      {"output.series", choice, "What the time series holds", series_contents.all()},
      {"output.average", values, "A window of time to average over"},
      {"output.probes", map, "Named points"},
      {"output.probes.*", values, "A point"},
      {"output.lines", map, "Named lines to sample"},
      {"output.lines.*", map, "A line"},
      {"output.lines.*.from", values, "Its first point"},
      {"output.lines.*.to", values, "Its last point"},
      {"output.lines.*.points", value, "How many samples"},

      {"study", map, "Several runs of the case"},
      {"study.sweep", map, "All combinations run, the last key fastest"},
      {"study.sweep.*", any, "The values of a dotted key"},
      {"study.refine", value_or_map, "So many levels of each run"},
      {"study.refine.levels", value, "How many"},
      {"study.refine.in", choice, "What is refined", refinables.all()},
      {"study.accuracy", value_or_map, "A relative error to reach"},
      {"study.accuracy.target", value, "That error"},
      {"study.accuracy.quantities", values, "By default the Nusselt numbers"},

      {"checks", maps, "What verify judges"},
      {"checks.quantity", text, "A quantity of each run"},
      {"checks.rate", text, "A quantity's observed order"},
      {"checks.extrapolated", text, "A quantity's Richardson limit"},
      {"checks.profile", text, "LINE.COLUMN at each point"},
      {"checks.ranking", text, "The numbers of the runs, from this quantity's largest value down"},
      {"checks.expect", values, "One for all, or one for each"},
      {"checks.rtol", values, "Relative tolerance"},
      {"checks.atol", values, "Absolute tolerance"},
      {"checks.source", text, "Where the values come from"},
      {"checks.printed", values, "What the source prints instead"},
      {"checks.discrepancy", text, "Why it differs"},
      {"checks.compare", map, "Other people's values, shown but not judged"},
      {"checks.compare.*", values, "One for all, or one for each"},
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
