"""Evaluates finite element fields anywhere in a box, with the cells' own polynomials."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .elements import line_basis
from .types import AXES, Array, Cut, Fields, Grid, Wireframe
from .vtu import NodalMesh, ranks_of
from .wireframes import grid_wireframe

POINTS_A_SLICE, POINTS_A_MIDLINE = 128, 400
# The spacing is a share of the side. Closer points show nothing, and spoil the stream function's eigenvalues.
LEAST_SPACING = 1e-4


@dataclass(frozen=True)
class Box:
    """A box holds nodal values in arrays whose last index runs along x."""

    nodes: dict[str, Array]
    degree: int
    values: dict[str, Array]
    # These fields are taken as linear between nodes, since a polynomial would overshoot.
    jumping: tuple[str, ...] = ()

    def sample(self, name: str, at: dict[str, Array]) -> Array:
        """Returns the field on the grid `at`, without the axes that have one point."""
        degree = 1 if name in self.jumping else self.degree
        matrices = [_interpolation(nodes, degree, at[axis]) for axis, nodes in self.nodes.items()]
        gaps = np.isnan(self.values[name])
        if not gaps.any():
            return _applied(matrices, self.values[name])
        # A NaN would spread along whole rows of a product, and not only over its own cells.
        return np.where(_applied([np.abs(matrix) for matrix in matrices], gaps.astype(float)) > 0, np.nan,
                        _applied(matrices, np.nan_to_num(self.values[name])))

    def points_along(self, axis: str, count: int, ends: Array | None = None) -> Array:
        """Returns about `count` points, which follow the grading but leave no large cell with too few."""
        vertices = self.nodes[axis][::self.degree]
        if ends is not None:
            vertices = np.unique(np.clip(vertices, *ends))
        shares = np.diff(vertices) / np.ptp(vertices)
        parts = np.maximum(math.ceil(count / len(shares)), np.round(count * shares))
        so_far = np.append(0, np.cumsum(np.minimum(parts, np.floor(shares / LEAST_SPACING))))
        points = np.interp(np.linspace(0, so_far[-1], min(int(so_far[-1]), 2 * count) + 1), so_far, vertices)
        return np.concatenate([vertices[:1], points[1:-1], vertices[-1:]])


@dataclass(frozen=True)
class BoxSlice:
    box: Box
    axes: str
    through: tuple[float, ...] = ()
    window: Array | None = None

    @property
    def centre(self) -> dict[str, float]:
        middle = [float(nodes[[0, -1]].mean()) for nodes in self.box.nodes.values()]
        return dict(zip(self.box.nodes, self.through or middle))

    def within(self, window: Array) -> "BoxSlice":
        return replace(self, window=window)

    @property
    def surface(self) -> Grid:
        ends = {} if self.window is None else dict(zip(self.axes, self.window.T))
        return Grid(*(self.box.points_along(axis, POINTS_A_SLICE, ends.get(axis)) for axis in self.axes))

    def _through_centre(self, name: str, varying: dict[str, Array]) -> Array:
        return self.box.sample(name, {axis: np.array([at]) for axis, at in self.centre.items()} | varying)

    def field(self, name: str) -> Array:
        return self.on_grid(name, self.surface)

    def on_grid(self, name: str, grid: Grid) -> Array:
        return self._through_centre(name, dict(zip(self.axes, (grid.across, grid.up))))

    def midline(self, name: str, axis: str) -> tuple[Array, Array]:
        along = self.box.points_along(axis, POINTS_A_MIDLINE)
        return along, self._through_centre(name, {axis: along})

    def wireframe(self) -> Wireframe:
        return grid_wireframe(Grid(*(self.box.nodes[axis][::self.box.degree] for axis in self.axes)))


def _applied(matrices: list[Array], values: Array) -> Array:
    for matrix in matrices:
        # Each product consumes the last index and makes the first, so the order comes round again.
        values = np.tensordot(matrix, values, axes=(1, -1))
    return values.squeeze()


def _interpolation(nodes: Array, degree: int, points: Array) -> Array:
    """Returns the matrix that takes nodal values along one axis to values at the points."""
    vertices = nodes[::degree]
    cell = np.clip(np.searchsorted(vertices, points) - 1, 0, len(vertices) - 2)
    local = (points - vertices[cell]) / np.diff(vertices)[cell]
    matrix = np.zeros((len(points), len(nodes)))
    columns = np.add.outer(cell * degree, np.arange(degree + 1))
    np.put_along_axis(matrix, columns, line_basis(degree, local), 1)
    return matrix


def box_of(mesh: NodalMesh, cells: tuple[int, ...], degree: int) -> Box:
    counts = [count * degree + 1 for count in cells]
    ranks = [ranks_of(along) for along in mesh.points.T]
    node_at = np.full(counts[::-1], -1)
    node_at[tuple(ranks[::-1])] = np.arange(len(mesh.points))
    if node_at.min() < 0:
        raise ValueError("the points are not those of a box")
    nodes = {axis: along[np.unique(rank, return_index=True)[1]]
             for axis, along, rank in zip(AXES[len(cells)], mesh.points.T, ranks)}
    return Box(nodes, degree, {name: values[node_at] for name, values in mesh.values.items()})


def box_fields(mesh: NodalMesh, cells: tuple[int, ...], degree: int, cuts: tuple[Cut, ...],
               jumping: tuple[str, ...]) -> Fields:
    box = replace(box_of(mesh, cells, degree), jumping=jumping)
    return Fields(box.values, [BoxSlice(box, *cut) for cut in cuts])
