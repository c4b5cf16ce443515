"""Divides curved cells of any degree into simplices, so small that the fields are linear in each."""

import itertools
from collections.abc import Sequence

import numpy as np

from .elements import Shape
from .simplices import Simplices
from .types import Array, Indices


def _small_cells(shape: Shape, parts: int) -> Indices:
    """Returns the small cells' corners as indices of `shape.nodes(parts)`. Cubes stay whole, x fastest."""
    dimension = shape.dimension
    origins = np.array(list(itertools.product(range(parts), repeat=dimension)))
    if shape == Shape(3, False):
        offsets = np.array([list(itertools.product(range(2), repeat=3))])[..., ::-1]
    else:
        # Kuhn's simplices are the paths along a cube's edges from its first corner to its last.
        steps = np.eye(dimension, dtype=np.int64)
        offsets = np.cumsum([[0 * steps[0], *path] for path in itertools.permutations(steps)], axis=1)
    corners = (origins[:, None, None] + offsets).reshape(-1, *offsets.shape[1:])
    if shape.is_simplex:
        # The simplices with x >= y >= z fill one large simplex, and a shear makes it the unit simplex.
        corners = -np.diff(corners, axis=2, append=0)
        corners = corners[(corners >= 0).all(axis=(1, 2))]
    nodes = shape.nodes(parts)
    place = np.zeros((parts + 1,) * dimension, dtype=np.int64)
    place[tuple(nodes.T)] = np.arange(len(nodes))
    return np.asarray(place[tuple(np.moveaxis(corners, 2, 0))])


def _tetrahedra(hexahedra: Indices) -> Indices:
    """Splits hexahedra. Each face is cut from its lowest-numbered corner, so neighbours cut it alike."""
    apex = hexahedra.argmin(axis=1)[:, None]
    tetrahedra = []
    for normal, first, second in ((1, 2, 4), (2, 4, 1), (4, 1, 2)):
        face = np.take_along_axis(hexahedra, apex ^ normal ^ np.array([0, first, first | second, second]), 1)
        face = np.take_along_axis(face, (face.argmin(axis=1)[:, None] + np.arange(4)) % 4, 1)
        tetrahedra += [np.column_stack([hexahedra.min(axis=1), face[:, half]])
                       for half in ([0, 1, 2], [0, 2, 3])]
    return np.concatenate(tetrahedra)


def subdivided(nodal: Array, cells: dict[Shape, Indices], degree: int, parts: int,
               jumping: Sequence[int] = ()) -> Simplices:
    """Divides each edge into `parts`. `nodal` has a row of coordinates and fields for each node.

    The columns `jumping` keep within the range of a cell's nodes, since a polynomial would overshoot.
    """
    # A new point is a whole-numbered blend of its cell's corners. The same blend of the corners' tags is a
    # key that neighbours agree on exactly, as they would not on the coordinates.
    tags = np.random.default_rng(0).integers(2**64, size=len(nodal), dtype=np.uint64)
    keys, rows, small_cells = [], [], {}
    count = 0
    for shape, nodes in cells.items():
        points = shape.nodes(parts) / parts
        blends = np.rint(shape.basis(1, points) * parts**shape.dimension).astype(np.uint64)
        keys.append((tags[nodes[:, :blends.shape[1]]] @ blends.T).ravel())
        values = shape.basis(degree, points) @ nodal[nodes]
        for column in jumping:
            low, high = (end(nodal[nodes, column], axis=1)[:, None] for end in (np.min, np.max))
            values[..., column] = np.clip(values[..., column], low, high)
        rows.append(values.reshape(-1, nodal.shape[1]))
        small_cells[shape] = np.concatenate(
            np.add.outer(count + len(points) * np.arange(len(nodes)), _small_cells(shape, parts)))
        count += len(points) * len(nodes)
    _, kept, renumbered = np.unique(np.concatenate(keys), return_index=True, return_inverse=True)
    simplices = [_tetrahedra(renumbered[corners]) if shape == Shape(3, False) else renumbered[corners]
                 for shape, corners in small_cells.items()]
    return Simplices(np.concatenate(rows)[kept], np.concatenate(simplices))
