"""Error bars at corners, at the ends of heaters and round inclusions, and what such a bar leaves out."""
import math
import re
import subprocess

import pytest
from conftest import rock

SIDE = "boundaries: {left: {temperature: 1}, right: {temperature: 0}}\n"
BELOW = "boundaries: {bottom: {temperature: 1}, top: {temperature: 0}}\n"
BOX = "mesh: {cells: 4}\n"
CHECKERBOARD = SIDE + "model: {diffusivity: '(x - 0.5)*(z - 0.5) > 0 ? 10 : 1'}\n"
DISC = "regions: {disc: {where: (x - 0.5)^2 + (z - 0.5)^2 < 0.09, diffusivity: 10}}\n"
QUICK = "solve: {stability: false}\n"
# By conformal mapping, for a heater that ends at x = 0.37.
OF_HEATER = 0.7243393539


def heater(end=0.37):
    part = f"{{wall: bottom, where: x < {end}, temperature: 1}}"
    return f"boundaries: {{heater: {part}, top: {{temperature: 0}}}}\n"


def search(lapwood, case, quantity, accuracy, *options, **more):
    study = f"study: {{accuracy: {{target: {accuracy}, quantities: [{quantity}]}}}}\n"
    done = lapwood.solve(study, *options, base=case, **more)
    return lapwood.results()["runs"][-1], done


def expect_within_bar(run, quantity, exact, accuracy=math.inf, slack=0):
    value, bar = run["quantities"][quantity], run["quantities"]["uncertainty." + quantity]
    assert abs(value - exact) <= bar + slack
    assert bar <= accuracy * abs(value)


def gmsh(lapwood, script, *options):
    (lapwood.folder / "shape.geo").write_text('SetFactory("OpenCASCADE");\n' + script)
    subprocess.run(
        ["gmsh", *options, "shape.geo", "-o", "shape.msh"],
        cwd=lapwood.folder,
        check=True,
        capture_output=True,
    )
    return "mesh: {file: shape.msh}\n"


PROBLEMS = {
    "half a heater": (heater(0.5), "heat_flow.heater", 0.8196441885, 1e-5),
    "a heater that ends within a cell": (heater(), "heat_flow.heater", OF_HEATER, 1e-5),
    "checkerboard": (CHECKERBOARD, "heat_flow.left", math.sqrt(10), 1e-5),
    "two layers": (BELOW + "model: {diffusivity: 'z > 0.37 ? 10 : 1'}\n", "nusselt.top", 1 / 0.433, 1e-5),
    "thin bed": (
        BELOW + "model: {diffusivity: 'z > 0.41 && z < 0.412 ? 0.01 : 1'}\n",
        "nusselt.top",
        1 / 1.198,
        1e-5,
    ),
    # Perrins, McKenzie and McPhedran 1979.
    "disc": (SIDE + DISC, "heat_flow.left", 1.60294, 1e-3),
}


@pytest.mark.parametrize("backend", ["auto", "tensor", "multigrid", "eigen", "petsc"])
@pytest.mark.parametrize("name", PROBLEMS)
def test_each_rough_problem_is_reached_from_four_cells(lapwood, name, backend):
    if backend != "auto":
        lapwood.require_backend(backend)
    case, quantity, exact, accuracy = PROBLEMS[name]
    run, _ = search(
        lapwood, BOX + case + QUICK * (backend != "auto"), quantity, accuracy, "--backend", backend
    )
    expect_within_bar(run, quantity, exact, accuracy)
    assert run["formulation"] == "pressure" and "chose the pressure formulation" in " ".join(run["notes"])
    assert not run["warnings"] and run["quantities"]["dofs.temperature"] < 30000
    assert backend == "auto" or (run["backend"] == backend) != (name == "disc" and backend == "tensor")


@pytest.mark.parametrize(
    "shape, options, accuracy",
    [
        ("Rectangle(1) = {0, 0, 0, 1, 1};", ["-2"], 1e-5),
        ("Rectangle(1) = {0, 0, 0, 1, 1}; Recombine Surface{1};", ["-2", "-order", "2"], 1e-5),
        ("Box(1) = {0, 0, 0, 1, 1, 1};", ["-3"], 2e-2),
    ],
)
def test_gmsh_meshes_are_refined_where_a_heater_ends(lapwood, shape, options, accuracy):
    case = gmsh(lapwood, shape, *options, "-clmin", "0.4", "-clmax", "0.4") + QUICK
    case += (
        "boundaries: {heater: {where: z < 1e-9 && x < 0.37, temperature: 1},\n"
        "  top: {where: z > 1 - 1e-9, temperature: 0}}\n"
    )
    run, _ = search(lapwood, case, "heat_flow.heater", accuracy)
    expect_within_bar(run, "heat_flow.heater", OF_HEATER, accuracy)
    assert not run["warnings"]


def test_the_solute_is_refined_for_as_heat_is(lapwood):
    case = BOX + heater().replace("temperature", "concentration") + "solute: {lewis: 5}\n"
    run, _ = search(lapwood, case, "sherwood.top", 1e-5)
    expect_within_bar(run, "sherwood.top", OF_HEATER, 1e-5)


def test_a_bar_in_si_units_has_no_offset(lapwood):
    case = (
        "mesh: {size: [100, 100], cells: 4}\n"
        + rock(permeability="1e-30")
        + "output: {probes: {p: [0, 0]}}\n"
        "boundaries: {heater: {wall: bottom, where: x < 37, temperature: 330}, top: {temperature: 290}}\n"
    )
    run, _ = search(lapwood, case, "si.heat_flow.heater, si.probe.p.temperature", 1e-5)
    expect_within_bar(run, "si.heat_flow.heater", 2.5 * 40 * OF_HEATER, 1e-5)
    expect_within_bar(run, "si.probe.p.temperature", 330, 1e-5)


CONVECTIVE = {
    "heater": (heater() + "model: {rayleigh: 100}\n", "nusselt.top"),
    "lens": (SIDE + "model: {rayleigh: 100}\n" + DISC.replace("diffusivity", "resistivity"), "nusselt.left"),
    "fault": (
        SIDE + "model: {rayleigh: 50, resistivity: 'abs(x - 0.3 - 0.4*z) < 0.005 ? 0.01 : 1'}\n",
        "mean_temperature",
    ),
    "through-flow": (
        "regions: {block: {where: x > 0.3 && x < 0.6 && z < 0.45, resistivity: 100}}\n"
        "boundaries: {left: {inflow: 30, temperature: 0}, right: {pressure: 0}, top: {heat_flux: 1}}\n",
        "heat_carried.right",
    ),
    "onset": (BELOW + DISC.replace("diffusivity", "resistivity"), "critical_rayleigh"),
    "speed": (heater() + "model: {rayleigh: 30}\noutput: {probes: {p: [0.3, 0.4]}}\n", "probe.p.w"),
}


@pytest.mark.parametrize("name", CONVECTIVE)
def test_with_a_flow_a_loose_bar_holds_the_value_of_a_tight_one(lapwood, name):
    case, quantity = CONVECTIVE[name]
    case = BOX + case + ("solve: {kind: onset, modes: 1}\n" if name == "onset" else QUICK)
    tight = search(lapwood, case, quantity, 2e-4)[0]["quantities"][quantity]
    expect_within_bar(search(lapwood, case, quantity, 2e-2)[0], quantity, tight, 2e-2)


def test_a_box_whose_fixed_levels_crawl_turns_to_local_refinement(lapwood):
    walls = (
        "boundaries: {left: {temperature: 1, flow: no-slip}, right: {temperature: 0, flow: no-slip},\n"
        "  bottom: {flow: no-slip}, top: {flow: no-slip}}\n"
    )
    run, _ = search(lapwood, BOX + walls + "model: {rayleigh: 50}\n" + QUICK, "nusselt.left", 1e-4)
    # Darcy's law cannot hold the fluid along a wall, so the limit is that with slip.
    expect_within_bar(run, "nusselt.left", 1.9841386, 1e-4)
    assert run["formulation"] == "taylor-hood" and "refined where" in " ".join(run["notes"])


@pytest.mark.parametrize("contrast, accuracy", [(10, 1e-9), (1000, 1e-3)])
def test_an_accuracy_out_of_reach_leaves_the_best_value_with_an_honest_bar(lapwood, contrast, accuracy):
    case = BOX + CHECKERBOARD.replace("? 10", f"? {contrast}") + QUICK
    run, done = search(lapwood, case, "heat_flow.left", accuracy, status=3)
    assert "out of reach" in done.stderr and not run["is_answer"]
    if contrast == 10 or "uncertainty.heat_flow.left" in run["quantities"]:
        expect_within_bar(run, "heat_flow.left", math.sqrt(contrast))
        assert f"{run['quantities']['heat_flow.left']:.9g} +- " in done.stderr


def test_the_heat_flow_where_a_hot_wall_meets_a_cold_one_has_no_limit(lapwood):
    case = BOX + "boundaries: {left: {temperature: 1}, top: {temperature: 0}}\n"
    assert "'top' has no limit" in lapwood.solve(base=case).stderr
    run, done = search(lapwood, case, "nusselt.left", 1e-2, status=3)
    assert "error: case: the heat flow through 'left' has no limit" in done.stderr and "(0, 1)" in done.stderr
    assert len(lapwood.results()["runs"]) == 1 and "uncertainty.nusselt.left" not in run["quantities"]
    # The diagonal is a line of antisymmetry.
    run, _ = search(lapwood, case + "output: {probes: {p: [0.3, 0.7]}}\n", "probe.p.temperature", 1e-4)
    expect_within_bar(run, "probe.p.temperature", 0.5, 1e-4)


@pytest.mark.parametrize("value, jumps", [("z", False), ("z^0.2", False), ("z + 0.001", True)])
def test_walls_whose_values_meet_have_a_limit(lapwood, value, jumps):
    walls = f"boundaries: {{left: {{temperature: {value}}}, bottom: {{temperature: 0}}}}\n"
    assert ("no limit" in lapwood.solve(base=BOX + walls).stderr) == jumps


def test_the_speed_at_a_corner_of_the_rock_is_seen_to_have_no_limit(lapwood):
    case = (
        BOX
        + "model: {resistivity: '(x - 0.5)*(z - 0.5) > 0 ? 10 : 1'}\n"
        + QUICK
        + "boundaries: {left: {pressure: 1, temperature: 0}, right: {pressure: 0}}\n"
    )
    run, done = search(lapwood, case, "max_speed", 1e-2, status=3)
    assert (
        "max_speed seems to have no limit" in done.stderr and "uncertainty.max_speed" not in run["quantities"]
    )


def test_a_bar_on_straight_cells_is_for_the_polygon_and_says_how_far_the_circle_lies(lapwood):
    script = (
        "Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};\n"
        "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}\n"
    )
    case = gmsh(lapwood, script, "-2", "-clmax", "0.3") + QUICK
    case += (
        "boundaries: {inner: {where: x^2 + z^2 < 1.01, temperature: 1},\n"
        "  outer: {where: x^2 + z^2 > 3.99, temperature: 0}}\n"
    )
    run, _ = search(lapwood, case, "heat_flow.inner", 1e-3)
    stated = float(re.search("polygon.*heat_flow.inner by about ([^;]+);", run["warnings"][0])[1])
    assert 1 <= stated / abs(run["quantities"]["heat_flow.inner"] - 2 * math.pi / math.log(2)) <= 3


@pytest.mark.parametrize("width", [0.005, 0.015, 0.03])
@pytest.mark.parametrize("x, z", [(0.41, 0.37), (0.82, 0.6)])
def test_the_bar_counts_what_the_gauss_points_miss_of_a_smooth_source(lapwood, x, z, width):
    source = f"exp(-((x - {x})^2 + (z - {z})^2)/{width}^2)/(pi*{width}^2)"
    case = BOX + SIDE + QUICK + f"model: {{heat_source: {source}}}\n"
    run, _ = search(lapwood, case, "heat_flow.left", 1e-3)
    expect_within_bar(run, "heat_flow.left", x, 1e-3)


def test_a_small_source_that_one_level_sees_and_the_next_misses_is_found(lapwood):
    ellipse = "(((x - 0.28)*cos(2.8) + (z - 0.27)*sin(2.8))/0.024)^2"
    ellipse += " + (((z - 0.27)*cos(2.8) - (x - 0.28)*sin(2.8))/0.008)^2 < 1"
    case = BOX + SIDE.replace("1", "0") + QUICK + f"regions: {{e: {{where: {ellipse}, heat_source: 1000}}}}\n"
    run, _ = search(lapwood, case, "heat_flow.left", 1e-3)
    expect_within_bar(run, "heat_flow.left", -0.72 * 1000 * math.pi * 0.024 * 0.008, 1e-3)


@pytest.mark.parametrize("step", [0.37, 0.5])
def test_a_step_in_a_walls_value_is_followed_where_the_dual_solution_is_exact(lapwood, step):
    walls = f"boundaries: {{left: {{temperature: 'z < {step} ? 1 : 0'}}, right: {{temperature: 0}}}}\n"
    run, _ = search(lapwood, BOX + QUICK + walls, "mean_temperature", 1e-5)
    expect_within_bar(run, "mean_temperature", step / 2, 1e-5)
