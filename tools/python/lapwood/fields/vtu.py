"""Reads a VTU file, or the pieces that several ranks wrote."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from .types import Array, Indices, components_of


@dataclass(frozen=True, eq=False)
class NodalMesh:
    """`cells` has the nodes of the simplices under True, and those of the other cells under False."""

    points: Array
    cells: dict[bool, Indices]
    values: dict[str, Array]


def piece_names(index: str) -> list[str]:
    """Returns the files that the text of a PVTU file lists."""
    return [piece.attrib["Source"] for piece in ElementTree.fromstring(index).iter("Piece")]


def ranks_of(numbers: Array) -> Indices:
    """Returns each number's place among the distinct numbers, ignoring differences of round-off."""
    order = np.argsort(numbers)
    is_new = np.diff(numbers[order]) > 1e-12 * np.abs(numbers).max()
    ranks = np.zeros(len(numbers), dtype=np.int64)
    ranks[order[1:]] = np.cumsum(is_new)
    return ranks


def read_pieces(files: Sequence[Path], dimension: int, scalars: Sequence[str] = ()) -> NodalMesh:
    """Reads the pieces as one mesh, in which a shared node comes once for each piece.

    The flow and the scalars that are named must be finite.
    """
    # Importing meshio takes longer than solving a small case.
    import meshio
    pieces = [meshio.vtu.read(str(file)) for file in files]
    blocks: dict[bool, list[Indices]] = {}
    first_node = 0
    for piece in pieces:
        for block in piece.cells:
            is_simplex = any(word in block.type.lower() for word in ("triangle", "tetra"))
            blocks.setdefault(is_simplex, []).append(block.data.astype(np.int64) + first_node)
        first_node += len(piece.points)
    values = {name: np.concatenate([piece.point_data[name] for piece in pieces])
              for name in pieces[0].point_data if not name.startswith("si.")}
    for name in [name for name, array in values.items() if array.ndim > 1]:
        values.update(zip(components_of(name, dimension), values.pop(name).T))
    points = np.concatenate([piece.points[:, :dimension] for piece in pieces])
    # A derived field may be 0/0 in places.
    state = [values[name] for name in (*scalars, "pressure", *components_of("velocity", dimension))
             if name in values]
    if not all(np.isfinite(array).all() for array in (points, *state)):
        raise ValueError("a field is not finite")
    return NodalMesh(points, {kind: np.concatenate(blocks[kind]) for kind in sorted(blocks)}, values)


def welded(mesh: NodalMesh) -> NodalMesh:
    """Returns the mesh with each node once, and in an order that does not depend on the ranks."""
    # The two sides of a slit have the same place, and only their fields tell them apart.
    state = [mesh.values[name] for name in ("temperature", "concentration", "pressure")
             if name in mesh.values]
    keys = np.column_stack([ranks_of(column) for column in (*mesh.points.T, *state)])
    _, kept, renumbered = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    cells = {kind: renumbered.ravel()[nodes] for kind, nodes in mesh.cells.items()}
    return NodalMesh(mesh.points[kept], {kind: nodes[np.lexsort(nodes.T)] for kind, nodes in cells.items()},
                     {name: values[kept] for name, values in mesh.values.items()})
