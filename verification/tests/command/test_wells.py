"""Wells, against the solutions of Thiem, Theis, Avdonin, Kozeny and Gringarten and Sauty."""

import csv
import math

import numpy as np
import pytest
from conftest import rock
from pytest import approx
from scipy.special import exp1, gammaincc

DAY, YEAR = 86400, 365.25 * 86400
BACKENDS = ["tensor", "multigrid", "eigen", "eigen-schur", "petsc"]
PLAN = "mesh: {size: [2000, 2000], cells: 8, plane: horizontal, thickness: 20}\n"
AQUIFER = "physical: {hydraulic_conductivity: 1e-4}\n"
FIXED = "boundaries: {left: {head: 0}, right: {head: 0}, bottom: {head: 0}, top: {head: 0}}\n"
# The head at the middle of a square with fixed sides is that of a circle of this radius, for a side of 1.
CONFORMAL_RADIUS = 0.5393526
LAYERS = ("mesh: {size: [300, 30], cells: 4, axisymmetric: true}\n"
          + rock(permeability="1e-12", expansivity=0)
          + "regions: {seal: {where: z > 10 && z < 20, permeability: 1e-20},\n"
            "          upper: {where: z > 20, permeability: 3e-12}}\n")


def table(lapwood, role):
    with open(sorted(lapwood.output.glob(f"*-{role}.csv"))[-1]) as file:
        return list(csv.DictReader(file))


def warnings(lapwood):
    return " ".join(lapwood.results()["runs"][-1]["warnings"])


@pytest.mark.parametrize("cells", [3, 12, 25])
def test_the_head_at_the_radius_does_not_depend_on_the_cells(lapwood, cells):
    found = lapwood.quantities(AQUIFER + FIXED + "wells: {w: {at: [1000, 1000], radius: 0.2, "
                               "rate: -10 L/s}}\n",
                               "--set", f"mesh.cells={cells}", base=PLAN)
    assert found["si.well.w.head"] == approx(
        -0.01 / (2 * math.pi * 2e-3) * math.log(CONFORMAL_RADIUS * 2000 / 0.2), rel=2e-4)
    assert found["si.volume_flow.left"] == approx(0.0025, rel=1e-6)


def test_a_head_gives_the_rate_and_a_wall_halves_it(lapwood):
    found = lapwood.quantities(
        AQUIFER + "boundaries: {left: {head: 5}, right: {head: 5}, top: {head: 5}}\n"
        "wells: {w: {at: [1000, 0], radius: 0.1, head: 2}}\n", base=PLAN.replace("2000]", "1000]"))
    assert found["si.well.w.rate"] == approx(-3 * math.pi * 2e-3 / math.log(CONFORMAL_RADIUS * 2e4), rel=3e-4)


def test_anisotropic_rock_has_an_equivalent_radius(lapwood):
    found = lapwood.quantities(
        "physical: {hydraulic_conductivity: [9e-4, 1e-4]}\n" + FIXED
        + "wells: {w: {at: [3000, 1000], radius: 0.1, rate: -0.01}}\n", base=PLAN.replace("[2000", "[6000"))
    # With x divided by 3 the domain is a square, and the well an ellipse with the semi-axes r/3 and r.
    assert found["si.well.w.head"] == approx(
        -0.01 / (2 * math.pi * 6e-3) * math.log(CONFORMAL_RADIUS * 2000 / (0.1 * 2 / 3)), rel=3e-4)


def test_a_gmsh_mesh_is_refined_towards_its_well(lapwood):
    (lapwood.folder / "disc.geo").write_text(
        'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 500}; Mesh.MeshSizeMax = 150;\n'
        'Mesh.ElementOrder = 2;\n'
        'Physical Surface("rock") = {1}; Physical Curve("rim") = {1};\n')
    lapwood.mesh("disc.geo", 2)
    found = lapwood.quantities(
        AQUIFER + "boundaries: {rim: {head: 0}}\nwells: {w: {at: [200, 0], radius: 0.1, rate: -0.01}}\n",
        base="mesh: {file: disc.msh, plane: horizontal, thickness: 20}\n")
    assert found["si.well.w.head"] == approx(
        -0.01 / (2 * math.pi * 2e-3) * math.log((500**2 - 200**2) / (500 * 0.1)), rel=3e-4)


@pytest.mark.parametrize("backend", BACKENDS)
def test_theis_with_recovery(lapwood, backend):
    lapwood.require_backend(backend)
    found = lapwood.quantities(
        "physical: {hydraulic_conductivity: 2e-5, specific_storage: 1e-4}\ninitial: {head: 50}\n"
        "wells: {w: {path: [[0, 0], [0, 10]], radius: 0.15, rate: 't < 2*day ? -0.002 : 0'}}\n"
        "solve: {kind: transient, end_time: 3 day}\noutput: {probes: {p: [40, 5]}}\n", "--backend", backend,
        base="mesh: {size: [3000, 10], cells: [6, 1], axisymmetric: true}\n")

    def drawdown(r, t):
        return 0.002 / (4 * math.pi * 2e-4) * exp1(r**2 * 1e-3 / (4 * 2e-4 * t))
    assert 50 - found["si.probe.p.head"] == approx(drawdown(40, 3 * DAY) - drawdown(40, DAY), rel=1e-3)
    series = table(lapwood, "series")[1:]
    pumped = [row for row in series if 100 < float(row["si.time"]) <= 2 * DAY]
    assert [50 - float(row["si.well.w.head"]) for row in pumped] == approx(
        [drawdown(0.15, float(row["si.time"])) for row in pumped], rel=1e-3)
    assert max(abs(float(row["water_imbalance"])) for row in series) < 1e-6
    totals = {row["term"]: float(row["total"]) for row in table(lapwood, "budget")}
    assert [totals["well"], totals["storage"]] == approx([-0.002 * 2 * DAY] * 2, rel=1e-6)


def test_avdonin(lapwood):
    radii = [14, 20, 24, 28]
    found = lapwood.quantities(
        rock(permeability="1e-12", expansivity=0) + "boundaries: {right: {pressure: 0}}\n"
        "wells: {w: {path: [[0, 0], [0, 10]], radius: 0.1, rate: 1 L/s, temperature: 15}}\n"
        "initial: {temperature: 65}\nsolve: {kind: transient, end_time: 150 day}\n"
        f"output: {{probes: { {f'p{r}': [r, 5] for r in radii} }}}\n",
        base="mesh: {size: [300, 10], cells: [12, 1], axisymmetric: true}\n")
    nu, capacity = 1e-3 * 4.2e6 / (4 * math.pi * 10 * 2.5), 0.2 * 4.2e6 + 0.8 * 2600 * 900
    assert [(65 - found[f"si.probe.p{r}.temperature"]) / 50 for r in radii] == approx(
        [gammaincc(nu, r**2 * capacity / (4 * 2.5 * 150 * DAY)) for r in radii], abs=1e-3)


@pytest.mark.parametrize("control", ["rate: 1 L/s", "pressure: 1e-6*log(3000)/(2*pi*1e-11)"])
def test_a_front_is_sharp_when_it_passes_a_probe_early_in_the_run(lapwood, control):
    lapwood.solve(
        rock(permeability="1e-12", expansivity=0) + "boundaries: {right: {pressure: 0}}\n"
        f"wells:\n  w:\n    path: [[0, 0], [0, 10]]\n    radius: 0.1\n    temperature: 15\n    {control}\n"
        "initial: {temperature: 65}\nsolve: {kind: transient, end_time: 150 day}\n"
        "output: {probes: {p: [5, 5]}}\n", base="mesh: {size: [300, 10], cells: [12, 1], "
        "axisymmetric: true}\n")
    times, found = np.array([[float(row["si.time"]), float(row["si.probe.p.temperature"])]
                             for row in table(lapwood, "series")[1:]]).T
    nu, capacity = 1e-3 * 4.2e6 / (4 * math.pi * 10 * 2.5), 0.2 * 4.2e6 + 0.8 * 2600 * 900
    assert (65 - found) / 50 == approx(gammaincc(nu, 25 * capacity / (4 * 2.5 * times)), abs=1e-3)


def test_the_budget_of_a_well_that_has_not_begun_is_closed(lapwood):
    lapwood.solve("physical: {hydraulic_conductivity: 3e-5, specific_storage: 4e-6}\ninitial: {head: 0}\n"
                  "wells: {w: {path: [[0, 0], [0, 35]], radius: 0.2, rate: 't > day ? -0.025 : 0'}}\n"
                  "solve: {kind: transient, dt: 0.1*day, steps: 12}\n",
                  base="mesh: {size: [20 km, 35], cells: [8, 1], axisymmetric: true}\n")
    assert max(abs(float(row["water_imbalance"])) for row in table(lapwood, "series")[1:]) < 1e-6


@pytest.mark.parametrize("top, is_warned", [(21, True), (30, False)])
def test_a_short_screen_in_open_rock_is_warned_of(lapwood, top, is_warned):
    lapwood.solve(AQUIFER + f"wells: {{w: {{path: [[0, 20], [0, {top}]], radius: 0.1, rate: -3 L/s}}}}\n"
                  "boundaries: {right: {head: 0}}\n", base="mesh: {size: [1000, 60], cells: 8, "
                  "axisymmetric: true}\n")
    assert ("radii long" in warnings(lapwood)) == is_warned


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_doublet_breaks_through_as_gringarten_and_sauty_say(lapwood, backend):
    lapwood.require_backend(backend)
    breakthrough = math.pi * 500**2 * 40 * (0.2 * 4.2e6 + 0.8 * 2600 * 900) / (3 * 0.1 * 4.2e6)
    found = lapwood.quantities(
        rock(permeability="1e-12") + "initial: {temperature: 80}\n"
        "wells: {cold: {at: [4750, 5000], radius: 0.1, rate: 0.1, temperature: 30},\n"
        "        warm: {at: [5250, 5000], radius: 0.1, rate: -0.1}}\n"
        f"solve: {{kind: transient, dt: {breakthrough / 8}, steps: 16}}\n", "--backend", backend,
        base="mesh: {size: [10 km, 10 km], cells: 4, plane: horizontal, thickness: 40}\n")
    assert found["si.well.cold.pressure"] - found["si.well.warm.pressure"] == approx(
        0.1 * 1e-3 * math.log(500 / 0.1) / (math.pi * 1e-12 * 40), rel=5e-3)
    assert (80 - found["si.well.warm.temperature"]) / 50 == approx(0.4052, abs=0.02)
    assert found["si.well.warm.heat_flow"] == approx(-0.1 * 4.2e6 * (found["si.well.warm.temperature"] - 30))
    assert found["heat_imbalance"] == approx(0, abs=1e-6)
    # The fronts meet in the producer, and no mesh resolves that.
    assert "outside its bounds" in warnings(lapwood)


def test_a_young_plume_takes_few_steps(lapwood):
    found = lapwood.quantities(
        rock(permeability="1e-12") + "initial: {temperature: 80}\n" + FIXED
        + "wells: {w: {at: [1000, 1000], radius: 0.1, rate: 0.01, temperature: 30}}\n"
        "solve: {kind: transient, end_time: 10*year}\noutput: {probes: {inside: [1100, 1000]}}\n", base=PLAN)
    times = [float(row["si.time"]) for row in table(lapwood, "series")]
    assert sum(time < 0.1 * YEAR for time in times) < len(times) / 5
    assert found["si.probe.inside.temperature"] == approx(30, abs=0.5)


@pytest.mark.parametrize("backend", ["tensor", "eigen"])
def test_the_steps_after_a_well_is_shut_are_cheap_and_keep_the_budget(lapwood, backend):
    lapwood.solve(
        rock(permeability="[1e-16, 1e-17]", expansivity="5e-4") + "initial: {temperature: 28}\n"
        "regions: {aquifer: {where: abs(z - 50) < 10, permeability: [1e-11, 2e-12]}}\n"
        "wells: {w: {path: [[0, 40], [0, 60]], radius: 0.1, rate: 't < 90*day ? 0.013 : 0', "
        "temperature: 90}}\n"
        "boundaries: {right: {pressure: hydrostatic}}\n"
        "solve: {kind: transient, end_time: 120*day, time_tolerance: 5e-3}\n", "--backend", backend,
        base="mesh: {size: [1000, 100], cells: 8, axisymmetric: true}\n")
    timings = lapwood.results()["runs"][-1]["timings"]
    assert timings["iterations.heat"] < 8 * timings["solves.heat"]
    assert max(abs(float(row[f"{name}_imbalance"])) for row in table(lapwood, "series")[1:]
               for name in ("heat", "water")) < 1e-6


def test_one_head_shares_the_rate_among_the_beds(lapwood):
    found = lapwood.quantities(
        "boundaries: {right: {pressure: 0, inflow_temperature: 'z < 15 ? 20 : 60'}}\n"
        "wells: {w: {path: [[0, 0], [0, 30]], radius: 0.1, rate: -0.02}}\n"
        "initial: {temperature: 'z < 15 ? 20 : 60'}\nsolve: {kind: transient, dt: day, steps: 2}\n",
        base=LAYERS)
    assert found["si.well.w.pressure"] == approx(-0.02e-3 * math.log(3000) / (2 * math.pi * 4e-11), rel=1e-3)
    assert found["si.well.w.temperature"] == approx((20 + 3 * 60) / 4, abs=0.05)


def test_a_shut_well_carries_heat_from_one_bed_into_the_other(lapwood):
    found = lapwood.quantities(
        "boundaries: {lower: {wall: right, where: z < 10, pressure: 1e5, inflow_temperature: 60},\n"
        "             upper: {wall: right, where: z > 20, pressure: 0}}\n"
        "wells: {w: {path: [[0, 0], [0, 30]], radius: 0.1, rate: 0}}\n"
        "initial: {temperature: 'z < 15 ? 60 : 20'}\nsolve: {kind: transient, dt: 2*day, steps: 10}\n"
        "output: {probes: {above: [2, 27]}}\n", base=LAYERS)
    assert found["si.well.w.pressure"] == approx(1e5 / 4, rel=1e-3)
    assert found["si.volume_flow.lower"] == approx(2 * math.pi * 1e-11 * 0.75e5 / 1e-3 / math.log(3000),
                                                   rel=1e-3)
    assert found["si.probe.above.temperature"] == approx(60, abs=1)
    assert found["well.w.heat_flow"] == approx(0, abs=1e-6 * found["heat_carried.lower"])


def test_a_partial_screen_in_3d_agrees_with_one_on_the_axis(lapwood):
    common = "physical: {hydraulic_conductivity: [1e-4, 1e-4, 2e-5]}\n"
    solid = lapwood.quantities(
        common + "boundaries: {left: {head: 0}, right: {head: 0}, front: {head: 0}, back: {head: 0}}\n"
        "wells: {w: {path: [[500, 500, 25], [500, 500, 40]], radius: 0.1, rate: -0.01}}\n",
        base="mesh: {size: [1000, 1000, 40], cells: 3}\n")
    ring = lapwood.quantities(
        common.replace("1e-4, 1e-4", "1e-4") + "boundaries: {right: {head: 0}}\nstudy: {accuracy: 3e-3}\n"
        "wells: {w: {path: [[0, 25], [0, 40]], radius: 0.1, rate: -0.01}}\n", "--overwrite",
        base=f"mesh: {{size: [{1000 * CONFORMAL_RADIUS}, 40], cells: 3, axisymmetric: true}}\n")
    assert solid["si.well.w.head"] == approx(ring["si.well.w.head"], rel=1e-2)


def test_a_slanted_screen_in_endless_rock_is_a_thin_spheroid(lapwood):
    sides = ", ".join(f"{wall}: {{head: 0}}" for wall in ["left", "right", "front", "back", "bottom", "top"])
    found = lapwood.quantities(
        AQUIFER + f"boundaries: {{{sides}}}\ndiscretization: {{degree: 2}}\n"
        "wells: {w: {path: [[-12, 0, -16], [12, 0, 16]], radius: 0.1, rate: -0.01}}\n",
        base="mesh: {origin: [-2000, -2000, -2000], size: [4000, 4000, 4000], cells: 2}\n")
    # Maxwell's series gives the capacity of a thin cylinder, and the images in the cube's sides add to it.
    logarithm = math.log(40 / 0.1)
    capacity = 2 * math.pi * 40 / logarithm * (1 + (1 - math.log(2)) / logarithm
                                               + (1 + (1 - math.log(2))**2 - math.pi**2 / 12) / logarithm**2)
    assert found["si.well.w.head"] == approx(-0.01 / 1e-4 * (1 / capacity - 1.7476 / (4 * math.pi * 4000)),
                                             rel=2e-2)


def test_the_error_estimates_of_a_time_run_cover_the_errors(lapwood):
    found = lapwood.quantities(
        "physical: {hydraulic_conductivity: 1e-4, specific_storage: 1e-5}\nboundaries: {right: {head: 0}}\n"
        "wells: {w: {path: [[0, 0], [0, 20]], radius: 0.1, rate: -0.01}}\nstudy: {accuracy: 1e-3}\n"
        "solve: {kind: transient, end_time: 1 h}\noutput: {probes: {p: [100, 5]}}\n",
        base="mesh: {size: [5000, 20], cells: [6, 1], axisymmetric: true}\n")
    for name, r in [("well.w", 0.1), ("probe.p", 100)]:
        exact = -0.01 / (4 * math.pi * 2e-3) * exp1(r**2 * 2e-4 / (4 * 2e-3 * 3600))
        bar = found[f"uncertainty.si.{name}.head"]
        assert abs(found[f"si.{name}.head"] - exact) < bar < 5e-3 * abs(exact)


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_resumed_run_with_real_water_repeats_the_whole_one(lapwood, ranks):
    if ranks:
        lapwood.require_backend("petsc")
    case = ("physical: {fluid: water, permeability: 1e-12, porosity: 0.2, conductivity: 2, "
            "solid_density: 2600,\n"
            "           solid_heat_capacity: 900}\nboundaries: {right: {pressure: hydrostatic}}\n"
            "wells: {w: {path: [[0, 0], [0, 10]], radius: 0.5, temperature: 50, "
            "mass_rate: 't < 2*day ? 1 : -1'}}\n"
            "initial: {temperature: 20}\nsolve: {kind: transient, dt: day, steps: 4}\n")
    base = "mesh: {size: [50, 10], cells: 2, axisymmetric: true}\n"
    whole = lapwood.quantities(case, base=base)
    lapwood.solve(case, "--overwrite", "--set", "solve.steps=3", base=base)
    resumed = lapwood.quantities(case, "--resume", base=base, ranks=ranks)
    assert resumed["si.well.w.temperature"] == approx(whole["si.well.w.temperature"], rel=1e-7)
    assert resumed["si.well.w.mass_rate"] == approx(-1)
    assert np.abs([resumed["heat_imbalance"], resumed["water_imbalance"]]).max() < 1e-6


def test_a_steady_doublet_returns_what_it_injects(lapwood):
    found = lapwood.quantities(
        "wells: {a: {at: [0.3, 0.5], radius: 1e-3, rate: 5, concentration: 2}, b: {at: [0.7, 0.5], "
        "radius: 1e-3, rate: -5}}\n"
        "solute: {lewis: 1}\n", base="mesh: {cells: 4}\n")
    assert found["well.b.concentration"] == approx(2, rel=1e-6)


def test_the_budget_closes_where_a_stabilised_layer_meets_a_fixed_wall(lapwood):
    found = lapwood.quantities(
        rock() + "boundaries: {left: {temperature: 10, head: 50}, right: {temperature: 20, head: 0}}\n"
        "wells: {w: {at: [1000, 1000], radius: 0.1, rate: 1e-3, temperature: 30}}\n"
        "solve: {stability: false}\n",
        base=PLAN)
    assert found["heat_imbalance"] == approx(0, abs=1e-8)


def test_a_well_in_an_open_fracture_has_a_quarter_of_its_length_for_a_radius(lapwood):
    # That radius is Prats's (1961).
    radii = CONFORMAL_RADIUS * 2000 / 50
    found = lapwood.quantities(
        "physical: {hydraulic_conductivity: 1e-5}\n" + FIXED +
        "faults: {f: {path: [[900, 1000], [1100, 1000]], thickness: 1, permeability: 1e-6}}\n"
        "wells: {w: {at: [1000, 1000], radius: 0.1, rate: -5e-3}}\n",
        base=PLAN)
    assert found["si.well.w.head"] == approx(-5e-3 / (2 * math.pi * 2e-4) * math.log(radii), rel=2e-3)


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_fault_that_crosses_a_screen_feeds_the_well_as_a_bed_does(lapwood, ranks):
    if ranks:
        lapwood.require_backend("petsc")
    found = lapwood.quantities(
        rock(permeability="1e-13", expansivity=0) + "initial: {temperature: 20}\n"
        "faults: {f: {path: [[0, 1.2], [30, 1.2]], thickness: 0.01, permeability: 9e-11}}\n"
        "wells: {w: {path: [[0, 0], [0, 3]], radius: 0.1, rate: 1e-3, temperature: 50}}\n"
        "boundaries: {right: {pressure: 0}}\nsolve: {kind: transient, dt: day, steps: 2}\n",
        base="mesh: {size: [30, 3], cells: [8, 2], axisymmetric: true}\n", ranks=ranks)
    assert found["si.well.w.pressure"] == approx(1e-6 * math.log(300) / (2 * math.pi * 12e-13), rel=2e-3)
    assert found["si.well.w.rate"] == approx(1e-3)
    assert found["si.well.w.heat_flow"] == approx(1e-3 * 4.2e6 * 30)
    assert found["heat_imbalance"] == approx(0, abs=1e-6)


def test_what_a_well_leaves_unsaid_is_warned_of(lapwood):
    lapwood.solve(rock() + "boundaries: {left: {temperature: 10, head: 0}, right: {temperature: 20}}\n"
                  "wells: {w: {at: [1000, 1000], radius: 0.1, rate: 1e-5}}\n"
                  "output: {probes: {p: [1000, 1000]}}\n"
                  "solve: {stability: false}\n", base=PLAN)
    assert "the well 'w' injects, but has no temperature" in warnings(lapwood)
    assert "the probe 'p' lies within 4 radii" in warnings(lapwood)


@pytest.mark.parametrize("well, words", [
    ("at: [2500, 100], radius: 0.1, rate: 0", "lies outside the mesh"),
    ("at: [100, 100], radius: -0.1, rate: 0", "is not positive"),
    ("at: [100, 100], radius: 150, rate: 0", "and so no line"),
    ("at: [100, 100], radius: 0.1, rate: 0.01", "a net inflow of 0.01 m^3/s into a closed domain"),
    ("at: [100, 100], radius: 0.1, rate: 3 kg/s", "wells.w.rate"),
    ("at: [100, 100], radius: 0.1, rate: 0, head: 1", "has both 'rate' and 'head'"),
    ("at: [100, 100], radius: 0.1", "'rate' is missing"),
    ("at: [100, 100], radius: 0.1, rate: x", "depends on the position"),
    ("path: [[0, 0], [1, 1]], radius: 0.1, rate: 0", "crosses a plane mesh at one point"),
])
def test_a_senseless_well_is_refused_with_its_place(lapwood, well, words):
    error = lapwood.solve(AQUIFER + f"wells: {{w: {{{well}}}}}\n", base=PLAN, status=2).stderr
    assert words in error and "case.yaml:3" in error and "remedy" in error
