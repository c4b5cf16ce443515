"""What would give a wrong answer in silence gets a word, or the right answer."""

import subprocess

import math

import pytest
from conftest import DATA

LAYER = "mesh: {cells: 8}\nboundaries: {bottom: {temperature: 1}, top: {temperature: 0}}\n"
QUICK = "solve: {stability: false}\ndiscretization: {formulation: pressure}\n"


@pytest.mark.parametrize(
    "setting, said",
    [
        ("regions.seal={where: z > 0.405 && z < 0.41, diffusivity: 0.01}", "diffusivity jumps inside cells"),
        ("boundaries.bottom.temperature=x < 0.3 ? 1 : 0", "'bottom' jumps inside cells"),
        ("regions.far={where: z > 5, diffusivity: 2}", "regions.far.where holds in the middle of no cell"),
        ("model.diffusivity=z < 0.25 ? 1 : 9", ""),
        ("model.diffusivity=z < 0.3 ? 1 : 0.7 + z", ""),
    ],
)
def test_a_jump_is_reported_only_inside_cells(lapwood, setting, said):
    message = lapwood("validate", lapwood.case(QUICK, LAYER), "--set", setting).stderr
    assert said in message and ("warning" in message) == bool(said)


SPECK = "regions.speck={where: (x - 0.3)^2 + (z - 0.3)^2 < 1e-6, heat_source: 1e6}"


@pytest.mark.parametrize("setting", ["model.diffusivity=z < 0.252 + 0.001*x ? 10 : 1", SPECK])
def test_in_a_time_run_an_edge_inside_cells_gets_no_error_bar(lapwood, setting):
    more = "solve: {kind: transient, end_time: 1e-4}\nstudy: {accuracy: 1e-3}"
    done = lapwood.solve(more, "--set", setting, base=LAYER, status=3)
    assert "no error bar" in done.stderr
    assert "uncertainty.nusselt.top" not in lapwood.results()["runs"][-1]["quantities"]


@pytest.mark.parametrize(
    "setting, exact",
    [
        # Of its heat, the share z leaves at the top.
        (SPECK, 1 + 0.3 * math.pi),
        # Their resistance is 1e-5 sqrt(pi) Li(1/2, depth).
        ("model.diffusivity=1 - 0.999*exp(-((z - 0.41)/1e-5)^2)", 1 / (1 + 9.675e-4)),
        ("model.diffusivity=1 - 0.9999999*exp(-((z - 0.41)/1e-5)^2)", 1 / (1 + 0.09932)),
    ],
)
def test_a_feature_between_the_samples_is_found_or_counts_in_the_error_bar(lapwood, setting, exact):
    done = lapwood("run", lapwood.case(QUICK + "study: {accuracy: 1e-3}", LAYER), "--set", setting,
                   "--output", lapwood.output)
    found = lapwood.results()["runs"][-1]["quantities"]
    if "no error bar" in done.stderr:
        assert done.returncode == 3 and "uncertainty.nusselt.top" not in found
    else:
        assert abs(found["nusselt.top"] - exact) < found["uncertainty.nusselt.top"]


@pytest.mark.parametrize("flux", ["t > 0.5 && t < 0.52 ? 50 : 0", "exp(-((t - 0.7)/0.002)^2)/0.002/sqrt(pi)"])
def test_error_controlled_steps_find_a_short_pulse(lapwood, flux):
    case = f"mesh: {{cells: 2}}\nboundaries: {{bottom: {{heat_flux: '{flux}'}}}}\n"
    found = lapwood.quantities("solve: {kind: transient, end_time: 1}", base=case)
    assert found["mean_temperature"] == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("rayleigh, warns", [(100, True), (10, False)])
def test_a_time_run_that_nothing_disturbed_says_so(lapwood, rayleigh, warns):
    more = f"model: {{rayleigh: {rayleigh}}}\nsolve: {{kind: transient, dt: 0.01, steps: 2}}"
    assert ("initial.noise" in lapwood.solve(more, base=LAYER).stderr) == warns


def test_names_that_gmsh_lost_are_not_put_on_other_walls(lapwood):
    options = ["-2", "-save_all", "-format", "msh22", "-v", "1", "-o", lapwood.folder / "lost.msh"]
    subprocess.run(["gmsh", DATA / "slab.geo", *options], check=True)
    assert "-save_all" in lapwood.solve("", "--set", "mesh={file: lost.msh}", base=LAYER, status=2).stderr


def test_a_name_with_a_dot_can_be_set_and_swept(lapwood):
    more = QUICK + "regions: {clay.1: {where: 1}}\nstudy: {sweep: {regions.clay.1.diffusivity: [2, 3]}}"
    assert lapwood.quantities(more, base=LAYER)["nusselt.top"] == pytest.approx(3)


def test_si_values_follow_a_continuation_and_reach_line_samples(lapwood):
    case = lapwood("new", "well-log").stdout
    first = lapwood.quantities("solve: {stability: false}", base=case)["rayleigh"]
    more = (
        "solve: {kind: continuation, parameter: physical.viscosity, to: 8e-4, step: 1, stability: false}\n"
        "output: {lines: {up: {from: [0, 0], to: [0, 200], points: 2}}}"
    )
    assert lapwood.quantities(more, base=case)["rayleigh"] == pytest.approx(first / 2)
    header, _, top = (row.split(",") for row in (lapwood.output / "run-1-line-up.csv").read_text().split())
    assert [float(top[header.index(name)]) for name in ("si.z", "si.temperature")] == pytest.approx([200, 65])


def test_a_region_that_another_hides_is_named_and_can_be_put_on_top(lapwood):
    case = (
        "mesh: {cells: 8}\nboundaries: {left: {temperature: 1}, right: {temperature: 0}}\n"
        "regions: {clay: {where: x < 0.25, diffusivity: 0.1}, sand: {where: x < 0.75, diffusivity: 2}}\n"
    )
    assert "'clay' is wholly hidden by 'sand'" in lapwood.solve(base=case).stderr
    found = lapwood.quantities("", "--set=regions.clay.priority=1", base=case)
    assert found["nusselt.left"] == pytest.approx(1 / 3) and lapwood.results()["warnings"] == []


def test_a_jump_inside_cells_is_put_down_to_its_region(lapwood):
    case = lapwood.case(QUICK + "regions: {seal: {where: z > 0.3, diffusivity: 2}}", LAYER)
    assert ", 0.3) (the region 'seal')" in lapwood("validate", case).stderr
