import copy
import datetime
import json
import os
import pickle
import re
import shutil
from fractions import Fraction
from pathlib import Path

import lapwood
import numpy as np
import pandas as pd
import pytest
from support import DATA, cavity, command


def nusselt(case):
    return case.run().runs[-1].quantities["nusselt.left"]


@pytest.mark.parametrize("backend", re.findall(r"^  (\S+) +available", command("backends").stdout, re.M))
def test_a_dict_gives_the_commands_numbers_and_writes_no_file(backend):
    keys = cavity(backend=backend, study={"sweep": {"model.rayleigh": [5, 20]}})
    results = lapwood.Case(keys).run()
    assert os.listdir() == []
    Path("case.yaml").write_text(json.dumps(keys))
    assert command("run", "case.yaml", "--output", "out").returncode == 0
    stored = json.loads(Path("out/results.json").read_text())["runs"]
    for found in results, lapwood.load("out"):
        assert [(run.settings, run.quantities, run.backend) for run in found.runs] == [
            (run["settings"], run["quantities"], backend) for run in stored]


def test_values_may_be_numpys_and_paths_stay_relative_to_where_the_case_was_made():
    shutil.copy(DATA / "annulus-triangles.msh", "ring é😀.msh")
    case = lapwood.Case({"mesh": {"file": Path("ring é😀.msh")}, "discretization": {"degree": np.int32(3)},
                         "boundaries": {"inner": {"temperature": np.float32(1)}, "outer": {"temperature": 0}},
                         "solve": {"stability": np.False_}})
    os.chdir("/")
    frame = case.set("study.sweep", {"model.rayleigh": np.linspace(0, 1, 2)}).run().to_dataframe()
    assert list(frame["model.rayleigh"]) == [0, 1] and "growth_rate" not in frame
    assert frame["heat_flow.inner"][0] == pytest.approx(2 * np.pi / np.log(2), rel=1e-4)


def test_the_last_setting_holds_and_copies_keep_their_own():
    case = lapwood.Case(cavity()).set("model", {"rayleigh": 3}).set("model.rayleigh", 7)
    copies = [copy.copy(case), pickle.loads(pickle.dumps(case))]
    assert nusselt(case.set("model", None)) == pytest.approx(1, abs=1e-12)
    assert set(map(nusselt, copies)) == {nusselt(lapwood.Case(cavity(model={"rayleigh": "14/2"})))}


@pytest.mark.parametrize("make, words", [
    (lambda: lapwood.Case(cavity(mesh={"cels": 4})).validate(), "<dict>: mesh.cels: unknown key.*'cells'"),
    (lambda: lapwood.Case.from_yaml("mesh:\n  cells: -1\n", "a.yaml").run(), "a.yaml:2:3: mesh.cells"),
    (lambda: lapwood.Case.from_yaml("mesh: [1"), "not valid YAML"),
    (lambda: lapwood.Case.from_file("absent.yaml"), "absent.yaml: cannot read"),
    (lambda: lapwood.Case("case.yaml"), "Case.from_file"),
    (lambda: lapwood.Case(cavity(model={"resistivity": lambda z: z})), "a formula is text"),
    (lambda: lapwood.Case(cavity()).set("model.rayleigh", float("nan")).run(), "model.rayleigh"),
    (lambda: lapwood.Case(cavity()).set("model.rayleigh=1", 1), "is no key"),
    (lambda: lapwood.Case(cavity()).run(threads=-1), "not a number of threads"),
    (lambda: lapwood.Case(cavity()).run(resume=True), "nothing to resume"),
    (lambda: lapwood.Case(cavity()).run("/dev/null/out"), "/dev/null/out"),
    (lambda: lapwood.load("absent"), "no such folder"),
])
def test_bad_input_has_its_place_and_a_remedy(make, words):
    with pytest.raises(lapwood.InputError, match=f"(?s){words}") as raised:
        make()
    assert "remedy: " in str(raised.value)


def test_a_failed_run_raises_and_keeps_the_others_but_no_level_passes_for_an_answer():
    walls = {"left": {"temperature": 1}, "top": {"temperature": "a"}}
    case = lapwood.Case(cavity(boundaries=walls, study={"accuracy": 1e-3, "sweep": {"parameters.a": [1, 0]}}))
    with pytest.raises(lapwood.SolveError, match="parameters.a = 0.*no limit") as raised, pytest.warns():
        case.run("out")
    with pytest.warns(lapwood.SolveWarning, match="run 2"):
        loaded = lapwood.load("out")
    for results in raised.value.finished, loaded:
        assert [run.settings["parameters.a"] for run in results.runs] == [1]
        assert len(results.levels) > 2 and results.missing and not results.passed
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_verify_judges_the_checks():
    case = lapwood.Case.from_file("examples/side-heated.yaml")
    assert case.validate() == [] and case.verify().passed and not case.run().passed
    failed = case.set("model.rayleigh", 50).verify()
    assert not failed.passed and failed.checks[0]["value"] == pytest.approx(1.9841386, rel=1e-5)


def test_warnings_are_listed_and_raised():
    with pytest.warns(lapwood.SolveWarning, match="too coarse") as heard:
        results = lapwood.Case(cavity(study={"sweep": {"model.rayleigh": [150, 200]}})).run()
    assert len(heard) == 1 and heard[0].filename == __file__
    assert all("too coarse" in run.warnings[0] for run in results.runs)


def test_the_version_is_the_commands():
    assert command("--version").stdout == f"lapwood {lapwood.__version__}\n"


DAYS = pd.date_range("2022-04-01", periods=3)
MASKED = np.ma.masked_equal([11.5, -9999.0], -9999.0)


@pytest.mark.parametrize("value", [
    DAYS.values[2] - DAYS.values[0], DAYS[2] - DAYS[0], np.timedelta64(2, "D"), datetime.timedelta(days=2),
    np.diff(DAYS.values), DAYS - DAYS[0], np.datetime64("NaT"), pd.NaT,
    np.timedelta64("NaT"), pd.NA, pd.array([1, None]), MASKED[1], MASKED, list(MASKED), np.array([np.nan]),
    np.complex64(1), np.zeros(1, [("when", "M8[ns]")])], ids=lambda value: type(value).__name__)
def test_a_time_or_a_missing_value_is_refused_with_its_key(value):
    with pytest.raises(lapwood.InputError, match="solve.end_time: "):
        lapwood.Case(cavity(solve={"end_time": value}))
    with pytest.raises(lapwood.InputError, match="solve.end_time: "):
        lapwood.Case(cavity()).set("solve.end_time", value)


@pytest.mark.parametrize("value, text", [
    (datetime.date(2022, 4, 1), '"2022-04-01"'), (DAYS[:1], '["2022-04-01 00:00:00"]'),
    (datetime.datetime(2022, 4, 1, 6, tzinfo=datetime.timezone.utc), '"2022-04-01 06:00:00+00:00"'),
    (DAYS.values[0], '"2022-04-01T00:00:00.000000000"')])
def test_a_date_becomes_its_text(value, text):
    assert repr(lapwood.Case({"a": value})) == f'lapwood.Case({{"a": {text}}})'


@pytest.mark.parametrize("value", [MASKED[0], np.longdouble(11.5), np.array(11.5), Fraction(23, 2)])
def test_a_number_of_any_type_keeps_its_value(value):
    assert repr(lapwood.Case({"a": value, "b": MASKED[:1]})) == 'lapwood.Case({"a": 11.5, "b": [11.5]})'


@pytest.mark.parametrize("precision", [np.float64, np.float32])
def test_a_rotated_tensor_is_symmetric_but_for_round_off(precision):
    turn = np.array([[np.cos(0.3), -np.sin(0.3)], [np.sin(0.3), np.cos(0.3)]])
    chi = (turn @ np.diag([1, 3]) @ turn.T).astype(precision)
    chi[0, 1] = np.nextafter(chi[1, 0], precision(0))
    walls = {side: {"pressure": "-x", "temperature": 0} for side in ("left", "right", "top", "bottom")}
    case = lapwood.Case({"mesh": {"cells": 2}, "model": {"resistivity": chi}, "boundaries": walls,
                         "output": {"probes": {"a": [0.5, 0.5]}}})
    assert case.run().runs[-1].quantities["probe.a.u"] == pytest.approx(0.941779, rel=1e-6)
    chi[0, 1] *= 1.001
    with pytest.raises(lapwood.InputError, match="not symmetric"):
        case.set("model.resistivity", chi).validate()
