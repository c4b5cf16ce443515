"""The report keeps to its folder and to its own files, and refuses clearly."""

import json
import subprocess
import sys

import pytest
from harness import PROGRAM, case, edit_json, figures, lapwood, page_text, report, solve


def test_file_names_do_not_lead_outside(small):
    outside = small.parent / "outside.csv"
    (small / "run-1-wall-left.csv").rename(outside)
    (small / "link.csv").symlink_to(outside)
    names = ["../outside.csv", str(outside), "link.csv", "a\0b"]

    def redirect(results):
        walls = [file for run in results["runs"] for file in run["files"] if file["role"] == "wall"]
        for file, name in zip(walls, names, strict=True):
            file["name"] = name

    edit_json(small / "results.json", redirect)
    report(small)
    assert page_text(small, "missing").count("outside the output folder") == 3
    assert figures(small) == {"nusselt-rayleigh"}


def test_case_folders_do_not_lead_outside(small):
    inner = small.parent / "inner"
    inner.mkdir()
    (inner / "cases.json").write_text(json.dumps({"format": 1, "cases": ["../output", str(small)]}))
    report(inner)
    assert page_text(inner, "missing").count("outside the output folder") == 2
    assert "_layered" not in (inner / "report.html").read_text()


def test_a_second_report_clears_its_own_figures_and_no_others(small):
    outside = small.parent / "outside.png"
    outside.write_text("mine")
    (small / "report.html").symlink_to(outside)
    report(small)
    assert figures(small) == {"local-nusselt", "nusselt-rayleigh"}
    (small / "figures" / "local-nusselt-copy.png").write_text("mine")
    with (small / "figures" / ".written-by-lapwood").open("a") as manifest:
        manifest.write("../../outside.png\n")
    edit_json(small / "results.json", lambda results: results["runs"].pop())
    report(small)
    assert figures(small) == {"local-nusselt", "local-nusselt-copy"}
    assert figures(small, "pdf") == {"local-nusselt"}
    assert outside.read_text() == "mine"


def test_a_linked_figures_folder_is_not_written_to(small):
    elsewhere = small.parent / "elsewhere"
    elsewhere.mkdir()
    (small / "figures").symlink_to(elsewhere)
    edit_json(small / "results.json", lambda results: results["runs"].clear())
    done = lapwood("report", small)
    assert done.returncode == 3
    assert "figures: cannot write the report" in done.stderr
    assert list(elsewhere.iterdir()) == []


@pytest.mark.parametrize("results, cause", [
    (None, "it has no results.json"),
    ('{"format": 1, "ru', "results.json: it is not valid JSON"),
    ('{"format": 2}', "results.json: it has format 2"),
    ('{"format": 1}', "results.json: it lacks the entry 'name'")])
def test_bad_input_is_refused_with_a_remedy(tmp_path, results, cause):
    if results:
        (tmp_path / "results.json").write_text(results)
    done = subprocess.run([sys.executable, "-B", "-m", "lapwood.report", "--", tmp_path], cwd=PROGRAM,
                          capture_output=True, text=True)
    assert done.returncode == 2
    error, remedy = done.stderr.splitlines()
    assert cause in error and remedy.startswith("  remedy: ")
    assert not (tmp_path / "report.html").exists()


def test_solving_needs_no_python_and_the_report_names_the_packages(tmp_path):
    output = solve(tmp_path, {"cavity": case()}, LAPWOOD_PYTHON="/bin/false")
    assert json.loads((output / "results.json").read_text())["status"] == "complete"
    done = lapwood("report", output, LAPWOOD_PYTHON="/bin/false")
    assert done.returncode == 2
    assert "python3-matplotlib" in done.stderr
