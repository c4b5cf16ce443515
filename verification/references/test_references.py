"""The programs give the values that the bundled cases expect of them, to the last digit written there."""
# mypy: ignore-errors
import copy
import itertools
import re
from decimal import Decimal, InvalidOperation
from pathlib import Path

import numpy as np
import pytest
import yaml

import annulus
import coupled
import cube
import elder
import heat_store
import heated_below
import henry
import laws
import onset
import picard
import side_heated
import stability

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = re.compile(r"verification/references/\w+\.py")

# Expected values whose last digits differ from the programs', and by how much at most. The last two are as
# published. Each difference is under half the tolerance of its check.
ROUGH = {"382.89": 0.045, "13.0435": 6e-4, "1.52996376": 2e-7, "1.38523335": 1e-7, "2.06974958": 4e-7}


def read(name):
    """Numbers stay text, so that their digits can be counted."""
    return yaml.load((ROOT / "cases" / f"{name}.yaml").read_text(), yaml.BaseLoader)


def evaluate(expression, **names):
    functions = {"pi": np.pi, "exp": np.exp, "log": np.log, "sqrt": np.sqrt, "where": np.where}
    python = re.sub(r"(.*)\?(.*):(.*)", r"where(\1, \2, \3)", expression).replace("^", "**")
    return eval(python, functions, names)


class Run:
    """A case with one combination of its sweep."""

    def __init__(self, case, swept=()):
        self.case = copy.deepcopy(case)
        for key, value in swept:
            *sections, last = key.split(".")
            section = self.case
            for name in sections:
                section = section.setdefault(name, {})
            section[last] = value

    def text(self, key, default=None):
        value = self.case
        for name in key.split("."):
            if isinstance(value, dict) and name not in value:
                return default
            value = value[int(name) if isinstance(value, list) else name]
        return value

    def number(self, key, default=None):
        return evaluate(self.text(key, default))

    def profile(self, key, variable="z"):
        parameters = {name: float(value) for name, value in self.text("parameters", {}).items()}
        return lambda place: evaluate(self.text(key, "1"), **parameters, **{variable: place}) + 0 * place

    @property
    def rayleigh(self):
        return self.number("model.rayleigh")

    @property
    def rock(self):
        return self.profile("model.resistivity"), self.profile("model.diffusivity")


def runs(case):
    sweep = case.get("study", {}).get("sweep", {})
    return [Run(case, zip(sweep, values)) for values in itertools.product(*sweep.values())]


def cavity(run, interfaces=()):
    degree = 112 if run.rayleigh > 1000 else 64
    return {"nusselt.left": side_heated.nusselt(run.rayleigh, degree, run.rock[0], interfaces)}


def cavity_with_laws(run):
    chosen = laws.Laws(run.rayleigh, run.number("solute.rayleigh", "0"), run.number("solute.lewis", "1"),
                       run.profile("model.viscosity", "temperature"), run.number("model.forchheimer", "0"),
                       run.number("model.darcy_number", "0"))
    return dict(zip(["nusselt.left", "sherwood.left"], laws.nusselt_and_sherwood(chosen, 40)))


def layer(run, cells=1):
    return {"nusselt.bottom": heated_below.nusselt(run.rayleigh, cells, 64, *run.rock)}


def layer_and_growth(run):
    cells = run.number("parameters.m")
    return {**layer(run, cells), "growth_rate": lambda: stability.growth_rate(
        *heated_below.steady_cells(run.rayleigh, cells, 32, *run.rock), run.rayleigh)}


def branch_end(run):
    return {"nusselt.bottom": heated_below.nusselt(run.number("solve.to"), 1, 32)}


def conduction(run):
    box = heated_below.square(20, *run.rock)
    return {"growth_rate": stability.growth_rate(box, box.conduction, run.rayleigh)}


def hopf(run):
    found = {}
    for number, (rayleigh, frequency) in enumerate(stability.hopf_points(run.number("solve.to"), 32), 1):
        found |= {f"bifurcation.hopf.{number}": rayleigh, f"bifurcation.hopf.{number}.frequency": frequency}
    return found


def onsets(run):
    walls = {"open_top": "pressure" in run.text("boundaries.top"),
             "fixed_flux": "heat_flux" in run.text("boundaries.bottom")}
    least = sorted(onset.critical_rayleigh(cells, 24, *run.rock, **walls) for cells in range(1, 5))
    return {"critical_rayleigh": least[0], "critical_rayleigh.2": least[1]}


def ring(run):
    heat_flow = annulus.heat_flow(run.rayleigh, 2, 24)
    return {"heat_flow.inner": heat_flow, "heat_flow.outer": -heat_flow}


def elder_in_time(run):
    found = elder.from_cold(run.rayleigh, run.number("solve.end_time"), 56, 1600)
    return dict(zip(["mean_temperature", "nusselt.bottom"], found))


def third_pass(run):
    return {"nusselt_gradient.left":
            picard.nusselt(run.rayleigh, run.number("mesh.cells"), run.number("solve.passes"))}


def produced_in_cycle(cycle):
    recovery = heat_store.recoveries(heat_store.water(), cycle)[-1]
    return {"si.average.well.store.temperature":
            heat_store.AMBIENT + recovery * (heat_store.INJECTED - heat_store.AMBIENT)}


QUICK = {
    "examples/annulus": ring,
    "examples/branch": branch_end,
    "examples/brick": layer,
    "examples/layer": layer,
    "examples/no-slip": cavity,
    "examples/onset": onsets,
    "examples/side-heated": cavity,
    "literature/annulus": ring,
    "literature/caltagirone": layer,
    "literature/cube": lambda run: {"nusselt.bottom": cube.nusselt(run.rayleigh, 24)},
    "literature/elder-steady": lambda run: {"nusselt.bottom": elder.steady_nusselt(run.rayleigh, 40)},
    "literature/hopf": hopf,
    "literature/layers-100": layer,
    "literature/layers-1000": lambda run: layer(run, cells=2),
    "literature/layers-500": layer_and_growth,
    "literature/layers-onset": onsets,
    "literature/onset-walls": onsets,
    "literature/side-heated": cavity,
    "literature/side-heated-all-laws": cavity_with_laws,
    "literature/side-heated-brinkman": cavity_with_laws,
    "literature/side-heated-drag": cavity_with_laws,
    "literature/side-heated-solute": cavity_with_laws,
    "literature/two-layers": lambda run: cavity(run, interfaces=[0.5]),
    "literature/unstable-conduction": conduction,
}
SLOW = {
    "examples/entropy": lambda run: coupled.entropy(run.rayleigh),
    "examples/fluid-beside-rock":
        lambda run: coupled.half_porous(run.rayleigh, run.number("regions.rock.resistivity")),
    "examples/nanofluid": lambda run: coupled.nanofluid(run.rayleigh),
    "examples/radiation": lambda run: coupled.radiation(run.rayleigh),
    "examples/soret":
        lambda run: coupled.soret(run.rayleigh, run.number("solute.rayleigh"), run.number("solute.lewis")),
    "examples/thermal-storage": lambda run: produced_in_cycle(1),
    "examples/two-temperatures":
        lambda run: coupled.two_temperatures(run.rayleigh, run.number("parameters.H")),
    "literature/clear-cavity":
        lambda run: {"heat_flow.left": lambda: coupled.clear_fluid(run.rayleigh, 0.71)["heat_flow.left"]},
    "literature/density-maximum": lambda run: coupled.density_maximum(run.rayleigh),
    "literature/elder": elder_in_time,
    "literature/porous-inertia": lambda run: coupled.porous_with_inertia(run.rayleigh),
    "literature/reaction": lambda run: coupled.reaction(run.rayleigh),
    "literature/storage-cycles": lambda run: produced_in_cycle(5),
    "paper/side-heated": third_pass,
}
WEDGES = "examples/salt-wedge", "literature/henry-dispersive"


def allowed(expected):
    """One unit of a number's last digit; an expression is held to a relative 1e-7."""
    try:
        return ROUGH.get(expected, 10.0**Decimal(expected).as_tuple().exponent)
    except InvalidOperation:
        return 1e-7 * abs(evaluate(expected))


def reproduce(name, program):
    case = read(name)
    checks = [check for check in case["checks"] if PROGRAM.search(check.get("source", ""))]
    assert checks
    for index, run in enumerate(runs(case)):
        found = program(run)
        for check in checks:
            expected = check["expect"][index] if isinstance(check["expect"], list) else check["expect"]
            if expected != "~":
                quantity = check.get("quantity") or check["extrapolated"]
                value = found[quantity]() if callable(found[quantity]) else found[quantity]
                assert value == pytest.approx(evaluate(expected), abs=allowed(expected)), (quantity, index)


@pytest.mark.parametrize("name", QUICK)
def test_expected_values(name):
    reproduce(name, QUICK[name])


@pytest.mark.parametrize("name", SLOW)
def test_slow_expected_values(name):
    reproduce(name, SLOW[name])


def test_slow_the_published_recoveries_begin_as_those_of_half_the_vertical_permeability():
    found = heat_store.Store(heat_store.water(), 2, even_flux=True, vertical_permeability=1e-12).recoveries(3)
    assert found == pytest.approx([0.65, 0.70, 0.72], abs=0.005)


def test_the_stable_states_of_the_square():
    case = read("examples/states")
    for cells, expected in enumerate(case["checks"][1]["expect"], 1):
        found = layer(Run(case), cells)["nusselt.bottom"]
        assert found == pytest.approx(float(expected), abs=allowed(expected))


def toe_from_inland(run, degree, front):
    inflow = run.number("boundaries.left.inflow")
    excess_weight = 9.81 * (run.number("solute.density") - run.number("physical.density"))
    sinking = run.number("physical.permeability") * excess_weight / run.number("physical.viscosity")
    aquifer = henry.Aquifer(run.number("mesh.size.0"), sinking / inflow,
                            run.number("physical.porosity") * run.number("solute.diffusivity") / inflow,
                            run.number("solute.dispersivity.0"), run.number("solute.dispersivity.1"))
    return aquifer.length - henry.toe(aquifer, degree, front)


def test_the_probe_of_the_salt_wedge_is_at_its_toe():
    run = Run(read(WEDGES[0]))
    assert toe_from_inland(run, 20, (2.0, 2.6)) == pytest.approx(run.number("output.probes.toe.0"), abs=1e-6)


def test_slow_the_toe_of_the_dispersive_wedge_is_midway_between_its_probes():
    run = Run(read(WEDGES[1]))
    midway = (run.number("output.probes.inland.0") + run.number("output.probes.seaward.0")) / 2
    assert toe_from_inland(run, 32, (1.6, 1.9)) == pytest.approx(midway, abs=3e-4)


@pytest.mark.parametrize("level", range(3))
def test_the_recipe_gives_the_published_table_6(level):
    run = Run(read("paper/table-6"))
    value = picard.nusselt(run.rayleigh, run.number("mesh.cells") * 2**level)
    expected, rtol = (run.number(f"checks.0.{key}.{level}") for key in ("expect", "rtol"))
    assert value == pytest.approx(expected, rel=rtol)


def test_every_case_that_names_a_program_is_reproduced():
    named = {path: PROGRAM.findall(path.read_text()) for path in ROOT.glob("cases/*/*.yaml")}
    reproduced = {*QUICK, *SLOW, *WEDGES, "examples/states"}
    assert {f"{path.parent.name}/{path.stem}" for path in named if named[path]} == reproduced
    assert all((ROOT / program).exists() for programs in named.values() for program in programs)
