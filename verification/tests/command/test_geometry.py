"""Boxes with an origin and listed lines, axisymmetry and plan views."""

import math

import pytest
from conftest import rock
from pytest import approx

WALLS = "boundaries: {left: {temperature: 1}, right: {temperature: 0}}\n"


def test_a_ring_conducts_by_the_logarithm(lapwood):
    found = lapwood.quantities(
        WALLS + "output: {probes: {p: [1, 6]}, integrals: {volume: 1}}\nstudy: {accuracy: 1e-6}\n",
        base="mesh: {lines: {x: [0.5, 0.7, 1, 2], z: [5, 8]}, axisymmetric: true}\n")
    assert found["heat_flow.left"] == approx(2 * math.pi * 3 / math.log(4), rel=1e-6)
    assert found["probe.p.temperature"] == approx(0.5, rel=1e-6)
    assert found["integral.volume"] == approx(3 * math.pi * (4 - 0.25))


@pytest.mark.parametrize("formulation", ["taylor-hood", "pressure"])
def test_a_cylinder_sets_in_at_the_zero_of_a_bessel_function(lapwood, formulation):
    found = lapwood.quantities(
        "boundaries: {bottom: {temperature: 1}, top: {temperature: 0}}\nsolve: {kind: onset}\n"
        f"discretization: {{degree: 6, formulation: {formulation}}}\n",
        base="mesh: {cells: 3, axisymmetric: true}\n")
    k = 3.8317059702
    assert found["critical_rayleigh"] == approx((k**2 + math.pi**2)**2 / k**2, rel=1e-7)
    assert "nusselt.left" not in found
    assert lapwood.results()["runs"][0]["disturbances"] == "axisymmetric"


def test_a_shifted_box_gives_the_same_answer(lapwood):
    def flow(x, z):
        return lapwood.quantities(
            f"model: {{rayleigh: 50, resistivity: 'z < {z} + 0.3 ? 2 : 1'}}\nstudy: {{accuracy: 1e-4}}\n"
            + WALLS, "--overwrite", base=f"mesh: {{origin: [{x}, {z}], cells: 4}}\n")["heat_flow.left"]
    assert flow(7, -3) == approx(flow(0, 0), rel=1e-7)


def test_a_plan_view_has_no_buoyancy_and_total_flows(lapwood):
    found = lapwood.quantities(
        rock(conductivity=2) + "boundaries: {left: {temperature: 90}, right: {temperature: 10}}\n",
        base="mesh: {size: [200, 100], cells: 2, plane: horizontal, thickness: 30}\n")
    assert found["si.heat_flow.left"] == approx(2 * 80 / 200 * 100 * 30)
    assert found["max_speed"] == approx(0, abs=1e-12)


@pytest.mark.parametrize("mesh, words", [
    ("cells: 2, axisymmetric: true", "'left' is the axis, and so no wall"),
    ("cells: 2, origin: [-1, 0], axisymmetric: true", "cannot be negative"),
    ("cells: [2, 2, 2], plane: horizontal", "is for a mesh in a plane"),
    ("cells: 2, origin: [1, 0], thickness: 2, axisymmetric: true", "conflicts with mesh.axisymmetric"),
    ("cells: 2, lines: {x: [0, 2, 1]}", "is no ascending list"),
    ("cells: 2, size: [1, 1], lines: {x: [0.5, 3]}", "leaves the box"),
])
def test_a_senseless_geometry_is_refused(lapwood, mesh, words):
    assert words in lapwood.solve(WALLS, base=f"mesh: {{{mesh}}}\n", status=2).stderr
