"""The corners of YAML and JSON, as scripts and editors write them."""
import json
import os
from xml.etree import ElementTree

import jsonschema
import pytest
import yaml
from conftest import SIDE_HEATED

CONDUCTION = "mesh: {cells: 4}\nboundaries: {left: {temperature: 1}, right: {temperature: 0}}\n"
REGION = "regions:\n  a:\n    diffusivity: 10\n    where: %s\n"


@pytest.mark.parametrize(
    "where",
    ["! (x > 0.25)", '! "x > 0.25"', "&a ! (x > 0.25)", "!(x > 0.25)", "!inside", "!!binary MQ==",
     "!!python/object/apply:numpy.float64 [1]"],
)
def test_a_tag_is_refused_by_name(lapwood, where):
    message = lapwood.solve(REGION % where, base=CONDUCTION, status=2).stderr
    assert "case.yaml:6:" in message and "tag" in message


@pytest.mark.parametrize("where", ['"!(x > 0.25)"', "x < 2 && !(x > 0.25)", "!!str x <= 0.25"])
def test_a_condition_may_be_negated(lapwood, where):
    found = lapwood.quantities(REGION % where, base=CONDUCTION)
    assert found["heat_flow.left"] == pytest.approx(1 / (0.025 + 0.75))


def test_a_negation_must_say_how_far_it_reaches(lapwood):
    assert "brackets" in lapwood.solve(REGION % '"!x > 0.25"', base=CONDUCTION, status=2).stderr


def test_own_keys_hold_over_merged_ones_and_earlier_maps_over_later(lapwood):
    regions = """regions:
      a: &a {where: x < 0.25, diffusivity: 2}
      b: &b {where: x > 0.25 && x < 0.5, <<: *a, diffusivity: 4}
      c: {<<: [*b, *a], where: x > 0.75}
    """
    found = lapwood.quantities(regions, base=CONDUCTION)
    assert found["heat_flow.left"] == pytest.approx(4 / (1 / 2 + 1 / 4 + 1 + 1 / 4))
    assert "merge key" in lapwood.solve("model: {<<: 3}", base=CONDUCTION, status=2).stderr


def test_json_with_tabs_is_a_case(lapwood):
    wanted = lapwood.quantities()
    text = json.dumps(yaml.safe_load(SIDE_HEATED), indent="\t", separators=(",", ":\t"))
    assert lapwood.quantities(base="\n" + text) == wanted


@pytest.mark.parametrize(
    "more, arguments, name",
    [('name: "Ra\\_1"\n', [], "Ra\xa01"), ('name: "a\\uFFFFb"\n', [], "a b"),
     ("", ["--set", os.fsdecode(b"name=S\xfcd")], "S\xfcd")],
)
def test_junit_is_valid_whatever_the_name(lapwood, more, arguments, name):
    lapwood.solve(more + "checks: [{quantity: nusselt.left, expect: 1, atol: 1}]", *arguments,
                  command="verify")
    assert ElementTree.parse(lapwood.output / "junit.xml").find("testsuite").get("name") == name


@pytest.mark.parametrize(
    "case",
    [
        SIDE_HEATED.upper(),
        SIDE_HEATED + "Discretisation: {Stabilization: Streamline, degree: ~}",
        SIDE_HEATED + "solve: {kind: ~, stability: no}",
        SIDE_HEATED + "checks: {quantity: nusselt.left, expect: 1, atol: 1}\nname: true\noutput:",
        SIDE_HEATED.replace("mesh: {cells: 4}", "study: {sweep: {mesh.cells: [2]}}"),
        SIDE_HEATED.replace("cells: 4", "cells: 4, periodic: false"),
    ],
)
def test_the_schema_accepts_what_the_reader_accepts(lapwood, case):
    lapwood.solve(base=case)
    jsonschema.validate(yaml.safe_load(case), json.loads(lapwood("schema").stdout))


def test_json_may_escape_any_character_but_not_close_early(lapwood):
    case = {"name": "\U0001d703", **yaml.safe_load(SIDE_HEATED)}
    lapwood.solve(base=json.dumps(case))
    assert lapwood.results()["name"] == case["name"]
    early = json.dumps(case) + ',\n"solve": {"kind": "onset"}}'
    assert "closes too early" in lapwood.solve(base=early, status=2).stderr


def test_the_length_of_gravity_is_ignored(lapwood):
    wanted = lapwood.quantities()
    for length in ("1e200", "1e-200"):
        assert lapwood.quantities("", f"--set=model.gravity=[0, -{length}]") == pytest.approx(wanted,
                                                                                              abs=1e-9)
