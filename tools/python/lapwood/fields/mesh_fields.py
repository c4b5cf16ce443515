"""Slices finite element fields on a mesh from a file."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .elements import Shape
from .patches import patch_of
from .simplices import Simplices
from .subdivision import subdivided
from .types import AXES, Array, Cut, Fields, Grid, Indices, Patch, Slice, Wireframe
from .vtu import NodalMesh, welded
from .wireframes import mesh_wireframe

# ENOUGH_CELLS small cells in a slice make its contours smooth, and MOST_CELLS are more than a figure shows.
ENOUGH_CELLS = {2: 12_000, 3: 5_000}
MOST_CELLS = 100_000
MOST_PARTS = {2: 64, 3: 16}


@dataclass(frozen=True)
class MeshSlice:
    axes: str
    centre: dict[str, float]
    columns: list[str]
    triangles: Simplices
    find_wireframe: Callable[[], Wireframe]
    window: Array | None = None

    def within(self, window: Array) -> "MeshSlice":
        corners = np.column_stack(list(map(self.field, self.axes)))[self.triangles.corners]
        is_near = ((corners.max(axis=1) >= window[0]) & (corners.min(axis=1) <= window[1])).all(axis=1)
        kept, renumbered = np.unique(self.triangles.corners[is_near], return_inverse=True)
        near = Simplices(self.triangles.rows[kept], renumbered.reshape(-1, 3))
        return replace(self, triangles=near if len(kept) else self.triangles, window=window)

    @property
    def surface(self) -> Patch:
        return patch_of(self.field(self.axes[0]), self.field(self.axes[1]), self.triangles.corners)

    def field(self, name: str) -> Array:
        return self.triangles.rows[:, self.columns.index(name)]

    def _line(self, name: str, axis: str, level: float) -> tuple[Array, Array]:
        segments = self.triangles.cut(self.columns.index(self.axes.replace(axis, "")), level)
        return segments.curve(self.columns.index(axis), self.columns.index(name))

    def on_grid(self, name: str, grid: Grid) -> Array:
        values = np.full((len(grid.up), len(grid.across)), np.nan)
        for row, level in zip(values, grid.up):
            places, on_line = self._line(name, self.axes[0], level)
            if len(places):
                row[:] = np.interp(grid.across, places, on_line, left=np.nan, right=np.nan)
        return values

    def midline(self, name: str, axis: str) -> tuple[Array, Array]:
        return self._line(name, axis, self.centre[self.axes.replace(axis, "")])

    def wireframe(self) -> Wireframe:
        return self.find_wireframe()


def _triangles_or_tetrahedra(nodal: Array, cells: dict[Shape, Indices], degree: int,
                             jumping: list[int]) -> Simplices:
    count = sum(map(len, cells.values()))
    dimension = next(iter(cells)).dimension
    # With a multiple of the degree, every node is among the points.
    parts = degree * math.ceil(math.sqrt(ENOUGH_CELLS[dimension] / count) / degree)
    parts = min(parts, MOST_PARTS[dimension], math.ceil(math.sqrt(MOST_CELLS / count)))
    return subdivided(nodal, cells, degree, parts, jumping)


def _cells_near(cells: dict[Shape, Indices], height: Array) -> dict[Shape, Indices]:
    """Returns the cells that may reach the height zero. A curved cell bulges beyond its nodes."""
    near = {}
    for shape, nodes in cells.items():
        low, high = height[nodes].min(axis=1), height[nodes].max(axis=1)
        if (is_near := np.abs(low + high) <= 1.3 * (high - low)).any():
            near[shape] = nodes[is_near]
    return near


def mesh_fields(pieces: NodalMesh, degree: int, cuts: tuple[Cut, ...], jumping: tuple[str, ...]) -> Fields:
    mesh, dimension = welded(pieces), pieces.points.shape[1]
    cells = {Shape(dimension, is_simplex): nodes for is_simplex, nodes in mesh.cells.items()}
    nodal = np.column_stack([mesh.points, *mesh.values.values()])
    columns = [*AXES[dimension], *mesh.values]
    divided = functools.partial(_triangles_or_tetrahedra, nodal, degree=degree,
                                jumping=list(map(columns.index, jumping)))
    slices: list[Slice] = []
    for axes, point in cuts:
        through = dict(zip(AXES[dimension], point))
        if dimension == 2:
            slices.append(MeshSlice(axes, through, columns, divided(cells),
                                    functools.partial(mesh_wireframe, mesh.points, cells, degree)))
            continue
        normal = next(index for index, axis in enumerate(through) if axis not in axes)
        if near := _cells_near(cells, mesh.points[:, normal] - point[normal]):
            triangles = divided(near).cut(normal, point[normal])
            if len(triangles.corners):
                cut = functools.partial(mesh_wireframe, mesh.points, near, degree, (normal, point[normal]))
                slices.append(MeshSlice(axes, through, columns, triangles, cut))
    return Fields(mesh.values, slices)
