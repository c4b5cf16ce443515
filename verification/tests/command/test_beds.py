"""Beds and other features that are thinner than the cells."""
import pytest
from conftest import DATA, rock

LAYER = """\
mesh: {cells: 8}
boundaries: {bottom: {temperature: 1}, top: {temperature: 0}}
discretization: {formulation: pressure}
"""
SAND = """\
mesh: {size: [100, 100], cells: 8}
tables: {k: {file: log.csv}}
boundaries: {bottom: {temperature: 60}, top: {temperature: 10}}
discretization: {formulation: pressure}
""" + rock(permeability="k*darcy/1000")
TRIANGLES = f"mesh={{file: {DATA}/slab-triangles.msh}}"


def write_log(lapwood, value, rows=401, depth=100):
    depths = [depth * row / (rows - 1) for row in range(rows)]
    (lapwood.folder / "log.csv").write_text("depth,k\n" + "".join(f"{at},{value(at)}\n" for at in depths))


def shale(depth):
    return 0.001 if 47.5 <= depth < 48.5 else 2000


def warnings_of(lapwood, case, *settings):
    done = lapwood("validate", lapwood.case("", case), *(f"--set={setting}" for setting in settings))
    assert done.returncode == 0, done.stderr
    return done.stderr


@pytest.mark.parametrize(
    "interpolation, bed", [("step", "47.5 to 48.5"), ("linear", "47.375 to 48.375"), ("nearest", "47.375 to 48.375")]
)
def test_a_shale_between_the_gauss_points_is_named(lapwood, interpolation, bed):
    write_log(lapwood, shale)
    said = warnings_of(lapwood, SAND, f"tables.k.interpolation={interpolation}")
    assert "loses part of the permeability" in said and "of the table 'k'" in said
    assert ("depth " + bed if interpolation != "linear" else "depth 47.") in said, said


@pytest.mark.parametrize(
    "settings, said",
    [
        (["regions.seal={where: abs(z - 0.41) < 1e-3, diffusivity: 0.01}"], "0.409 to 0.411 (the region 'seal')"),
        (["regions.fault={where: abs(z - 0.3*x - 0.41) < 1e-5, resistivity: 1e6}"], "(the region 'fault')"),
        (["regions.seal={where: abs(z - 0.41) < 1e-5, diffusivity: 1e-5}", TRIANGLES], "(the region 'seal')"),
        (["model.diffusivity=1 - 0.999*exp(-((z - 0.5)/1e-3)^2)"], "the diffusivity, above all the bed from z = 0.49"),
        (["model.heat_source=(x - 0.31)^2 + (z - 0.29)^2 < 1e-6 ? 1e6 : 0"], "the heat source"),
        (["boundaries.bottom={heat_flux: 1e4*exp(-((x - 0.3)/1e-4)^2)}"], "the wall 'bottom'"),
        (["model.heat_source=sin(t)*exp(-((z - 0.3)/1e-4)^2)", "solve={kind: transient, steps: 1}"], "the heat source"),
    ],
)
def test_whatever_the_samples_miss_is_named(lapwood, settings, said):
    message = warnings_of(lapwood, LAYER, *settings)
    assert "the mesh loses part of" in message and said in message, message


@pytest.mark.parametrize(
    "settings",
    [
        ["model.diffusivity=exp(12*z)*(2 + sin(9*x))"],
        ["model.heat_source=exp(-((x - 0.4)^2 + (z - 0.3)^2)/0.02)"],
        ["model.diffusivity=1 + abs(z - 0.3)"],
        ["model.diffusivity=0.1 + x*z", TRIANGLES],
        ["regions.lens={where: abs(z - 0.5) < 0.125 && x < 0.75, diffusivity: 1e-6}"],
    ],
)
def test_what_the_mesh_resolves_gives_no_warning(lapwood, settings):
    assert warnings_of(lapwood, LAYER, *settings) == ""


def test_a_start_that_the_mesh_loses_is_named(lapwood):
    more = "initial: {temperature: 'abs(z - 0.41) < 1e-3 ? 100 : 0'}\nsolve: {kind: transient, steps: 1}"
    assert "loses part of the initial temperature" in lapwood.solve(more, base=LAYER).stderr


def test_a_medium_that_is_negative_between_the_samples_is_refused(lapwood):
    write_log(lapwood, lambda depth: -5 if depth == 47.5 else 2000)
    assert "not positive" in lapwood.solve(base=SAND, status=2).stderr
