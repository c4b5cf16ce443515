import csv
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

POLYNOMIAL = """\
mesh: {size: [2, 1], cells: [3, 2], grading: 1}
parameters: {k: 2}
manufactured: {velocity: [z, x], pressure: x - 1, temperature: (x/2)^k + z^k}
discretization: {degree: k, quadrature: k + 2}
solve: {kind: picard}
"""


def table(path):
    with open(path) as file:
        return list(csv.DictReader(file))


def column(rows, name):
    return np.array([float(row[name] or "nan") for row in rows])


@pytest.mark.parametrize("degree", [2, 3, 8])
def test_fields_keep_their_degree(lapwood, degree):
    lapwood.solve("", "--set", f"parameters.k={degree}", base=POLYNOMIAL)
    mesh = meshio.read(lapwood.output / "run-1-fields.vtu")
    x, z, _ = mesh.points.T
    assert mesh.point_data["temperature"] == pytest.approx((x / 2)**degree + z**degree, abs=1e-8)
    assert mesh.point_data["pressure"] == pytest.approx(x - 1, abs=1e-8)
    assert mesh.point_data["velocity"] == pytest.approx(np.stack([z, x, 0 * x], axis=1), abs=1e-8)

    # VTK's order: the corners, the four edges, then the inside, all evenly spaced.
    inner = range(1, degree)
    lattice = [(0, 0), (degree, 0), (degree, degree), (0, degree)]
    lattice += [(i, 0) for i in inner] + [(degree, j) for j in inner]
    lattice += [(i, degree) for i in inner] + [(0, j) for j in inner]
    lattice += [(i, j) for j in inner for i in inner]
    (cells,) = mesh.cells
    assert len(cells.data) == 6
    for nodes in mesh.points[cells.data][:, :, :2]:
        assert nodes == pytest.approx(nodes[0] + (nodes[2] - nodes[0]) * np.array(lattice) / degree)


def test_a_time_run_writes_its_series_and_collection(lapwood):
    lapwood.solve("solve: {kind: transient, dt: 0.01, steps: 5}\noutput: {fields: every 2 steps}")
    entries = ElementTree.parse(lapwood.output / "run-1-collection.pvd").findall(".//DataSet")
    assert [float(entry.get("timestep")) for entry in entries] == pytest.approx([0, 0.02, 0.04, 0.05])
    assert all(len(meshio.read(lapwood.output / entry.get("file")).points) == 81 for entry in entries)
    series = table(lapwood.output / "run-1-series.csv")
    assert len(series) == 6
    for name, value in lapwood.results()["runs"][0]["quantities"].items():
        if name != "steps" and not name.startswith("dofs."):
            assert float(series[-1][name]) == pytest.approx(value)


@pytest.mark.parametrize("solve", ["{}", "{kind: transient, dt: 0.01, steps: 5}"])
def test_the_timings_add_up_to_the_run(lapwood, solve):
    lapwood.solve(f"solve: {solve}\n")
    timings = lapwood.results()["runs"][0]["timings"]
    total = timings.pop("seconds.total")
    parts = [value for name, value in timings.items() if name.startswith("seconds.")]
    assert min(parts) > 0
    assert sum(parts) == pytest.approx(total)


def test_wall_and_line_profiles_match_the_exact_solution(lapwood):
    lapwood.solve("output: {lines: {../up: {from: [1, 0], to: [1, 1], points: 5}}}", base=POLYNOMIAL)
    line = table(lapwood.output / "run-1-line-___up.csv")
    assert column(line, "temperature") == pytest.approx(0.25 + np.linspace(0, 1, 5)**2)
    assert column(line, "exact_u") == pytest.approx(column(line, "u"), abs=1e-9)
    lapwood.solve("", "--set", "manufactured.temperature=x*z", base=POLYNOMIAL)
    wall = table(lapwood.output / "run-1-wall-right.csv")
    assert column(wall, "nusselt") == pytest.approx(column(wall, "z"), abs=1e-8)


def test_a_branch_goes_to_csv_with_its_stability(lapwood):
    lapwood.solve("", "--set", "boundaries={bottom: {temperature: 1}, top: {temperature: 0}}",
                  "--set", "solve={kind: continuation, to: 50}", "--set", "discretization.degree=4")
    branch = table(lapwood.output / "run-1-branch.csv")
    regular = [row for row in branch if row["point"] == "regular"]
    assert [row["point"] for row in branch if row not in regular] == ["pitchfork"]
    assert list(column(regular, "stable")) == list(column(regular, "model.rayleigh") < 4 * np.pi**2)
    assert float(branch[-1]["model.rayleigh"]) == 50


def test_results_record_the_run_and_the_resolved_case_repeats_it(lapwood):
    lapwood.solve("study: {sweep: {model.rayleigh: [10, 20]}}", "--set", "model.diffusivity=1 + z")
    first = lapwood.results()
    assert (first["format"], first["backend"], first["ranks"]) == (1, "tensor", 1)
    assert first["version"] in lapwood("--version").stdout
    assert [run["settings"] for run in first["runs"]] == [{"model.rayleigh": 10}, {"model.rayleigh": 20}]
    assert column(table(lapwood.output / "runs.csv"), "nusselt.left")[1] == \
        first["runs"][1]["quantities"]["nusselt.left"]
    assert lapwood("run", lapwood.output / "resolved-case.yaml", "--output", lapwood.output).returncode == 0
    assert lapwood.results()["runs"][1]["quantities"] == first["runs"][1]["quantities"]
