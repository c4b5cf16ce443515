import os
import re
import shutil
from pathlib import Path

import pytest

from packaging_support import (ROOT, assert_python_verifies, assert_verifies_its_paper_cases, build_example,
                               files_that_mention, nusselt_numbers, run)

BUILD = Path(os.environ["LAPWOOD_BUILD"])


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation that was moved afterwards."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved é")


@pytest.fixture(scope="module")
def backends():
    return re.findall(r"^  (\S+) +available", run(BUILD / "bin/lapwood", "backends"), re.M)


def test_nothing_leads_back_to_the_checkout(prefix):
    assert files_that_mention(prefix, ROOT, BUILD, prefix.with_name("first")) == []
    for binary in prefix / "bin/lapwood", *prefix.rglob("*.so"):
        for place in re.findall(r"liblapwood\S* => (.*)", run("ldd", binary)):
            assert place.startswith(str(prefix))


def test_no_run_path_includes_the_working_folder(prefix):
    for root in BUILD, prefix:
        for binary in root / "bin/lapwood", *root.glob("lib*/**/*.so"):
            for run_path in re.findall(r"R(?:UN)?PATH.*\[(.*)\]", run("readelf", "--dynamic", binary)):
                assert all(entry.startswith(("/", "$ORIGIN")) for entry in run_path.split(":")), binary


def test_the_headers_are_the_public_ones_and_each_stands_alone(prefix):
    headers = sorted((prefix / "include").rglob("*.*"))
    assert [header.name for header in headers] == sorted(os.listdir(ROOT / "api/include/lapwood"))
    for name in re.findall(r'#include [<"](.*)[>"]', "".join(header.read_text() for header in headers)):
        assert re.fullmatch(r"[a-z_]+|lapwood/\w+\.hpp", name)
    run(os.environ["CXX"], "-std=c++20", "-fsyntax-only", "-I", prefix / "include", "-x", "c++", *headers)


def test_the_library_exports_no_internal_function(prefix):
    symbols = run("nm", "--dynamic", "--defined-only", "--demangle", next(prefix.rglob("liblapwood.so")))
    assert set(re.findall(r" [TW] lapwood::(\w+)", symbols)) == {"api"}


def test_cases_and_docs_are_complete(prefix):
    for folder in "cases", "docs":
        run("diff", "--recursive", ROOT / folder, prefix / "share/lapwood" / folder)


@pytest.mark.parametrize("arguments", [["--report"], ["paper"], ["cases/paper"]])
def test_verify_finds_the_bundled_cases(prefix, tmp_path, arguments):
    # Two quick cases stand for the paper here. The test of a clone runs them all.
    light = shutil.copytree(prefix, tmp_path / "light", symlinks=True)
    paper = light / "share/lapwood/cases/paper"
    for case in paper.glob("*.yaml"):
        if case.stem not in ("table-1", "tables-2-5"):
            case.unlink()
    assert_verifies_its_paper_cases(light, tmp_path, *arguments)


@pytest.mark.parametrize("place", ["share/lapwood/python", "lib/python3/dist-packages"])
def test_python_finds_the_solver_and_the_cases(prefix, tmp_path, place):
    found = assert_python_verifies(tmp_path, "paper/tables-2-5.yaml", PYTHONPATH=str(prefix / place))
    assert found.is_relative_to(prefix)


def test_a_link_to_the_command_runs_every_backend(prefix, backends, tmp_path):
    (tmp_path / "lapwood").symlink_to(prefix / "bin/lapwood")
    assert backends
    for backend in backends:
        run(tmp_path / "lapwood", "run", "paper/table-1.yaml", "--set", "study.refine=3",
            "--backend", backend, cwd=tmp_path)


def test_find_package_builds_the_example_and_it_runs_every_backend(prefix, backends, tmp_path):
    program = build_example("run-case", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}") / "run-case"
    for backend in backends:
        assert nusselt_numbers(run(program, backend)) == {backend: pytest.approx(3.111353, abs=1e-3)}
    run(program, "magic", status=1)
