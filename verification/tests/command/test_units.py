"""Numbers, parameters and tables with units."""
import math

import pytest
from conftest import rock

MILLIDARCY, YEAR, FOOT = 9.869233e-16, 365.25 * 86400, 0.3048
# Water flows from left to right through a block, whose top and bottom have fixed temperatures.
BLOCK = rock(expansivity=0) + """\
mesh: {size: [100, 10], cells: [2, 2]}
boundaries: {left: {pressure: 1}, right: {pressure: 0}, bottom: {temperature: 30}, top: {temperature: 10}}
discretization: {formulation: pressure}
solve: {stability: false}
output: {probes: {p: [50, 10]}}
"""
WELL = """\
mesh: {size: [2 km, 2 km], cells: 4, plane: horizontal}
physical: {hydraulic_conductivity: 10 m/d}
boundaries: {left: {head: 0 ft}, right: {head: 0}}
wells: {no.1: {at: [1 km, 1000], radius: 6 in, rate: -2 m^2/d}}
"""
LOG = "~V\nVERS. 2.0 :\n~C\nDEPT.M :\nPERM.MD :\nTEMP.DEGF :\nGR.GAPI :\n~A\n0 20 150.8 1\n10 20 190.4 1\n"


def found(lapwood, *settings, base=BLOCK):
    return lapwood.quantities("", *(f"--set={setting}" for setting in settings), base=base)


def validate(lapwood, *settings, base=BLOCK, status=2):
    done = lapwood("validate", lapwood.case("", base), *(f"--set={setting}" for setting in settings))
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_darcys_law_holds_in_field_units(lapwood):
    quantities = found(lapwood, "mesh.size=[0.3 km, 50 ft]", "physical.permeability=[100 mD, 1 D]",
                       "physical.viscosity=0.5 cP", "boundaries.left.pressure=2 bar",
                       "physical.porosity=20 %",
                       "physical.conductivity=2 W/(m degC)", "output.probes.p=[0.1 km, 25 ft]",
                       "boundaries.bottom.temperature=212 degF", "boundaries.top.temperature=283.15 K")
    assert quantities["si.volume_flow.left"] == pytest.approx(100 * MILLIDARCY / 5e-4 * 2e5 / 300 * 50 * FOOT)
    assert quantities["si.probe.p.temperature"] == pytest.approx(55)
    assert quantities["si.heat_flow.bottom"] == pytest.approx(2 * 90 / (50 * FOOT) * 300)


def test_each_spelling_has_the_value_of_its_definition(lapwood):
    values = {"2 year": 2 * YEAR, "2 years": 2 * YEAR, "2yr": 2 * YEAR, "2 a": 2 * YEAR, "3 ka": 3e3 * YEAR,
              "1 Myr": 1e6 * YEAR, "1 Ma": 1e6 * YEAR, "6 months": YEAR / 2, "5 min": 300, "5d": 432000,
              "3 m/year": 3 / YEAR, "3 mm a-1": 3e-3 / YEAR, "2 ha": 2e4, "4 md": 4 * MILLIDARCY,
              "2 darcy": 2e3 * MILLIDARCY, "−50 L/s": -0.05, "1d3 m³/h": 1 / 3.6, "20 MPa": 2e7,
              "1 mPa·s": 1e-3, "1e-4 1/degF": 1.8e-4, "1 degF/ft": 1 / 1.8 / FOOT, "150 °F": 118 / 1.8,
              "1 g/cm**3": 1000, "2 µW/m^3": 2e-6, "1d3": 1000, "2*year": 2 * YEAR, "1/day": 1 / 86400}
    parameters = "".join(f"  p{i}: {text}\n" for i, text in enumerate(values))
    integrals = ", ".join(f"i{i}: 1*p{i}" for i in range(len(values)))
    case = BLOCK + "parameters:\n" + parameters
    quantities = found(lapwood, f"output.integrals={{{integrals}}}", base=case)
    for i, (text, value) in enumerate(values.items()):
        assert quantities[f"integral.i{i}"] / 1000 == pytest.approx(value, rel=1e-11, abs=0), text


@pytest.mark.parametrize("settings, said", [
    (["physical.permeability=100 m/s"], ["physical.permeability", "does not convert to m^2"]),
    (["solve={kind: transient, end_time: 5 Hz}"], ["does not convert to s"]),
    (["boundaries.left={inflow: 5 s/m}"], ["does not convert to m/s"]),
    (["boundaries.top.temperature=20 C"], ["coulomb", "degC"]),
    (["boundaries.top.temperature=-5 K"], ["absolute zero"]),
    (["parameters.a=20 degrees Celsius"], ["angle"]),
    (["parameters.a=2.5 W/mK"], ["millikelvin", "W/(m K)"]),
    (["parameters.a=100 MD"], ["megadarcy"]),
    (["parameters.a=10 K"], ["difference"]),
    (["parameters.a=1e308 km"], ["not finite"]),
    (["parameters.a=20 mpa"], ["'mpa' is not known"]),
    (["parameters.a=2 pi"], ["operator is missing"]),
    (["parameters.a=2 m/2"], ["operator is missing"]),
    (["parameters.a=2 m)"], ["operator is missing"]),
    (["parameters={L: 3, W: 2 L}"], ["operator is missing", "full name"]),
    (["parameters={W: 2 L, L: 3}"], ["before that is defined"]),
    (["physical.expansivity=2e-4/K"], ["1/K"]),
    (["model.heat_source=1 uW/m3 * (z < 5)"], ["holds no units", "'parameters'"]),
    (["parameters.k=3 km", "physical.permeability=k"], ["'k' is in km"]),
    (["parameters={k: 3 km, j: k}", "boundaries.left.pressure=-j"], ["'-j' is in km"]),
    (["parameters.a=50 degF", "initial.noise=a"], ["takes a difference"]),
    (["mesh.cells=4 m"], ["takes none"]),
    (["solute.diffusivity=1e-9", "boundaries.top.concentration=35 g/L"], ["your own choice"]),
    (["boundaries.top.temperature=290", "boundaries.bottom.temperature=350 K"], ["temperature_unit"]),
    (["initial.temperature=300 + z", "boundaries={top: {temperature: 300 K}, bottom: {temperature: 310 K}}"],
     ["temperature_unit"]),
])
def test_a_unit_that_does_not_fit_is_refused(lapwood, settings, said):
    message = validate(lapwood, *settings)
    assert all(part in message for part in [*said, "remedy"]), message


def test_a_refusal_has_its_place_and_no_other_noise(lapwood):
    message = validate(lapwood, base=BLOCK.replace("[100, 10]", "[100 kg, 10 furlongz]"))
    assert "case.yaml:2:15: mesh.size: '100 kg'" in message and len(message.splitlines()) == 4, message


def test_a_dimensionless_case_takes_no_unit(lapwood):
    assert "without 'physical'" in lapwood.solve("", "--set=mesh.size=[3 km, 1]", status=2).stderr


def test_a_case_without_units_needs_no_database(lapwood):
    for size, status in ("100", 0), ("100 m", 2):
        done = lapwood("validate", lapwood.case("", BLOCK), f"--set=mesh.size=[{size}, 10]",
                       env={"UDUNITS2_XML_PATH": str(lapwood.folder / "absent.xml")})
        assert done.returncode == status and ("libudunits2-data" in done.stderr) == bool(status)


def test_temperatures_convert_into_the_unit_of_the_case(lapwood):
    hot = ["boundaries.top.temperature=500 K", "boundaries.bottom.temperature=300 degC"]
    assert found(lapwood, *hot)["si.probe.p.temperature"] == pytest.approx(226.85)
    kelvin = found(lapwood, "boundaries.top.temperature=50 degF", "boundaries.bottom.temperature=300",
                   "physical.temperature_unit=kelvin", "output.probes.p=[50, 5]")
    assert kelvin["si.probe.p.temperature"] == pytest.approx((283.15 + 300) / 2)
    water = ("physical={fluid: water, reference_pressure: 20 MPa, permeability: 1e-3 mD, porosity: 0.1, "
             "conductivity: 2, solid_density: 2.6 g/cm^3, solid_heat_capacity: 0.9 kJ/(kg K)}")
    assert found(lapwood, water, "boundaries.top.temperature=290 degC",
                 hot[1])["si.probe.p.temperature"] == pytest.approx(290)


def test_a_temperature_in_arithmetic_gets_a_warning(lapwood):
    message = validate(lapwood, "parameters.a=18 degF", "boundaries.top.temperature=20 + a", status=0)
    assert "for the temperature -7.77778" in message
    schedule = ["parameters.a=50 degF", "boundaries.left.temperature=z < 2*3 ? a : 12"]
    assert "a formula takes" not in validate(lapwood, *schedule, status=0)


def test_a_rate_is_a_total_only_with_a_thickness(lapwood):
    assert found(lapwood, base=WELL)["si.well.no.1.rate"] == pytest.approx(-2 / 86400)
    total = WELL.replace("-2 m^2/d", "-q") + "parameters: {q: 5 L/s}\n"
    assert "mesh.thickness" in validate(lapwood, base=total)
    assert found(lapwood, "mesh.thickness=30 ft", base=total)["si.well.no.1.rate"] == pytest.approx(-5e-3)


def test_sweeps_and_continuations_take_units(lapwood):
    found(lapwood, "study.sweep={physical.permeability: [10 mD, 2 D]}")
    flows = [run["quantities"]["si.volume_flow.left"] for run in lapwood.results()["runs"]]
    assert flows == pytest.approx([1e3 * MILLIDARCY, 2e5 * MILLIDARCY], rel=1e-9, abs=0)
    for start, key in ("1 kPa", "boundaries.left.pressure"), ("p", "p"):
        branch = ["parameters.p=1 kPa"] * (key == "p") + [
            f"boundaries.left.pressure={start}", "solve.kind=continuation", f"solve.parameter={key}"]
        assert found(lapwood, *branch, "solve.to=2 bar")["si.volume_flow.left"] == pytest.approx(2e-8)
        assert "solve.to: '2 km' is in km" in validate(lapwood, *branch, "solve.to=2 km")
        lapwood.output = lapwood.folder / "second"


def test_a_run_is_not_resumed_in_other_units(lapwood):
    found(lapwood, "boundaries.left.pressure=1 mPa")
    done = lapwood.solve("", "--set=boundaries.left.pressure=1 MPa", "--resume", base=BLOCK, status=2)
    assert "1 mPa" in done.stderr


@pytest.mark.parametrize("text, table", [
    (LOG, "column: PERM, unit: file"), ("depth,k [mD]\n0,20\n10,20\n", "unit: file"),
    ("depth,k\nm,md\n0,20\n10,20\n", "unit: file"), ("depth,k_h\n0,0.02\n10,0.02\n", "unit: D"),
    ("PERMX\n4*20 /\n", "cells: [2, 2], unit: file")])
def test_a_table_of_permeabilities_is_converted(lapwood, text, table):
    (lapwood.folder / "data").write_text(text)
    quantities = found(lapwood, f"tables.k={{file: data, {table}}}", "physical.permeability=k")
    assert quantities["si.volume_flow.left"] == pytest.approx(2e3 * MILLIDARCY, rel=1e-9, abs=0)


def test_a_log_in_fahrenheit_is_converted_or_gets_a_warning(lapwood):
    (lapwood.folder / "data").write_text(LOG)
    log = ["tables.k={file: data, column: TEMP}", "boundaries.top.temperature=k",
           "physical.temperatures=[30, 70]"]
    assert found(lapwood, *log, "tables.k.unit=file")["si.probe.p.temperature"] == pytest.approx(66)
    assert "states the unit 'DEGF'" in validate(lapwood, *log, status=0)
    assert "states the unit" not in validate(lapwood, *log, "tables.k.unit=none", status=0)
    assert "'k' is in mD" in validate(lapwood, *log, "tables.k.unit=file", "tables.k.column=PERM")
    assert "'GAPI'" in validate(lapwood, *log, "tables.k.unit=file", "tables.k.column=GR")


@pytest.mark.parametrize("heading", ["T (degC)", "T (C)", "k_h", "c [W/m/K]"])
def test_a_table_in_the_units_of_the_case_gets_no_warning(lapwood, heading):
    (lapwood.folder / "data").write_text(f"depth,{heading}\n0,20\n10,20\n")
    message = validate(lapwood, "tables.k.file=data", "physical.conductivity=k", status=0)
    assert "states the unit" not in message


@pytest.mark.parametrize("heading, cold, hot", [("T", 10, 30), ("T (K)", 283.15, 303.15), ("T [F]", 50, 86)])
def test_a_viscosity_is_looked_up_by_the_temperature(lapwood, heading, cold, hot):
    (lapwood.folder / "data").write_text(f"{heading},mu (cP)\n{cold},2\n{hot},1\n")
    table = ["tables.mu={file: data, unit: file, coordinates: {temperature: T}}", "physical.viscosity=mu"]
    quantities = found(lapwood, *table, "discretization.degree=5")
    # The viscosity is linear in z, so the flow is the integral of its reciprocal.
    assert quantities["si.volume_flow.left"] == pytest.approx(1e-13 * math.log(2), rel=1e-8, abs=0)
    assert "outermost" not in validate(lapwood, *table, status=0)
    assert "data from 10 to 45" in validate(lapwood, *table, "boundaries.bottom.temperature=45", status=0)


def test_a_density_is_looked_up_by_the_temperature(lapwood):
    (lapwood.folder / "data").write_text("T,rho\n0,1000\n50,990\n")
    cavity = ["boundaries={left: {temperature: 30}, right: {temperature: 10}}", "physical.expansivity=null",
              "physical.permeability=1e-11", "mesh.size=[10, 10]", "mesh.cells=6", "output=null"]
    table = found(lapwood, *cavity, "tables.r={file: data, coordinates: {temperature: T}}",
                  "physical.density=r")
    lapwood.output = lapwood.folder / "second"
    formula = found(lapwood, *cavity, "physical.density=1000 - 0.2*temperature")
    assert table["nusselt.left"] == pytest.approx(formula["nusselt.left"]) and table["nusselt.left"] > 1.02
