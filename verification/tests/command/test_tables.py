"""Fields from CSV files, as people save them."""
import math
import random

import pytest

CASE = """\
mesh: {cells: 4}
tables: {k: {file: "table é.csv"}}
model: {diffusivity: k}
boundaries: {bottom: {temperature: 1}, top: {temperature: 0}}
discretization: {degree: 6}
solve: {stability: false}
"""
PLAIN = "z,k\n0,1.5\n1,3\n"


def solve(lapwood, table, *settings, status=0):
    (lapwood.folder / "table é.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
    done = lapwood.solve("", *(f"--set={setting}" for setting in settings), base=CASE, status=status)
    return done.stderr if status else lapwood.results()["runs"][0]["quantities"]


@pytest.mark.parametrize(
    "table",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.replace("\n", "\r\n"),
        "Bohrung Süd, 2024\n\nZ (m);K\n;\n0;1,5\n\n1;3\n".encode("latin-1"),
        'sep=;\nz;k\n0;"1,5"\n1;3\n',
        '"z","k"\n"1","3d0"\n"−0","15e-1"\n',
        "z\tk\nm\tW/m/K\n0\t1.5\t\n01\t3",
        "# z k\n  0   1.5\n  1   3\n",
        "Depth [m],k\n0,3\n# a remark\n1,1.5\n",
        'z,k\n0,"1,5"\n1,3\n',
    ],
    ids=range(11),
)
def test_every_way_to_save_a_table_gives_the_same(lapwood, table):
    assert solve(lapwood, table)["nusselt.top"] == pytest.approx(1.5 / math.log(2), rel=1e-10)


@pytest.mark.parametrize(
    "table, said",
    [
        ("z,k\n0,1,5\n1,3\n", [".csv:2:5", "semicolons"]),
        ("z;k\n0;1.500\n1;3,5\n", [".csv:3:3", "thousands"]),
        ('z,k\n0,"1,500"\n1,3\n', [".csv:2:3", "thousands"]),
        ("z,k\n0,1\n0.5,n/a\n1,3\n", [".csv:3:5", "'n/a'"]),
        ("z,k\n0,1\n0.5,\n1,3\n", [".csv:3:", "empty"]),
        ("z,k\n0,1\n0,2\n1,3\n", [".csv:3:1", "line 2"]),
        ("x,z,k\n0,0,1\n1,1,3\n", ["do not fill"]),
        ("0,1\n1,3\n", ["no header"]),
        ("z,a,b\n0,1,1\n1,3,3\n", ["'column'", "a, b"]),
        ("depth,k\n1500,1\n1501,3\n", ["'top'"]),
        ("z,k\n0,-999.25\n1,3\n", ["not positive"]),
    ],
)
def test_what_is_unclear_is_refused_with_its_place(lapwood, table, said):
    message = solve(lapwood, table, status=2)
    assert all(part in message for part in said), message


def test_layers_and_cells_keep_their_values(lapwood):
    series = 1 / (0.25 / 2 + 0.75 / 6)
    assert solve(lapwood, "depth,k\n10,2\n10.25,6\n", "tables.k.interpolation=step", "tables.k.top=10")[
        "nusselt.top"
    ] == pytest.approx(series)
    found = solve(
        lapwood, "PERM\n2 2\n6 6\n6 6\n6 6\n/\n", "tables.k.cells=[2, 4]", "output.probes.p=[0, 0.75]"
    )
    assert (found["nusselt.top"], found["probe.p.temperature"]) == pytest.approx((series, 0.5))
    columns = "x,z,k\n0.75,0.25,5\n0.25,0.25,1\n0.25,0.75,1\n0.75,0.75,5\n"
    assert solve(lapwood, columns)["nusselt.top"] == pytest.approx(3)


def test_convection_in_a_rough_field_balances_heat(lapwood):
    """A contrast of a million between neighbouring cells, as in SPE10."""
    chance = random.Random(1)
    table = "\n".join(",".join(f"{10 ** chance.uniform(-3, 3):.4g}" for _ in range(16)) for _ in range(8))
    found = solve(
        lapwood,
        table,
        "tables.k.cells=[16, 8]",
        "mesh={size: [2, 1], cells: [32, 16]}",
        "model={rayleigh: 100, resistivity: 1/k}",
        "discretization={formulation: pressure}",
        "boundaries={left: {temperature: 1}, right: {temperature: 0}}",
    )
    assert lapwood.results()["backend"] == "eigen"
    assert found["nusselt.left"] > 1 and abs(found["heat_imbalance"]) < 1e-8
