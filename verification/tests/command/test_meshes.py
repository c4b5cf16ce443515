"""Gmsh files in every form that Gmsh writes, and in some that it should not."""
import itertools
import math
import random
import re
import subprocess

import meshio
import numpy as np
import pytest
from conftest import DATA

ARCHES = "model: {rayleigh: 5}\nboundaries: {arch: {temperature: 1}, others: {temperature: 0}}\n"
SLAB = "model: {rayleigh: 5}\nboundaries: {left: {temperature: 1}, right: {temperature: 0}}\n"
SQUARE_NODES = ["1 0 0 0", "2 1 0 0", "3 1 1 0", "4 0 1 0", "5 0.4 0.55 0"]
SQUARE_WALLS = ["1 1 2 1 1 4 1", "2 1 2 2 2 2 3"]
SQUARE_CELLS = ["3 2 2 9 1 1 2 5", "4 2 2 9 1 2 3 5", "5 2 2 9 1 3 4 5", "6 2 2 9 1 4 1 5"]
CONDUCTION = "boundaries: {HOT: {temperature: 1}, 2: {temperature: 0}}\n"


def gmsh(lapwood, source, *options):
    file = lapwood.folder / "made.msh"
    subprocess.run(["gmsh", DATA / source, "-v", "1", "-o", file, *options], check=True)
    return file


def square(lapwood, nodes=SQUARE_NODES, elements=SQUARE_WALLS + SQUARE_CELLS, more=""):
    file = lapwood.folder / "square.msh"
    sections = {
        "MeshFormat": ["2.2 0 8"],
        "PhysicalNames": ["1", '1 1 "Hot"'],
        "Nodes": [str(len(nodes)), *nodes],
        "Elements": [str(len(elements)), *elements],
    }
    file.write_text(
        more.join("\n".join([f"${name}", *lines, f"$End{name}\n"]) for name, lines in sections.items())
    )
    return file


def on(file, case):
    return f"mesh: {{file: {file}}}\nsolve: {{stability: false}}\n" + case


@pytest.mark.parametrize(
    "options", ["-format msh22", "-format msh22 -bin", "-format msh41 -bin", "-save_parametric", "-save_all"]
)
def test_every_format_gives_the_same_answer(lapwood, options):
    wanted = lapwood.quantities(base=on(gmsh(lapwood, "arches.geo", "-2"), ARCHES))
    found = lapwood.quantities(base=on(gmsh(lapwood, "arches.geo", "-2", *options.split()), ARCHES))
    assert found == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize(
    "shape",
    [
        "-2",
        "-2 -setnumber bricks 0 -string Mesh.RecombineAll=1;",
        "-3 -setnumber solid 1",
        "-3 -setnumber solid 1 -setnumber bricks 1",
    ],
)
@pytest.mark.parametrize(
    "order", ["Mesh.ElementOrder=2;", "Mesh.ElementOrder=2;Mesh.SecondOrderIncomplete=1;"]
)
def test_second_order_nodes_are_in_their_places(lapwood, shape, order):
    wanted = lapwood.quantities(base=on(gmsh(lapwood, "slab.geo", *shape.split()), SLAB))
    (lapwood.folder / "order.geo").write_text(order + "\n")
    found = lapwood.quantities(
        base=on(gmsh(lapwood, "slab.geo", lapwood.folder / "order.geo", *shape.split()), SLAB)
    )
    assert found == pytest.approx(wanted, abs=1e-8)


@pytest.mark.parametrize(
    "change",
    [
        {"elements": SQUARE_WALLS + ["3 2 2 9 1 2 1 5", "4 2 2 9 1 3 2 5"] + SQUARE_CELLS[2:]},
        {"nodes": ["70 5 5 0"] + SQUARE_NODES[::-1]},
        {
            "nodes": SQUARE_NODES[:4] + ["900 0.4 0.55 0"],
            "elements": SQUARE_WALLS + [cell[:-1] + "900" for cell in SQUARE_CELLS],
        },
        {"nodes": [re.sub(r"(\S+) 0$", r"7 \1", node) for node in SQUARE_NODES]},
        {"elements": SQUARE_WALLS + SQUARE_CELLS + ["7 2 2 8 1 1 2 5", "8 15 2 3 1 1", "9 1 2 5 3 1 5"]},
        {"more": "$Comments\n$Nodes are below\n$EndComments\n"},
    ],
    ids=["clockwise", "unused-node", "gaps", "x-z-plane", "repeats-points-and-inner-lines", "extra-sections"],
)
def test_untidy_files_just_work(lapwood, change):
    found = lapwood.quantities(base=on(square(lapwood, **change), CONDUCTION))
    assert (found["heat_flow.Hot"], found["heat_flow.2"], found["dofs.temperature"]) == pytest.approx(
        (1, -1, 13)
    )


@pytest.mark.parametrize(
    "change, said",
    [
        ({"nodes": SQUARE_NODES[:4] + ["5 1.3 0.5 0"]}, ["square.msh:21:", "element 4", "inverted"]),
        ({"nodes": SQUARE_NODES[:4] + ["5 1 0.5 0"]}, ["square.msh:21:", "element 4", "flat"]),
        ({"elements": SQUARE_WALLS + ["3 3 2 9 1 1 2 4 3"]}, ["square.msh:20:", "element 3", "inverted"]),
        ({"elements": SQUARE_WALLS + ["3 21 2 9 1 1 2 3 4 5"]}, ["square.msh:20:", "type 21", "order"]),
        ({"elements": SQUARE_WALLS + ["3 2 2 9 1 1 2 77"]}, ["square.msh:20:", "node 77"]),
        ({"elements": SQUARE_WALLS + SQUARE_CELLS[::2]}, ["not connected"]),
        ({"elements": SQUARE_WALLS}, ["no cells", "Physical Surface"]),
        ({"nodes": SQUARE_NODES[:4] + ["5 0,4 0,55 0"]}, ["square.msh:14:3", "'0,4'"]),
        ({"nodes": SQUARE_NODES[:4] + ["5 0.4 0.55 1"]}, ["plane"]),
    ],
)
def test_a_broken_mesh_is_refused_and_located(lapwood, change, said):
    message = lapwood.solve(base=on(square(lapwood, **change), CONDUCTION), status=2).stderr
    assert all(part in message for part in said + ["remedy"]), message


@pytest.mark.parametrize(
    "options", ["-format msh22", "-format msh22 -bin", "-format msh41", "-format msh41 -bin"]
)
def test_a_file_cut_off_anywhere_is_refused(lapwood, options):
    file = gmsh(lapwood, "arches.geo", "-2", *options.split())
    whole = file.read_bytes()
    for length in range(30, len(whole) - 1, 37):
        file.write_bytes(whole[:length])
        message = lapwood.solve(base=on(file, ARCHES), status=2).stderr
        assert "made.msh" in message and "cut off" in message, length


def test_a_wall_or_region_that_the_mesh_lacks_gives_those_that_it_has(lapwood):
    message = lapwood.solve(
        "regions: {north: {resistivity: 2}}", base=on(DATA / "arches.msh", SLAB), status=2
    ).stderr
    assert "arch, others" in message and "west, east" in message


def test_unnamed_walls_are_selected_by_an_expression(lapwood):
    case = "boundaries: {floor: {where: z < 1e-6, temperature: 1}, roof: {where: z == 1, temperature: 0}}"
    found = lapwood.quantities(base=on(square(lapwood, elements=SQUARE_CELLS), case))
    assert (found["heat_flow.floor"], found["heat_flow.unnamed"]) == pytest.approx((1, 0))
    assert (
        "no side"
        in lapwood.solve(
            "", "--set", "boundaries.roof.where=z > 2", base=on(square(lapwood), case), status=2
        ).stderr
    )


def test_a_line_inside_the_domain_can_be_heated_but_is_no_wall_for_the_flow(lapwood):
    file = square(lapwood, elements=SQUARE_WALLS + SQUARE_CELLS + ["9 1 2 5 3 1 5"])
    case = "boundaries: {2: {temperature: 0}, 5: {heat_flux: 2}}"
    assert lapwood.quantities(base=on(file, case))["heat_flow.2"] == pytest.approx(-2 * math.hypot(0.4, 0.55))
    assert (
        "inside" in lapwood.solve("", "--set", "boundaries.5.inflow=1", base=on(file, case), status=2).stderr
    )


@pytest.mark.parametrize("formulation", ["taylor-hood", "pressure"])
def test_net_inflow_into_a_closed_mesh_is_refused(lapwood, formulation):
    case = on(DATA / "slab-triangles.msh", SLAB) + f"discretization: {{formulation: {formulation}}}"
    assert (
        "net inflow of 1 "
        in lapwood.solve("", "--set", "boundaries.top.inflow=1", base=case, status=2).stderr
    )


def test_a_turned_square_with_turned_gravity_is_the_box(lapwood):
    method = "discretization: {formulation: taylor-hood}\n"
    wanted = lapwood.quantities(
        method, base="mesh: {cells: 4}\nsolve: {stability: false}\n" + SLAB.replace("5", "50")
    )
    nodes = [
        f"{i} {0.8 * x - 0.6 * z} {0.6 * x + 0.8 * z} 0"
        for i, (x, z) in enumerate([(0, 0), (1, 0), (1, 1), (0, 1)], 1)
    ]
    file = square(lapwood, nodes, SQUARE_WALLS + ["3 3 2 9 1 1 2 3 4"])
    found = lapwood.quantities(
        method + "model: {rayleigh: 50, gravity: [0.6, -0.8]}", "--set", "mesh.refine=2",
        base=on(file, CONDUCTION)
    )
    assert (found["nusselt.Hot"], found["max_speed"]) == pytest.approx(
        (wanted["nusselt.left"], wanted["max_speed"]), rel=1e-9
    )


@pytest.mark.parametrize("mesh", ["slab-triangles.msh", "slab-hexahedra.msh", "slab-tetrahedra.msh"])
def test_a_fluid_rests_exactly_with_pressure_and_taylor_hood_points_there(lapwood, mesh):
    walls = ", ".join(f"{wall}: {{temperature: z}}" for wall in ("left", "right", "top", "bottom"))
    case = on(DATA / mesh, f"model: {{rayleigh: 100}}\nboundaries: {{{walls}}}\n")
    assert lapwood.quantities("discretization: {formulation: pressure}", base=case)["max_speed"] < 1e-9
    assert lapwood.results()["warnings"] == []
    if "hexahedra" not in mesh:
        named = lapwood.solve("discretization: {formulation: taylor-hood}", base=case)
        assert "formulation: pressure" in named.stderr
        assert lapwood.quantities(base=case)["max_speed"] < 1e-9


@pytest.mark.parametrize("degree", [1, 2, 4])
def test_fields_on_mixed_cells_are_read_back(lapwood, degree):
    case = "manufactured: {velocity: [1, 0], pressure: z, temperature: x}\n"
    case += f"discretization: {{formulation: pressure, degree: {degree}}}"
    lapwood.solve(base=on(gmsh(lapwood, "slab.geo", "-2") if degree == 1 else DATA / "arches.msh", case))
    fields = meshio.read(lapwood.output / "run-1-fields.vtu")
    assert np.allclose(fields.point_data["temperature"], fields.points[:, 0], atol=1e-9)
    assert np.allclose(fields.point_data["velocity"], [1, 0, 0], atol=1e-8)


def test_the_resolved_case_finds_its_files_from_the_output_folder(lapwood):
    wanted = lapwood.quantities(base=on(square(lapwood).name, CONDUCTION))
    assert lapwood("run", lapwood.output / "resolved-case.yaml", "--output", lapwood.output).returncode == 0
    assert lapwood.results()["runs"][0]["quantities"] == wanted


@pytest.mark.parametrize("refine, solve, backend", [(1, "{stability: false}", "eigen"),
                                                    (2, "{stability: false}", "multigrid"),
                                                    (2, "{kind: transient, dt: 0.01, steps: 1}", "eigen")])
def test_auto_takes_multigrid_for_a_few_solves_on_a_large_mesh(lapwood, refine, solve, backend):
    lapwood.solve(base=f"mesh: {{file: {DATA}/annulus-triangles.msh, refine: {refine}}}\nsolve: {solve}\n"
                       "boundaries: {inner: {temperature: 1}, outer: {temperature: 0}}\n")
    assert lapwood.results()["runs"][0]["backend"] == backend


# Gmsh joins the tetrahedra of the upper half to the hexahedra and prisms of the lower one by pyramids.
MIXED = """\
Point(1) = {0, 0, 0, 0.3}; Point(2) = {1, 0, 0, 0.3}; Point(3) = {1, 1, 0, 0.3}; Point(4) = {0, 1, 0, 0.3};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
Mesh.RecombinationAlgorithm = 0; Recombine Surface{1};
a[] = Extrude {0, 0, 0.5} {Surface{1}; Layers{2}; Recombine;};
b[] = Extrude {0, 0, 0.5} {Surface{a[0]};};
Physical Surface("front") = {a[2], b[2]}; Physical Surface("back") = {a[4], b[4]};
Physical Volume("lower") = {a[1]}; Physical Volume("upper") = {b[1]};
"""
ACROSS = "boundaries: {front: {temperature: 1}, back: {temperature: 0}}\n"


def solid(lapwood, geometry, *options):
    (lapwood.folder / "solid.geo").write_text(geometry)
    return gmsh(lapwood, lapwood.folder / "solid.geo", "-3", *options)


@pytest.mark.parametrize("options", ["-format msh22", "-bin", "-order 2"])
def test_mixed_cells_keep_their_walls_and_regions(lapwood, options):
    file = solid(lapwood, MIXED, *options.split())
    kinds = {re.sub(r"\d", "", block.type) for block in meshio.read(file).cells}
    assert kinds >= {"tetra", "pyramid", "wedge", "hexahedron"}
    found = lapwood.quantities(base=on(file, ACROSS + "regions: {upper: {diffusivity: 3}}\n"))
    assert found["heat_flow.front"] == pytest.approx(2, rel=1e-9)
    assert "not joined" not in str(lapwood.results())


def periodic_prisms(lapwood, n=4):
    """A cube whose nodes are numbered at random, so that opposite faces do not split alike by luck."""
    places = list(itertools.product(range(n + 1), repeat=3))
    tags = dict(zip(places, random.Random(1).sample(range(1, len(places) + 1), len(places))))
    elements = []
    for i, j, k in itertools.product(range(n), repeat=3):
        for corner in (i + 1, j), (i, j + 1):
            elements.append((6, 9, [(*at, z) for z in (k, k + 1) for at in [(i, j), corner, (i + 1, j + 1)]]))
        if j < 2:
            y = j * n
            elements.append((3, j + 1, [(i, y, k), (i + 1, y, k), (i + 1, y, k + 1), (i, y, k + 1)]))
    file = square(lapwood, [f"{tag} {x / n} {y / n} {z / n}" for (x, y, z), tag in tags.items()],
                  [f"{number} {kind} 2 {group} {group} " + " ".join(str(tags[at]) for at in corners)
                   for number, (kind, group, corners) in enumerate(elements, 1)])
    pairs = [f"{tags[n, y, z]} {tags[x, y, z]}" for x, y, z in places if x == 0]
    section = ["$Periodic", "1", "2 4 3", str(len(pairs)), *pairs, "$EndPeriodic\n"]
    file.write_text(file.read_text() + "\n".join(section))
    return file


def test_prisms_keep_their_periodic_sides(lapwood):
    case = on(periodic_prisms(lapwood), """\
boundaries: {1: {temperature: sin(2*pi*x)}, 2: {temperature: 0}}
discretization: {degree: 4, formulation: pressure}
output: {probes: {p: [0.1, 0.2, 0.5]}}
""")
    found = lapwood.quantities("", "--set=mesh.periodic=true", base=case)
    exact = math.sin(0.2 * math.pi) * math.sinh(1.6 * math.pi) / math.sinh(2 * math.pi)
    assert found["probe.p.temperature"] == pytest.approx(exact, rel=1e-2)
    assert "stays a wall" not in str(lapwood.results())


def test_prisms_of_second_order_are_curved(lapwood):
    ring = """SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.5;
        Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};
        BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
        Extrude {0, 0, 0.5} {Surface{3}; Layers{1}; Recombine;}
        Physical Surface("front") = Surface In BoundingBox{-1.1, -1.1, -1, 1.1, 1.1, 1};
        Physical Volume("rock") = {1};
    """
    case = "boundaries: {front: {temperature: 1}}\noutput: {integrals: {volume: 1}}\n"
    found = lapwood.quantities(base=on(solid(lapwood, ring, "-order", "2"), case))
    assert found["integral.volume"] == pytest.approx(1.5 * math.pi, rel=1e-4)
    file = solid(lapwood, ring + "Mesh.SecondOrderIncomplete = 1;\n", "-order", "2")
    assert "SecondOrderIncomplete = 0" in lapwood.solve(base=on(file, case), status=2).stderr
