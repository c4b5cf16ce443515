"""Case files as people save them, mistakes as they make them, and the limits."""
import os
import resource
import subprocess

import pytest
from conftest import SIDE_HEATED

PLAIN = """\
name: Süd
mesh: {cells: 10}
model:
  rayleigh: 1000   # 20 °C
  gravity: [0, -1]
boundaries:
  left: {temperature: 1, flow: no-slip}
  right: {temperature: 0}
solve: {kind: picard, passes: 1}
"""


@pytest.mark.parametrize(
    "saved",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        PLAIN.encode("latin-1"),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.upper().replace("SÜD", "Süd"),
        PLAIN.replace("1000", '"1000"'),
        PLAIN.replace("1000", "1e3"),
        PLAIN.replace("1000", "1d3"),
        PLAIN.replace("10}", "010}"),
        PLAIN.replace("-1", "−1"),
        "---\n" + PLAIN + "...\n",
    ],
    ids=range(12),
)
def test_every_way_to_save_a_case_gives_the_same(lapwood, saved):
    wanted = lapwood.quantities(base=PLAIN)
    file = lapwood.folder / "mes cas/été 1.yaml"
    file.parent.mkdir()
    file.write_bytes(saved if isinstance(saved, bytes) else saved.encode())
    done = lapwood(
        "run", file, "--output", lapwood.output, env={"LC_ALL": "de_DE.UTF-8", "LC_NUMERIC": "fr_FR"}
    )
    assert done.returncode == 0, done.stderr
    assert (lapwood.results()["name"], lapwood.results()["runs"][0]["quantities"]) == ("Süd", wanted)


def test_all_mistakes_are_listed_at_once_with_their_places(lapwood):
    case = """\
mesh:
\tcells: 8.5
model:
  raleigh: 100
  resistivity: z < 0.5 ? 1 : 100
  diffusivity: 0,5
  heat_source: 2x
boundaries:
  left: {temperature: x=0}
  right: {temperature: .nan}
  right: {temperature: 0}
  lft: {temperature: 1}
solve: {kind: stedy}
checks: [{quantity: steps, expect: 1}]
"""
    message = lapwood.solve("", "--set", "discretization.degre=3", base=case, status=2).stderr
    for place, cause in [
        ("2:1", "tab"),
        ("2:3", "whole number"),
        ("4:3", "'rayleigh'"),
        ("5:", "quotes"),
        ("6:3", "0.5"),
        ("7:3", "'*'"),
        ("9:10", "'=='"),
        ("10:11", "not finite"),
        ("11:3", "line 10"),
        ("12:3", "'left'"),
        ("13:9", "'steady'"),
        ("14:10", "tolerance"),
    ]:
        assert any(part.startswith(place) and cause in part for part in message.split("case.yaml:")), (
            place,
            message,
        )
    assert "did you mean 'degree'" in message and not lapwood.output.exists()


def test_coefficients_that_are_not_finite_are_all_located(lapwood):
    message = lapwood.solve(
        "",
        "--set",
        "model.resistivity=1/x",
        "--set",
        "model.diffusivity=log(z)",
        "--set",
        "initial.temperature=sqrt(x - 1)",
        status=2,
    ).stderr
    assert message.count("is not finite at (x, z) = (") == 3


def test_a_case_in_si_units_refuses_what_belongs_to_one_without(lapwood):
    case = lapwood("new", "well-log").stdout
    assert "conflicts with 'physical'" in lapwood.solve("model: {rayleigh: 5}", base=case, status=2).stderr
    message = lapwood.solve(
        "",
        "--set",
        "physical.temperatures=[65, 85]",
        "--set",
        "boundaries.top.temperature=0",
        "--set",
        "boundaries.bottom.temperature=1",
        base=case,
        status=2,
    ).stderr
    assert "'hot' and 'cold'" in message
    assert "the Darcy-Rayleigh number is" in lapwood("validate", lapwood.case(base=case)).stdout


def aliases(levels):
    return "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, levels))


BEYOND_THE_LIMITS = {
    "file": ("#" * 300000, "limit"),
    "nesting": ("tags: " + "[" * 50000 + "]" * 50000, "case.yaml"),
    "aliases": (aliases(30), "aliases"),
    "long-aliases": ("a: &a " + "x" * 100000 + "\nb: [" + "*a, " * 20000 + "]", "aliases"),
    "expression": ("initial: {temperature: " + "1+" * 20000 + "1}", "characters"),
    "brackets": ("initial: {temperature: " + "(" * 5000 + "x" + ")" * 5000 + "}", "deep"),
    "sweep": (
        "study: {sweep: {" + ", ".join(f"parameters.{name}: {list(range(99))}" for name in "abcd") + "}}",
        "limit",
    ),
    "memory": ("study: {sweep: {mesh.cells: [4, 1000000]}}", "GB of memory"),
    "refinement": ("study: {refine: 20}", "GB of memory"),
    "table": ("tables: {k: {file: huge}}", "limit"),
}


@pytest.mark.parametrize("name", BEYOND_THE_LIMITS)
def test_a_case_beyond_a_limit_is_refused_before_it_takes_memory(lapwood, name):
    more, cause = BEYOND_THE_LIMITS[name]
    (lapwood.folder / "huge").touch()
    os.truncate(lapwood.folder / "huge", 10**10)
    done = subprocess.run(
        lapwood.command("run", lapwood.case(more, SIDE_HEATED)),
        capture_output=True,
        text=True,
        cwd=lapwood.folder,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (200 * 10**6,) * 2),
    )
    assert done.returncode == 2 and cause in done.stderr, done.stderr[:500]
