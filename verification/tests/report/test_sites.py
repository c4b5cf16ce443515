"""The report of a site, and the regions and the rock in the VTU files."""
import json
import re

import meshio
import numpy as np
import pytest
from drawn import are_painted, drawings, fields_in, panels, study_in
from harness import DATA, HOSTILE, case, figure_texts, figures, page_text, report, solve
from lapwood.data.labels import label_in
from lapwood.data.reader import Reader
from lapwood.data.site import site_of
from lapwood.figures.panels.marks import marks_on
from lapwood.figures.solutions.expressions import expressions
from lapwood.figures.solutions.fields import isotherms, streamlines
from lapwood.figures.solutions.lines import line_samples
from lapwood.figures.solutions.problem import problem
from lapwood.figures.studies.wells import wells_and_probes
from test_problem import validate

AQUIFER = {"hydraulic_conductivity": 1e-4, "specific_storage": 1e-5}
HOT_ROCK = {"permeability": 1e-15, "expansivity": 0, "density": 1000, "viscosity": 1e-3,
            "heat_capacity": 4180, "porosity": 0.2, "conductivity": 2.5, "solid_density": 2650,
            "solid_heat_capacity": 850}
QUADRATIC = {"degree": 2}
PUMPED = {
    "mesh": {"size": [8000, 8000], "cells": 4, "plane": "horizontal", "thickness": 20}, "physical": AQUIFER,
    "wells": {"w": {"at": [3000, 4000], "radius": 0.1, "rate": -0.01}}, "initial": {"head": 0},
    "discretization": QUADRATIC, "solve": {"kind": "transient", "dt": 43200, "steps": 4},
    "output": {"probes": {"near": [3050, 4000]}, "lines": {"north": {"from": [0, 0], "to": [0, 8000]}}}}
BASIN = {
    "mesh": {"origin": [0, -900], "size": [10000, 1000], "cells": 4}, "physical": HOT_ROCK,
    "regions": {HOSTILE: {"where": "z < -400", "permeability": 1e-17, "conductivity": 5}},
    "faults": {"main": {"path": [[6000, -900], [8000, 100]], "thickness": 10, "permeability": 1e-13}},
    "boundaries": {"top": {"head": "200 - x/100", "temperature": 10}, "bottom": {"heat_flux": 0.07}},
    "discretization": QUADRATIC, "solve": {"stability": False},
    "output": {"lines": {"bore": {"from": [2000, 0], "to": [2000, -900]}}}}
SOLID = {
    "mesh": {"size": [400, 300, 20], "cells": [2, 2, 1]}, "physical": {"hydraulic_conductivity": 1e-4},
    "wells": {"in": {"path": [[100, 80, 0], [100, 80, 20]], "radius": 0.1, "rate": 0.01},
              "out": {"path": [[300, 220, 0], [300, 220, 20]], "radius": 0.1, "rate": -0.01}},
    "discretization": QUADRATIC}


@pytest.fixture(scope="module")
def pumped(tmp_path_factory):
    output = solve(tmp_path_factory.mktemp("pumped"), {"pumped": PUMPED})
    report(output)
    return output


@pytest.fixture(scope="module")
def basin(tmp_path_factory):
    return solve(tmp_path_factory.mktemp("basin"), {"basin": BASIN})


def names_in(axes):
    return {text.get_text(): tuple(text.xy) for text in axes.texts}


def test_the_page_leads_with_the_wells_the_probes_their_series_and_the_budget(pumped):
    lead, found = page_text(pumped, "answer"), study_in(pumped).runs[0].quantities
    assert page_text(pumped, "missing") is None
    order = ["Wells at t = 2 days", "head (m)", "rate (m³/s)",
             f"w (3000, 4000) {found['si.well.w.head']:.5g}",
             "Probes", f"near (3050, 4000) {found['si.probe.near.head']:.5g}", "wells and probes in time",
             "Budget", "well w -0.01 m³/s -1728 m³", "released from storage 0.01 m³/s 1728 m³",
             "hydraulic head"]
    assert re.search(".*".join(map(re.escape, order)), lead) and lead.startswith("Wells")


def test_the_series_of_a_well_is_in_days_and_metres(pumped):
    head = drawings(wells_and_probes, pumped)["wells"].figure.axes[0]
    assert (head.get_xlabel(), head.get_ylabel()) == ("time (days)", "head (m)")
    last = study_in(pumped).runs[0].quantities["si.well.w.head"]
    assert head.lines[0].get_xydata()[-1] == pytest.approx([2, last])


def test_a_plan_view_of_flow_alone_draws_the_head_whole_and_round_the_well(pumped):
    assert {"head", "head-wells", "problem-wells", "velocity-wells"} <= figures(pumped)
    assert not {"isotherms", "field-head", "midlines"} & figures(pumped)
    texts = figure_texts(pumped, "head")
    assert {"x (m)", "y (m)", "head (m)", "w"} <= set(texts) and "Ra" not in " ".join(texts)
    assert "depth (m)" not in figure_texts(pumped, "line-north")
    near = drawings(isotherms, pumped)["head-wells"].figure.axes[0]
    assert names_in(near) == {"w": pytest.approx((3000, 4000)), "near": pytest.approx((3050, 4000))}
    assert 2500 < near.get_xlim()[0] < 3000 and 3050 < near.get_xlim()[1] < 3500


def test_flow_to_a_well_has_traced_streamlines(pumped):
    caption = page_text(pumped, "figure-streamlines")
    assert "traced" in caption and "ψ" not in caption


def test_flows_are_totals_only_if_the_mesh_has_a_thickness(pumped, basin):
    assert label_in(study_in(pumped), "si.volume_flow.left").endswith("(m³/s)")
    assert label_in(study_in(pumped), "si.well.w.heat_flow") == "heat flow of well w (W)"
    assert label_in(study_in(basin), "si.heat_storage") == "heat storage (W/m)"


def test_a_flat_section_states_its_exaggeration_and_marks_its_fault(basin):
    for drawing in (drawings(isotherms, basin)["isotherms"], drawings(problem, basin)["problem"]):
        axes = drawing.figure.axes[0]
        (wide, high), = np.diff(axes.transData.transform([[0, 0], [1, 1]]), axis=0)
        assert axes.get_xlabel() == "x (m)\nvertical exaggeration 5×" and high / wide == pytest.approx(5)
        assert names_in(axes) == {"main": pytest.approx((7000, -400))}


def test_a_vertical_line_is_a_log_with_the_depth_downwards(basin):
    log = drawings(line_samples, basin)["line-bore"].figure.axes[0]
    temperatures, depths = log.lines[0].get_data()
    assert (log.get_xlabel(), log.get_ylabel()) == ("T (°C)", "depth (m)") and log.yaxis_inverted()
    assert depths[[0, -1]] == pytest.approx([100, 1000]) and temperatures[-1] > temperatures[0] + 10


def test_the_vtu_file_holds_the_regions_the_rock_and_the_head(basin, pumped):
    mesh = meshio.read(basin / "run-1-fields.vtu")
    cells = {name: values[0] for name, values in mesh.cell_data.items()}
    x, z, _ = 1000 * mesh.points.T
    is_deep = z[mesh.cells[0].data].mean(axis=1) < -400
    assert np.array_equal(cells["region"] == mesh.field_data[HOSTILE], is_deep) and 0 < is_deep.mean() < 1
    assert cells["si.permeability"] == pytest.approx(np.where(is_deep, 1e-17, 1e-15), rel=1e-9, abs=0)
    assert cells["si.conductivity"] == pytest.approx(np.where(is_deep, 5, 2.5))
    assert mesh.point_data["si.head"][z > 99.9] == pytest.approx(200 - x[z > 99.9] / 100)
    storage = meshio.read(pumped / "run-1-fields.vtu").cell_data["si.storage"][0]
    assert storage == pytest.approx(1e-5 / 9810, rel=1e-9, abs=0)


def test_a_plain_case_writes_only_the_rock_that_varies(tmp_path):
    output = solve(tmp_path, {"layered": case(model={"resistivity": "1 + z"}, output={})})
    assert list(meshio.read(output / "run-1-fields.vtu").cell_data) == ["resistivity"]


def test_slices_pass_through_the_wells(tmp_path):
    found = panels(drawings(isotherms, solve(tmp_path, {"solid": SOLID}))["head"])
    assert list(found) == ["y = 80", "y = 220", "x = 100", "z = 10"]
    first, second, *_ = fields_in(tmp_path / "output").slices
    for plane, peak, x in ((first, np.argmax, 100), (second, np.argmin, 300)):
        assert plane.surface.across[peak(plane.field("head")[0])] == pytest.approx(x, abs=1)
    assert [line.get_linestyle() for line in found["y = 80"].lines] == ["-", ":"]


def test_a_fault_in_a_solid_is_drawn_as_its_trace():
    fault = {"name": "f", "path": [], "facets": [0, 0, 0, 0, 4, 0, 2, 4, 1, 2, 0, 1]}
    site = site_of({"wells": [], "faults": [fault], "probes": [], "has_fluid_sources": True}, 3)
    mark, = marks_on(site, "xz", {"x": 1, "y": 1, "z": 0.5})
    x, z = mark.points.reshape(-1, 2).T
    assert (x.min(), x.max()) == (0, 2) and z == pytest.approx(x / 2)


def test_an_inclined_well_is_marked_where_it_meets_a_plane():
    well = {"name": "w", "screen": [[0, 1, 4], [2, 1, 0]], "radius": 0.1, "core_radius": 1, "plume_radius": 0}
    site = site_of({"wells": [well], "faults": [], "probes": [], "has_fluid_sources": True}, 3)
    projected, met = marks_on(site, "xy", {"x": 1, "y": 1, "z": 1})
    assert (projected.kind, met.kind, met.points.tolist()) == ("well off the plane", "well", [[1.5, 1]])


def test_the_stream_function_round_an_axis_counts_the_flow_through_circles(tmp_path):
    pipe = {"mesh": {"size": [10, 20], "cells": 4, "axisymmetric": True},
            "physical": {"hydraulic_conductivity": 1e-4},
            "boundaries": {"bottom": {"head": 2}, "top": {"head": 0}}}
    (title, axes), = panels(drawings(streamlines, solve(tmp_path, {"pipe": pipe}))["streamlines"]).items()
    assert title == f"max |ψ| = {np.pi * 10**2 * 1e-5:.3g} m³/s" and axes.get_xlabel() == "r (m)"


def test_validate_draws_the_wells_under_their_plain_names(tmp_path):
    validate(tmp_path, PUMPED | {"wells": {"$w_1$ <b>": PUMPED["wells"]["w"]}})
    assert {"$w_1$ <b>", "y (m)"} <= set(figure_texts(tmp_path / "output", "problem-wells"))
    well, = json.loads((tmp_path / "output/problem.json").read_text())["site"]["wells"]
    assert well["screen"] == [[3000, 4000]] and well["radius"] == pytest.approx(0.1)


@pytest.mark.parametrize("changes, blank, painted", [
    ({}, (0.1, 0.5), (0.9, 0.5)),
    ({"mesh": {"file": str(DATA / "annulus-triangles.msh")},
      "boundaries": {"inner": {"temperature": 1}, "outer": {"temperature": 0}}}, (-1.5, 0.1), (1.5, 0.1))])
def test_values_that_are_not_finite_are_gaps(tmp_path, changes, blank, painted):
    output = solve(tmp_path, {"root": case(**changes, output={"expressions": {"root": "sqrt(x - 0.5)"}})})
    drawing = drawings(expressions, output)["field-root"]
    assert are_painted(drawing, drawing.figure.axes[0], [blank, painted]) == [False, True]
    assert "not finite" in drawing.caption


@pytest.mark.parametrize("name, column", [("velocity", 1), ("tracer", ...)])
def test_a_primary_field_that_is_not_finite_is_refused(tmp_path, name, column):
    output = solve(tmp_path, {"solid": case(
        mesh={"size": [1, 1, 1], "cells": 2}, output={}, fields={"tracer": {"diffusivity": 1}},
        boundaries={"left": {"temperature": 1, "tracer": 1}, "right": {"temperature": 0}})})
    mesh = meshio.read(output / "run-1-fields.vtu")
    mesh.point_data[name] = mesh.point_data[name].copy()
    mesh.point_data[name][3, column] = np.nan
    mesh.write(output / "run-1-fields.vtu")
    study, reader = study_in(output), Reader()
    assert reader.fields(study, study.runs[0]) is None and "damaged" in reader.missing[0]
