"""Dates stand for times after a start date, and are never taken for arithmetic."""
import pytest
from conftest import rock


@pytest.mark.parametrize("text, named", [
    *((date, date) for date in ["2021-03-02", "2021-12-31", "2021/3/2", "31/12/2021", "3-2-2021", "12/31/21",
                                "02.03.2021", "2021-03", "21-03-02", "12:30", "1:30:00"]),
    ("2021-11-12T10:00:00Z", "2021-11-12"), ("(2021-11-12 - 2021-10-10)*2", "2021-11-12")])
def test_a_date_is_refused_by_name(lapwood, text, named):
    for more, options in (f"parameters:\n  a: {text}\n", []), ("", ["--set", f"model.heat_source={text}"]):
        done = lapwood("validate", lapwood.case(more), *options)
        assert done.returncode == 2 and f"'{named}' is a" in done.stderr, done.stderr


def test_arithmetic_that_resembles_one_keeps_its_value(lapwood):
    values = {"2021 - 3 - 2": 2016, "2021-1990": 31, "30-10-10": 10, "2000-500-100": 1400, "1e-05/2": 5e-6,
              "5/24/60": 5 / 24 / 60, "1/12/30/24": 1 / 8640, "2000-1-0.5": 1998.5, "1-0.05": 0.95,
              "1 > 0 ? 12:30": 12}
    checks = "".join(f"  - {{quantity: nusselt.left, rtol: 1e-9, expect: '({text})/{value}'}}\n"
                     for text, value in values.items())
    lapwood.solve("checks:\n" + checks, "--set", "model.rayleigh=0", command="verify")


# The probe lies on the top, and so reads that wall's temperature at the end of the run.
SOIL = rock(temperatures="[0, 40]") + """\
mesh: {size: [1, 10], cells: [1, 4]}
boundaries: {top: {temperature: t/day}, bottom: {temperature: 0}}
initial: {temperature: 0}
solve: {kind: transient, start_date: 2020-02-01, end_time: 2020-03-02, dt: 10 day}
output: {probes: {top: [0.5, 10]}}
"""
AIR = ["tables.air={file: air.csv, coordinates: {t: date}}", "boundaries.top.temperature=air"]


def soil(lapwood, *settings, status=0):
    done = lapwood.solve("", *(f"--set={setting}" for setting in settings), base=SOIL, status=status)
    return done.stderr if status else lapwood.results()["runs"][0]["quantities"]["si.probe.top.temperature"]


@pytest.mark.parametrize("settings, days", [
    ([], 30), (["solve.end_time=2020-03-02T06:00"], 30.25),
    (["solve.end_time=2020-03-02 12:00:43.2Z"], 30.5005),
    (["solve.end_time=2020-03-02T06:00+12:00"], 29.75), (["solve.end_time=2020-03-02T06:00:00-0600"], 30.5),
    (["solve.start_date=2020-02-01T00:00+06:00"], 30), (["solve.end_time=2020-03-02 + 2*day"], 32),
    (["solve.start_date=2020-02-01T00:00+06", "solve.end_time=2020-03-02T00:00Z"], 30.25),
    (["solve.end_time=2020-03-02T06:00:00.000000000"], 30.25),
    (["output.average=[2020-02-11, 2020-03-02]"], 30),
    (["boundaries.top.temperature=t < 2020-02-21 12:00 ? 5 : (t - 2020-02-21)/day"], 10),
    (["parameters.shut=2020-02-28", "boundaries.top.temperature=(t - shut)/day"], 3)])
def test_a_date_is_the_time_since_the_start(lapwood, settings, days):
    assert soil(lapwood, *settings) == pytest.approx(days, rel=1e-10)


@pytest.mark.parametrize("settings, said", [
    (["solve.start_date=null"], "solve.start_date"), (["solve.start_date=1/2/2020"], "not guessed"),
    (["solve.start_date=2021-02-29"], "no date that exists"), (["solve.end_time=2020-13-45"], "no date that"),
    (["solve.end_time=2020-03-02T25:00"], "no date that"), (["solve.end_time=2020-03-021"], "no date that"),
    (["solve.end_time=02/03/2020"], "not guessed"), (["solve.end_time=2020-01-01"], "not positive"),
    (["solve.dt=2020-02-02"], "dates may stand in"),
    (["physical.permeability=2020-03-02"], "dates may stand in"),
    (["boundaries.top.temperature=t > 2020-03-02T00:00-10*day"], "zone or in arithmetic")])
def test_a_date_that_is_impossible_or_unclear_is_refused(lapwood, settings, said):
    assert said in soil(lapwood, *settings, status=2)


@pytest.mark.parametrize("first, last, form", [
    ("2020-01-31", "2020-03-11", None), ("2020-01-31 01:00:00+01:00", "2020-03-11 02:00:00+02:00", None),
    ("31/1/2020", "11/03/2020", "%d/%m/%Y"), ("20200131", "20200311", "%Y%m%d"),
    ("31-Jan-20 12:00 AM", "11-Mar-20 12:00 AM", "%d-%b-%y %I:%M %p")])
def test_a_table_may_have_dates(lapwood, first, last, form):
    (lapwood.folder / "air.csv").write_text(f"date,value\n{first},0\n{last},20\n")
    assert soil(lapwood, *AIR, *[f"tables.air.date_format={form}"] * bool(form)) == pytest.approx(15.5)


@pytest.mark.parametrize("first, last, settings, said", [
    ("01/02/2020", "03/04/2020", [], ["air.csv:2:1", "date_format"]),
    ("31 Jan 2020", "11 Mar 2020", [], ["air.csv:2:1", "date_format"]),
    ("20200131", "20200311", [], ["air.csv:2:1", "date_format"]),
    ("2020-01-31", "2020-02-30", [], ["air.csv:3:1", "no date that exists"]),
    ("2020-01-31", "86400", [], ["air.csv:3:1"]),
    ("1/2/20", "3/4/20", ["tables.air.date_format=%d/%m/%Y"], ["air.csv:2:1", "%d/%m/%Y"]),
    ("2020-01-31", "2020-03-11", ["solve.start_date=null", "solve.end_time=day"], ["solve.start_date"])])
def test_a_tables_dates_are_not_guessed(lapwood, first, last, settings, said):
    (lapwood.folder / "air.csv").write_text(f"date,value\n{first},0\n{last},20\n")
    message = soil(lapwood, *AIR, *settings, status=2)
    assert all(part in message for part in said), message
