"""A report of a study that went wrong shows what there is, and says what is missing."""

import json
import os
import signal
import subprocess
import time

import pytest
from harness import HOSTILE, case, figure_texts, figures, page_text, report, solve


def test_a_failed_solve_and_a_failed_check(tmp_path):
    failing = case(name=HOSTILE, solve={"kind": "picard"}, study={"sweep": {"model.rayleigh": [5, 1e5]}},
                   checks=[{"quantity": "nusselt.left", "expect": 7, "rtol": 1e-3}])
    output = solve(tmp_path, {"failing": failing}, "--report", status=3)
    assert page_text(output, "verdicts").startswith("Verdicts FAIL.")
    assert "expected 7" in page_text(output, "failures")
    assert f"{HOSTILE}: run 2, Ra = 100000: " in page_text(output, "missing")
    assert "Ra = 5" in figure_texts(output, "local-nusselt")
    assert "output.fields: none" in page_text(output, "case-1")
    assert "<script" not in (output / "report.html").read_text()


@pytest.mark.parametrize("stop, words", [(signal.SIGINT, "was interrupted"), (signal.SIGKILL, "was killed")])
def test_a_stopped_study(tmp_path, stop, words):
    file, output = tmp_path / "endless.yaml", tmp_path / "output"
    file.write_text(json.dumps(case(solve={"kind": "transient", "dt": 1e-3},
                                    study={"sweep": {"solve.steps": [2, 10**8]}})))
    results = output / "results.json"
    command = [os.environ["LAPWOOD"], "run", file, "--output", output, "--threads", "1"]
    with subprocess.Popen(command) as solver:
        try:
            while not (results.exists() and json.loads(results.read_text())["runs"]):
                assert solver.poll() is None
                time.sleep(0.02)
        finally:
            solver.send_signal(stop)
    report(output)
    assert page_text(output, "verdicts").startswith("Verdicts Incomplete.")
    assert words in page_text(output, "missing")
    assert "run 2, solve.steps = 1e+08" in page_text(output, "missing")
    assert figures(output) == {"time-series", "local-nusselt"}


def test_cases_that_never_started(small):
    (small.parent / "cases.json").write_text(json.dumps({"format": 1, "cases": ["output", "later"]}))
    report(small.parent)
    assert "later: the case has no results" in page_text(small.parent, "missing")
    assert "output-local-nusselt" in figures(small.parent)


def test_older_results_of_a_case_that_was_never_started_are_not_shown(small):
    (small.parent / "cases.json").write_text(json.dumps({"format": 1, "cases": ["output"], "started": 0}))
    report(small.parent)
    assert "output: the case has no results (it was never started)" in page_text(small.parent, "missing")


def test_absent_and_cut_off_files(tmp_path):
    output = solve(tmp_path, {"cavity": case(output={})})
    (output / "run-1-wall-right.csv").unlink()
    for file in (output / "run-1-wall-left.csv", output / "run-1-fields.vtu"):
        file.write_bytes(file.read_bytes()[:-100])
    report(output)
    missing = page_text(output, "missing")
    assert "run-1-wall-right.csv: there is no such file" in missing
    assert "run-1-wall-left.csv: it is cut off" in missing
    assert "run-1-fields.vtu: it is cut off" in missing
    assert figures(output) == {"local-nusselt", "problem"}
