"""Cases in SI units: their scales come from the data, and their messages speak SI."""
import math
import shutil
from pathlib import Path

import pytest
from conftest import rock

BELOW = "boundaries: {bottom: {temperature: 60}, top: {temperature: 10}}\n"
SECTION = "mesh: {size: [2000, 1000], cells: 4}\ndiscretization: {formulation: pressure}\n" + rock() + BELOW


@pytest.mark.parametrize(
    "settings, said",
    [
        (["regions.east={where: x > 1000, conductivity: 2 - x/900}"],
         ["regions.east.conductivity", "-0.222222 W/(m K)", "(2000, 0) m"]),
        (["regions.west={where: x < 600, permeability: 1e-15*(x - 500)}",
          "regions.east={where: x > 900, permeability: x}"],
         ["regions.west.permeability", "-5e-13 m^2", "(0, 0) m"]),
        (["physical.permeability=1e-15*z"], ["is 0 m^2", "(0, 0) m"]),
        (["boundaries.left.temperature=10 + 1/(z - 500)"], ["not finite at (x, z) = (0, 500) m"]),
        (["boundaries.left.inflow=1e-9"], ["net inflow of 1e-06 m^2/s"]),
        (["solve={kind: transient, dt: 3600, steps: 3}", "model.heat_source=sqrt(5000 - t)"], ["t = 7200 s"]),
    ],
)
def test_messages_are_in_the_units_of_the_case(lapwood, settings, said):
    message = lapwood.solve("", *(f"--set={setting}" for setting in settings), base=SECTION, status=2).stderr
    assert all(part in message for part in said), message


LOG = "mesh: {size: [100, 100], cells: 2}\nsolve: {stability: false}\ntables: {k: {file: log.csv}}\n" + BELOW


@pytest.mark.parametrize(
    "log, permeability, mean",
    [
        ("depth,k\n0,2000\n47.5,0.001\n48.5,2000\n100,2000\n", "k", 2000**0.99 * 0.001**0.01),
        ("depth,k\n0,1\n", "'abs(z - 30) < 0.1 && x < 25 ? 1e-9 : 1000'", 1000 * 1e-12**0.0005),
        ("x,z,k\n0,0,1\n99,0,100\n0,10,1\n99,10,1\n", "k", 100**0.001),
    ],
)
def test_the_scales_are_geometric_means_of_the_data(lapwood, log, permeability, mean):
    (lapwood.folder / "log.csv").write_text(log)
    steps = LOG.replace("file:", "interpolation: step, file:")
    found = lapwood.quantities(rock(permeability=permeability, expansivity=0), base=steps)
    assert found["scale.permeability"] == pytest.approx(mean, rel=1e-10)


def test_the_mean_of_a_steep_ramp(lapwood):
    (lapwood.folder / "log.csv").write_text("depth,k\n0,1e-6\n100,1\n")
    found = lapwood.quantities(rock(conductivity="k"), base=LOG)
    assert found["scale.conductivity"] == pytest.approx(math.exp(-1 - 1e-6 * math.log(1e-6) / (1 - 1e-6)),
                                                        rel=1e-6)


def test_a_run_of_the_first_release_goes_on_in_its_own_scales(lapwood):
    stored = Path(__file__).parents[1] / "fixtures/sampled-means"
    shutil.copytree(stored, lapwood.folder, dirs_exist_ok=True)

    def run(*more):
        done = lapwood("run", "case.yaml", "--output", "out", *more)
        assert done.returncode == 0, done.stderr
        return lapwood.results()["runs"][0]["quantities"]

    before = lapwood.results()["runs"][0]["quantities"]
    run("--resume", "--set=solve.steps=5")
    resumed, afresh = run("--resume", "--set=solve.steps=6"), run("--set=solve.steps=6")
    assert resumed["scale.time"] == before["scale.time"] != pytest.approx(afresh["scale.time"], rel=1e-2)
    for name in ("si.time", "si.heat_flow.top", "si.mean_temperature"):
        assert resumed[name] == pytest.approx(afresh[name], rel=1e-8)


def test_grains_may_store_no_heat(lapwood):
    case = "mesh: {cells: 2}\nboundaries: {left: {temperature: 30}, right: {temperature: 10}}\n"
    usual = lapwood.quantities(rock(expansivity=0), base=case)
    found = lapwood.quantities(rock(expansivity=0, solid_heat_capacity=0), base=case)
    assert found["nusselt.left"] == pytest.approx(1)
    assert found["scale.time"] / usual["scale.time"] == pytest.approx(0.2 / (0.2 + 0.8 * 2600 * 900 / 4.2e6))
    assert "store" in lapwood.solve(rock(porosity=0, solid_density=0), base=case, status=2).stderr


@pytest.mark.parametrize("bed", ["abs(z - 526.4) < 1", "abs(z - 526.4 - x/90) < 1"])
@pytest.mark.parametrize("key", ["permeability", "conductivity"])
def test_a_bed_of_zero_between_the_samples_is_refused(lapwood, key, bed):
    message = lapwood.solve("", f"--set=physical.{key}={bed} ? 0 : 1e-15", base=SECTION, status=2).stderr
    assert "which is not positive" in message
