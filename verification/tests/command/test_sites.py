"""Heads, storage, open sides, real fluids and faults."""

import cmath
import math

import pytest
from conftest import rock
from iapws import IAPWS97
from pytest import approx

GRAINS = "porosity: 0.1, conductivity: 2, solid_density: 2700, solid_heat_capacity: 880"
SECTION = "mesh: {size: [1000, 500], cells: 6}\n"
HOST = "physical: {permeability: 1e-15, density: 1000, viscosity: 1e-3}\n"
ACROSS = "boundaries: {left: {head: 510}, right: {head: 500}}\n"


def water(more="", permeability=1e-15):
    return f"physical: {{fluid: water, permeability: {permeability}, {GRAINS}{more}}}\n"


def test_a_tide_fades_and_lags_as_ferris_says(lapwood):
    period = 44712
    found = lapwood.quantities(
        "physical: {hydraulic_conductivity: 1e-4, specific_storage: 1e-4}\n"
        "parameters: {w: 2*pi/44712, L: sqrt(2/w)}\nboundaries: {left: {head: 3 + cos(w*t)}}\n"
        f"initial: {{head: 3 + exp(-x/L)*cos(x/L)}}\nsolve: {{kind: transient, end_time: {1.3 * period}}}\n"
        "output: {probes: {p: [150, 5]}}\nstudy: {accuracy: 1e-3}\n",
        base="mesh: {size: [2000, 20], cells: [12, 1]}\n")
    exact = cmath.exp(2j * math.pi * 1.3 - (1 + 1j) * 150 / math.sqrt(period / math.pi)).real
    assert found["si.probe.p.head"] - 3 == approx(exact, abs=1e-3)


@pytest.mark.parametrize("mesh", ["size: [5000, 20], cells: [4, 1]",
                                  "size: [5000, 50, 20], cells: [4, 1, 1]"])
def test_a_tide_and_a_sudden_rise_need_no_mesh_of_their_own(lapwood, mesh):
    base = (f"mesh: {{{mesh}}}\nphysical: {{hydraulic_conductivity: 1e-4, specific_storage: 1e-4}}\n"
            f"output: {{probes: {{p: [4850, {'5, ' * mesh.count('50,')}5]}}}}\n")
    tide = lapwood.quantities(
        "parameters: {w: 2*pi/44712, L: sqrt(2/w)}\nboundaries: {right: {head: cos(w*t)}}\n"
        "initial: {head: exp((x - 5000)/L)*cos((x - 5000)/L)}\n"
        "solve: {kind: transient, end_time: 0.7*44712}\n", base=base)
    assert tide["si.probe.p.head"] == approx(
        cmath.exp(2j * math.pi * 0.7 - (1 + 1j) * 150 / math.sqrt(44712 / math.pi)).real, abs=1e-3)
    rise = lapwood.quantities("boundaries: {right: {head: 1}}\ninitial: {head: 0}\n"
                              "solve: {kind: transient, end_time: 1e4}\n", "--overwrite", base=base)
    assert rise["si.probe.p.head"] == approx(math.erfc(150 / 200), abs=1e-3)


def test_a_cap_that_stores_nothing_does_not_hide_the_tide_below_it(lapwood):
    found = lapwood.quantities(
        "physical: {hydraulic_conductivity: 1e-4, specific_storage: 1e-4}\n"
        "regions: {cap: {where: z > 20, hydraulic_conductivity: 1e-12, specific_storage: 0}}\n"
        "parameters: {w: 2*pi/44712, L: sqrt(2/w)}\nboundaries: {left: {head: cos(w*t)}}\n"
        "initial: {head: exp(-x/L)*cos(x/L)}\nsolve: {kind: transient, dt: 44712/200, steps: 440}\n"
        "output: {probes: {p: [150, 10]}}\n", base="mesh: {size: [5000, 30], cells: [8, 1]}\n")
    assert found["si.probe.p.head"] == approx(
        cmath.exp(2j * math.pi * 2.2 - (1 + 1j) * 150 / math.sqrt(44712 / math.pi)).real, abs=1e-3)


def test_a_mesh_file_that_is_too_coarse_for_a_tide_is_warned_of(lapwood):
    def warnings(conductivity):
        lapwood.solve(f"physical: {{hydraulic_conductivity: {conductivity}, specific_storage: 1e-4}}\n"
                      "boundaries: {sea: {where: x < 1e-6, head: sin(t/7000)}}\n"
                      "solve: {kind: transient, dt: 1e4, steps: 20}\n", "--overwrite",
                      base="mesh: {file: coast.msh}\n")
        return " ".join(lapwood.results()["runs"][-1]["warnings"])

    (lapwood.folder / "coast.geo").write_text(
        'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1000, 500}; Mesh.MeshSizeMax = 150;\n')
    lapwood.mesh("coast.geo", 2)
    assert "reaches only" in warnings(1e-5)
    assert "reaches only" not in warnings(1e-2)


def test_a_run_is_not_resumed_on_the_mesh_of_a_much_longer_one(lapwood):
    case = ("physical: {hydraulic_conductivity: 1e-4, specific_storage: 1e-4}\ninitial: {head: 0}\n"
            "boundaries: {left: {head: 1}}\nsolve: {kind: transient, dt: 100, steps: 10}\n")
    lapwood.solve(case, base=SECTION)
    assert "checksum" in lapwood.solve(case, "--resume", "--set", "solve.steps=100", base=SECTION,
                                       status=2).stderr


def test_a_water_table_drives_toths_flow(lapwood):
    found = lapwood.quantities(
        HOST + "boundaries: {top: {head: 500 + 10*cos(pi*x/1000)}}\noutput: {probes: {p: [0, 0]}}\n"
        "discretization: {degree: 4}\n", base=SECTION)
    assert found["si.probe.p.head"] == approx(500 + 10 / math.cosh(math.pi / 2), abs=1e-5)


@pytest.mark.parametrize("fluid", [rock(permeability="1e-13", temperatures="[35, 90]"),
                                   water(permeability=1e-13)])
@pytest.mark.parametrize("start", ["initial: {temperature: 90 - 0.02*z}\n", ""])
def test_fluid_rests_beside_a_hydrostatic_wall(lapwood, fluid, start):
    found = lapwood.quantities(
        fluid + start + "solve: {kind: transient, dt: year, steps: 2}\ndiscretization: {degree: 4}\n"
        "boundaries: {right: {pressure: hydrostatic}, left: {pressure: hydrostatic},\n"
        "             top: {temperature: 80, head: 520}, bottom: {temperature: 90}}\n", base=SECTION)
    # An unbalanced column would drive 1e-8 m/s.
    assert found["si.max_speed"] < 1e-14


@pytest.mark.parametrize("flow", ["inflow: 't < 90*day ? 1e-6 : -1e-6'",
                                  "pressure: 't < 90*day ? 6e4 : -6e4'"])
def test_a_value_holds_while_fluid_enters_and_lets_it_leave_freely(lapwood, flow):
    def until(days):
        return lapwood.quantities(
            rock(permeability="1e-12", expansivity=0) + "initial: {temperature: 10}\n"
            f"boundaries: {{left: {{{flow}, inflow_temperature: 60}}, "
            "right: {pressure: 0, temperature: 10}}\n"
            f"solve: {{kind: transient, end_time: {days} day}}\n"
            f"output: {{probes: {{a: [0, 0], b: [12, 0]}}}}\n",
            "--overwrite", base="mesh: {size: [60, 1], cells: [40, 1]}\n")
    capacity, time = 0.2 * 4.2e6 + 0.8 * 2600 * 900, 90 * 86400
    way, width = 4.2 / capacity * time, 2 * math.sqrt(2.5 / capacity * time)
    ogata_banks = (math.erfc((12 - way) / width) +
                   math.exp(12 * 4.2 / 2.5) * math.erfc((12 + way) / width)) / 2
    assert until(90)["si.probe.b.temperature"] == approx(10 + 50 * ogata_banks, abs=0.03)
    # The middle of the front is back at the wall.
    assert until(180)["si.probe.a.temperature"] == approx(35, abs=0.5)


def test_thermal_dispersion_widens_a_front(lapwood):
    found = lapwood.quantities(
        rock(expansivity=0, dispersivity="[2, 0.2]") + "output: {probes: {p: [95, 0]}}\n"
        "discretization: {degree: 5}\n"
        "boundaries: {left: {inflow: 1e-6, temperature: 10}, right: {pressure: 0, temperature: 20}}\n",
        base="mesh: {size: [100, 10], cells: [25, 1]}\n")
    assert found["si.probe.p.temperature"] == approx(10 + 10 * math.exp(-5 / (2 + 2.5 / 4.2)), rel=1e-5)


@pytest.mark.parametrize("kelvins, pressure, volume", [(300, 3e6, 1.00215168e-3), (300, 80e6, 0.971180894e-3),
                                                       (500, 3e6, 1.20241800e-3)])
def test_water_has_the_volume_and_the_viscosity_of_iapws(lapwood, kelvins, pressure, volume):
    found = lapwood.quantities(
        water(f", reference_pressure: {pressure}")
        + f"boundaries: {{left: {{pressure: 0.01, temperature: {kelvins} K}}, right: {{pressure: 0}}}}\n",
        base="mesh: {cells: 1, plane: horizontal}\n")
    assert found["si.volume_flow.left"] / found["si.mass_flow.left"] == approx(volume, rel=1e-8)
    assert found["si.volume_flow.left"] == approx(1e-17 / IAPWS97(T=kelvins, P=pressure / 1e6).mu, rel=1e-7)


def test_water_that_is_throttled_keeps_its_enthalpy(lapwood):
    found = lapwood.quantities(
        water(", reference_pressure: 5 MPa", 1e-13) + "output: {probes: {p: [900, 0]}}\n"
        "boundaries: {left: {pressure: 40 MPa, inflow_temperature: 60}, right: {pressure: 0}}\n",
        base="mesh: {size: [1000, 1], cells: [10, 1], plane: horizontal}\n")
    there = IAPWS97(P=5 + found["si.probe.p.pressure"] / 1e6, T=273.15 + found["si.probe.p.temperature"])
    assert found["si.probe.p.temperature"] > 66
    assert there.h == approx(IAPWS97(P=45, T=333.15).h, rel=1e-5)
    assert found["heat_imbalance"] == approx(0, abs=1e-8)


def test_a_closed_square_of_water_sets_in_at_the_published_permeability(lapwood):
    found = lapwood.quantities(
        water(", reference_pressure: 30 MPa", 5e-13) + "solve: {kind: onset}\ndiscretization: {degree: 3}\n"
        "boundaries: {bottom: {temperature: 175}, top: {temperature: 25}}\n",
        base="mesh: {size: [10, 10], cells: 8}\n")
    assert 5e-13 * found["critical_rayleigh"] / found["rayleigh"] == approx(5.7426e-13, rel=1e-3)


def test_sealed_water_that_is_heated_gains_pressure(lapwood):
    found = lapwood.quantities(
        water(", reference_pressure: 1 MPa") + "model: {heat_source: 1}\ninitial: {temperature: 50}\n"
        "boundaries: {left: {heat_flux: 0}}\nsolve: {kind: transient, end_time: 1 year}\n"
        "output: {probes: {p: [0, 0]}}\n", base="mesh: {cells: 1, plane: horizontal}\n")
    before = IAPWS97(T=323.15, P=1)
    after = IAPWS97(T=273.15 + found["si.probe.p.temperature"], P=1 + found["si.probe.p.pressure"] / 1e6)
    assert after.rho == approx(before.rho, rel=1e-6)
    assert 0.1 * before.rho * (after.u - before.u) * 1e3 + 0.9 * 2700 * 880 * (after.T - before.T) == approx(
        365.25 * 86400, rel=1e-5)


@pytest.mark.parametrize("more, words", [
    ("boundaries: {bottom: {heat_flux: 20}, top: {head: z}}\ninitial: {temperature: 95}\n", "would boil at"),
    ("boundaries: {bottom: {heat_flux: -20}, top: {head: z}}\ninitial: {temperature: 5}\n",
     "would freeze at"),
    ("wells: {w: {at: [5, 5], radius: 0.1, rate: -1e-6}}\nboundaries: {top: {head: z}}\n"
     "initial: {temperature: 20}\n", "would boil in the well 'w' at"),
])
def test_water_that_leaves_its_range_ends_the_run(lapwood, more, words):
    error = lapwood.solve(water() + more + "solve: {kind: transient, end_time: year}\n",
                          base="mesh: {size: [10, 10], cells: 3}\n", status=3).stderr
    assert words in error and "(x, z) = (" in error and "and t = " in error


@pytest.mark.parametrize("path, length", [("[[0, 100], [1000, 430]]", math.hypot(1000, 330)),
                                          ("[[0, 250], [1000, 250]]", 1000),
                                          ("[[0, 0], [333, 333], [1000, 100]]", 333 * 2**0.5 +
                                           math.hypot(667, 233))])
def test_a_fault_conducts_along_its_length(lapwood, path, length):
    found = lapwood.quantities(
        HOST + ACROSS + f"faults: {{f: {{path: {path}, thickness: 2, permeability: 1e-10}}}}\n", base=SECTION)
    assert found["si.volume_flow.left"] == approx(98100 / 1e-3 * (0.5e-15 + 2e-10 / length), rel=1e-4)


def test_a_fault_that_ends_in_the_rock_is_a_thin_region(lapwood):
    common = rock(permeability="1e-14", expansivity=0) + (
        "boundaries: {left: {head: 520, temperature: 60}, right: {head: 500, temperature: 10}}\n"
        "output: {probes: {p: [750, 300]}}\nsolve: {stability: false}\n")
    fault = lapwood.quantities(
        common + "faults: {f: {path: [[200, 250], [700, 250]], thickness: 0.1, permeability: 5e-11, "
        "conductivity: 900}}\n"
        "study: {accuracy: 3e-3}\n", base=SECTION)
    region = lapwood.quantities(
        common + "regions: {f: {where: abs(z - 250) < 0.05 && abs(x - 450) < 250, permeability: 5e-11, "
        "conductivity: 900}}\n"
        "study: {accuracy: 3e-3}\n", "--overwrite", base=SECTION)
    for name in "si.volume_flow.left", "si.heat_flow.right", "si.probe.p.temperature":
        assert fault[name] == approx(region[name], rel=5e-3)
    assert fault["heat_imbalance"] == approx(0, abs=1e-8)


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_fault_on_a_gmsh_surface(lapwood, ranks):
    if ranks:
        lapwood.require_backend("petsc")
    (lapwood.folder / "block.geo").write_text(
        'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 100, 40, 20}; Box(2) = {0, 0, 20, 100, 40, 30};\n'
        'Coherence;\n'
        'Physical Volume("rock") = {1, 2}; Mesh.MeshSizeMax = 30;\n'
        'Physical Surface("in") = Surface In BoundingBox{-1, -1, -1, 1, 41, 51};\n'
        'Physical Surface("out") = Surface In BoundingBox{99, -1, -1, 101, 41, 51};\n'
        'Physical Surface("plane") = Surface In BoundingBox{-1, -1, 19, 101, 41, 21};\n')
    lapwood.mesh("block.geo", 3)
    found = lapwood.quantities(
        HOST + "boundaries: {in: {pressure: 1e5}, out: {pressure: 0}}\n"
        "faults: {f: {group: plane, thickness: 0.5, permeability: 1e-12}}\n",
        base="mesh: {file: block.msh}\n", ranks=ranks)
    assert found["si.volume_flow.in"] == approx(1e5 / 1e-3 / 100 * 40 * (49.5e-15 + 0.5e-12), rel=1e-8)


@pytest.mark.parametrize("case, words", [
    (HOST + ACROSS + "faults: {f: {path: [[0, 9], [900, 90]], thickness: 1, permeability: 1e-16}}",
     "as a thin region"),
    (HOST + ACROSS + "faults: {f: {path: [[0, 9], [1900, 90]], thickness: 1, permeability: 1e-12}}",
     "leaves the mesh"),
    (HOST + ACROSS + "faults: {f: {path: [[0, 0], [900, 0]], thickness: 1, permeability: 1e-12}}",
     "along the boundary"),
    (HOST + ACROSS + "solve: {kind: onset}", "has a flow alone"),
    (HOST.replace("}", ", storage: 1e-9, specific_storage: 1e-5}") + ACROSS,
     "conflicts with physical.storage"),
    (HOST.replace("}", ", storage: 1e-9}") + ACROSS + "discretization: {formulation: taylor-hood}",
     "does not support"),
    (water(", density: 1000") + "boundaries: {top: {temperature: 20}}", "conflicts with 'fluid: water'"),
    (water() + "boundaries: {top: {temperature: 300}}", "may be in kelvin or in degrees Celsius"),
    (rock() + "boundaries: {top: {inflow_temperature: 20}, left: {temperature: 5}}",
     "the wall is impermeable"),
    ("boundaries: {top: {head: z, temperature: 0}}", "the case has no 'physical'"),
    ("physical: {permeability: 1e-14, density: 1000 - temperature/4, viscosity: 1e-3, heat_capacity: 4200, "
     f"{GRAINS}}}\n"
     "boundaries: {left: {temperature: 9}, right: {temperature: 5}}\nsolve: {kind: transient, steps: 1}",
     "stores nothing"),
])
def test_a_senseless_site_is_refused(lapwood, case, words):
    assert words in lapwood.solve(case + "\n", base=SECTION, status=2).stderr
