"""Time steps stop at the breakpoints of the data. The box is insulated, so its mean tells what went in."""
import csv

import pytest
from conftest import rock

HEATED = "mesh: {cells: 2}\nboundaries: {bottom: {heat_flux: q}}\ntables: {q: {file: q.csv}}\n"


@pytest.mark.parametrize("stepping", ["", ", dt: year", ", dt: year, scheme: lagged-euler"])
def test_six_hours_of_heating_in_thirty_years(lapwood, stepping):
    (lapwood.folder / "q.csv").write_text("t,q\n0,0\n20000000,500\n20021600,0\n1e9,0\n")
    case = (
        "mesh: {size: [10, 10], cells: 2}\ntables: {q: {file: q.csv, interpolation: step}}\n"
        "boundaries: {top: {heat_flux: q}}\ninitial: {temperature: 10}\n"
        f"solve: {{kind: transient, end_time: 30*year{stepping}}}\n"
    )
    found = lapwood.quantities(rock(permeability="1e-17", temperatures="[0, 20]"), base=case)
    capacity = 0.2 * 1000 * 4200 + 0.8 * 2600 * 900
    assert found["si.mean_temperature"] == pytest.approx(10 + 500 * 21600 / (10 * capacity), rel=1e-7)
    assert not stepping or found["steps"] == 30


@pytest.mark.parametrize("stepping, error", [("", 1e-3), (", dt: 0.1", 1e-2), (", dt: 0.25", 1e-2)])
def test_a_spike_between_three_rows(lapwood, stepping, error):
    (lapwood.folder / "q.csv").write_text("t,q\n0,0\n0.3,0\n0.300001,1e6\n0.300002,0\n1,0\n")
    found = lapwood.quantities(f"solve: {{kind: transient, end_time: 1{stepping}}}", base=HEATED)
    assert found["mean_temperature"] == pytest.approx(1, rel=error)


@pytest.mark.parametrize(
    "flux", ["t > 0.5 && t < 0.5000001 ? 1e7 : 0", "exp(-((t - 0.7)/1e-6)^2)/1e-6/sqrt(pi)",
             "t - floor(10*t)/10 < 1e-6 ? 1e5 : 0"]
)
def test_a_pulse_in_a_formula_is_found_however_short(lapwood, flux):
    case = f"mesh: {{cells: 2}}\nboundaries: {{bottom: {{heat_flux: '{flux}'}}}}\n"
    found = lapwood.quantities("solve: {kind: transient, end_time: 1}", base=case)
    assert found["mean_temperature"] == pytest.approx(1, rel=1e-3)


def test_a_fixed_step_that_ends_on_a_jump_has_the_data_from_before_it(lapwood):
    (lapwood.folder / "q.csv").write_text("t,q\n0,1\n0.3,5\n0.5,9\n")
    lapwood.solve("solve: {kind: transient, dt: 0.1, steps: 5}", "--set=tables.q.interpolation=step",
                  base=HEATED)
    rows = list(csv.DictReader((lapwood.output / "run-1-series.csv").open()))[1:]
    assert [float(row["time"]) for row in rows] == [step * 0.1 for step in range(1, 6)]
    assert [float(row["mean_temperature"]) for row in rows] == pytest.approx([0.1, 0.2, 0.3, 0.8, 1.3])


@pytest.mark.parametrize("source", ["exp(-((t - 0.23)/1e-4)^2)", "abs(t - 0.23) < 1e-3", "sin(20*pi*t)^2"])
def test_a_fixed_step_that_holds_a_pulse_says_so(lapwood, source):
    case = "mesh: {cells: 1}\nboundaries: {}\nsolve: {kind: transient, dt: 0.1, steps: 4}\n"
    message = lapwood.solve(f"model: {{heat_source: {source}}}", base=case).stderr
    assert message.count("solve.dt is too long for model.heat_source") == 1
    assert "warning" not in lapwood.solve("model: {heat_source: sin(8*t)}", base=case).stderr


@pytest.mark.parametrize("end", ["", ", end_time: 9"])
def test_rest_before_a_pulse_is_no_steady_state(lapwood, end):
    case = "mesh: {cells: 1}\nboundaries: {}\nmodel: {heat_source: abs(t - 5) < 0.25}\n"
    found = lapwood.quantities(f"solve: {{kind: transient, steady_tolerance: 1e-8{end}}}", base=case)
    assert found["mean_temperature"] == pytest.approx(0.5, rel=1e-5)
