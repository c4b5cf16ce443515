#!/usr/bin/env python3
"""Times 'lapwood validate' on Gmsh meshes and CSV grids of growing size. Reading should grow linearly."""
import argparse
import subprocess
import tempfile
import time
from pathlib import Path

WALLS = "boundaries: {all: {where: 1, temperature: x}}\n"


def mesh_text(side: int) -> str:
    nodes = [
        f"{1 + i + (side + 1) * j} {i / side} {j / side} 0" for j in range(side + 1) for i in range(side + 1)
    ]
    corners = (1 + i + (side + 1) * j for j in range(side) for i in range(side))
    cells = [f"{a} 3 2 1 1 {a} {a + 1} {a + side + 2} {a + side + 1}" for a in corners]
    return "\n".join(
        [
            "$MeshFormat",
            "2.2 0 8",
            "$EndMeshFormat",
            "$Nodes",
            str(len(nodes)),
            *nodes,
            "$EndNodes",
            "$Elements",
            str(len(cells)),
            *cells,
            "$EndElements",
            "",
        ]
    )


def table_text(side: int) -> str:
    rows = (
        f"{(i + 0.5) / side},{(j + 0.5) / side},{1 + (i * j) % 7}" for j in range(side) for i in range(side)
    )
    return "\r\n".join(["x,z,k", *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--counts", default="10000,100000,1000000", help="of cells and of rows")
    parser.add_argument("--build", type=Path, default=Path(__file__).resolve().parents[1] / "build")
    options = parser.parse_args()
    readers = {
        "mesh": (mesh_text, "mesh: {file: data}\n"),
        "table": (
            table_text,
            "mesh: {cells: 2}\ntables: {k: {file: data, interpolation: linear}}\nmodel: {diffusivity: k}\n",
        ),
    }
    print(f"{'':6}{'count':>9}{'seconds':>9}{'microseconds each':>19}")
    with tempfile.TemporaryDirectory() as folder:
        for name, (text_of, case) in readers.items():
            Path(folder, "case.yaml").write_text(case + WALLS)
            for count in map(int, options.counts.split(",")):
                Path(folder, "data").write_text(text_of(round(count**0.5)))
                start = time.perf_counter()
                subprocess.run(
                    [options.build / "bin/lapwood", "validate", Path(folder, "case.yaml")],
                    check=True,
                    stdout=subprocess.DEVNULL,
                )
                seconds = time.perf_counter() - start
                print(f"{name:6}{count:9}{seconds:9.2f}{1e6 * seconds / count:19.1f}", flush=True)


if __name__ == "__main__":
    main()
