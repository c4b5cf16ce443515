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
        "x,y,depth,k\n500000,4000000,0,3\n500000,4000000,1,1.5\n",
        "z (m)  k (W/m K)\n0 1.5\n1 3\n",
        "depth_m,k\n0,3\n1,1.5\n",
        "z,k\n0,1.5\n0.5,-999.25\n1,3\n",
    ],
    ids=range(15),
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
        ("z,k\n0,-5\n1,3\n", ["not positive"]),
        ("z,k\n0,1\n0.5,-9999\n1,3\n", [".csv:3:", "missing: -9999"]),
        ("z,k\n0,-999.25\n1,-999.25\n", ["every value"]),
        ("x,z,k\n0,0,1\n0,1,1\n1,0,-999.25\n1,1,1\n", [".csv:4:", "null"]),
        ("z k\n0 1\n0.5\n1 3\n", [".csv:3:", "1 cells"]),
        ("z,depth,k\n0,1,1\n1,0,3\n", [".csv:1:3", "coordinates"]),
        ("z,T,k\n0,10,1\n1,40,3\n", ["'z', 'T'", "coordinates"]),
        ("y,z,k\n0,0,1\n0,1,1\n1,0,1\n1,1,1\n", ["along y, z", "only x and z"]),
        ('z,k\n0,"1\n0.5,2\n1,"3"\n', [".csv:2:3", "quote"]),
        (b"PK\x03\x04\x14\0", ["spreadsheet", "CSV"]),
    ],
)
def test_what_is_unclear_is_refused_with_its_place(lapwood, table, said):
    message = solve(lapwood, table, status=2)
    assert all(part in message for part in said), message


@pytest.mark.parametrize(
    "table, settings",
    [
        ('z,k,note\n0,1.5,"two\n0.5,9,lines"\n1,3,"a ""b"", c"\n', []),
        ('z,k,note\n0,1.5,"sand; fine"\n1,3,"clay; hard"\n', []),
        ('z,k,note\n0,1.5,sand; 5" casing\n1,3,clay; 7" casing\n', []),
        ("z k note\n0 1.5\n1 3 shale\n", []),
        ("Depth (m),T (°C),k\n0,10,3\n1,40,1.5\n", []),
        ("z,T,k\nm,degC,W/mK\n0,10,1.5\n1,40,3\n", []),
        ("z,T,k\n0,10,1.5\n1,40,3\n", ["coordinates={z: z}"]),
        ("z,T\n0,1.5\n1,3\n", ["column=T"]),
        ("z,K,k\n0,7,1.5\n1,7,3\n", []),
        ("MD,TVD,x,k\n0,0,0,3\n1.3,1,0.8,1.5\n", ["coordinates.depth=tvd"]),
        ("z,k\n0,1.5\n0.2,\n0.4,NA\n0.6,-1\n1,3\n", ["missing=['', na, -1]"]),
    ],
    ids=range(11),
)
def test_the_column_that_is_meant_is_found(lapwood, table, settings):
    found = solve(lapwood, table, *(f"tables.k.{setting}" for setting in ["column=k", *settings]))
    assert found["nusselt.top"] == pytest.approx(1.5 / math.log(2), rel=1e-10)


@pytest.mark.parametrize("between", [" ", ","])
def test_a_row_that_lacks_a_cell_does_not_take_the_next(lapwood, between):
    table = "depth gr k rho\n0 40 2 7\n0.25 2 7\n1 50 2 7\n".replace(" ", between)
    assert ".csv:3:" in solve(lapwood, table, "tables.k.column=k", status=2)


def test_nulls_and_gaps_are_named(lapwood):
    solve(lapwood, "z,k\n0,1\n0.25,-999.25\n0.5,1\n1,1\n2,-999.25\n3,1\n")
    [warning] = lapwood.results()["runs"][0]["warnings"]
    assert all(part in warning for part in [".csv:3:", "null in 1 row", "from 0 to 0.5"]), warning
    solve(lapwood, "z,k\n" + "".join(f"{row / 40},1\n" for row in range(41) if not 10 < row < 20))
    [warning] = lapwood.results()["runs"][0]["warnings"]
    assert "gap in z from 0.25 to 0.5" in warning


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


@pytest.mark.parametrize("table, more", [
    ("T,k\n0,1\n1,3\n", ""), ("T,x,k\n0,0,1\n1,0,3\n0,1,1\n1,1,3\n", ", x: x")])
def test_a_table_may_be_one_of_the_temperature(lapwood, table, more):
    # The heat flow is the integral of the diffusivity over the temperature.
    found = solve(lapwood, table, f"tables.k.coordinates={{temperature: T{more}}}")
    assert found["nusselt.top"] == pytest.approx(2, rel=1e-6)


def test_a_table_may_be_one_of_a_declared_field(lapwood):
    found = solve(lapwood, "c,k\n0,1.5\n2,4.5\n", "fields.salt={}", "tables.k.coordinates.salt=c",
                  "boundaries.bottom.salt=0", "boundaries.top.salt=1")
    assert found["nusselt.top"] == pytest.approx(1.5 / math.log(2), rel=1e-8)


@pytest.mark.parametrize("settings, said", [
    ([], "coordinates: {temperature: T}"),
    (["tables.k.coordinates.concentration=T"], "the case has no concentration"),
    (["tables.k.coordinates.salt=T"], "unknown key 'salt'"),
    (["tables.k.coordinates.temperature=T", "parameters.temperature=1"], "has that name"),
    (["tables.k.coordinates.temperature=T", "initial.temperature=k"], "may not depend on the field")])
def test_a_table_of_a_field_is_refused_where_it_has_no_meaning(lapwood, settings, said):
    assert said in solve(lapwood, "T,k\n0,1\n1,3\n", *settings, status=2)


def test_a_column_called_t_in_capitals_is_not_silently_the_time(lapwood):
    solve(lapwood, "T,k\n0,1\n1,3\n", "model={heat_source: k}", "solve={kind: transient, dt: 0.1, steps: 1}")
    assert "'T' is taken for the time" in str(lapwood.results())
