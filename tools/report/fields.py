"""Finite element fields on a box, evaluated anywhere with the cells' own polynomials."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import meshio
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

AXES = {2: "xz", 3: "xyz"}
COMPONENTS = {"x": "u", "y": "v", "z": "w"}


@dataclass(frozen=True)
class Plane:
    """A grid on which two coordinates vary. `at` has the points along every axis of the box."""

    axes: str
    at: dict[str, Array]

    @property
    def across(self) -> Array:
        return self.at[self.axes[0]]

    @property
    def up(self) -> Array:
        return self.at[self.axes[1]]

    @property
    def place(self) -> str:
        return ", ".join(f"{axis} = {at[0]:g}" for axis, at in self.at.items() if axis not in self.axes)


@dataclass(frozen=True)
class Fields:
    """Nodal values, indexed with x last."""

    nodes: dict[str, Array]
    degree: int
    values: dict[str, Array]

    def sample(self, name: str, at: dict[str, Array]) -> Array:
        """The field on the grid `at`, without the axes that have one point."""
        values = self.values[name]
        for axis, nodes in self.nodes.items():
            # Each product consumes the last index and makes the first, so the order comes round again.
            values = np.tensordot(_interpolation(nodes, self.degree, at[axis]), values, axes=(1, -1))
        return values.squeeze()

    def points_along(self, axis: str, count: int) -> Array:
        """About so many points, as many in each cell, so that they follow the grading."""
        vertices = self.nodes[axis][::self.degree]
        cells = len(vertices) - 1
        intervals = min(cells * math.ceil(count / cells), 2 * count)
        return np.interp(np.linspace(0, cells, intervals + 1), np.arange(cells + 1), vertices)

    def through_centre(self, axes: str, count: int) -> dict[str, Array]:
        return {axis: self.points_along(axis, count) if axis in axes else nodes[[0, -1]].mean(keepdims=True)
                for axis, nodes in self.nodes.items()}

    def planes(self, count: int = 128) -> list[Plane]:
        """The domain in 2D, and its mid-planes in 3D."""
        pairs = ["xz"] if len(self.nodes) == 2 else ["xz", "yz", "xy"]
        return [Plane(axes, self.through_centre(axes, count)) for axes in pairs]


def _interpolation(nodes: Array, degree: int, points: Array) -> Array:
    """The matrix that takes nodal values along one axis to values at the points."""
    vertices = nodes[::degree]
    cell = np.clip(np.searchsorted(vertices, points) - 1, 0, len(vertices) - 2)
    local = degree * (points - vertices[cell]) / np.diff(vertices)[cell]
    matrix = np.zeros((len(points), len(nodes)))
    for node in range(degree + 1):
        factors = [(local - other) / (node - other) for other in range(degree + 1) if other != node]
        matrix[np.arange(len(points)), cell * degree + node] = np.prod(factors, axis=0)
    return matrix


def read_fields(file: Path, cells: Sequence[int], degree: int) -> Fields:
    mesh = meshio.vtu.read(str(file))
    counts = [count * degree + 1 for count in cells]
    axes = AXES[len(cells)]
    arrays = dict(mesh.point_data)
    velocity = arrays.pop("velocity")
    nodes = {}
    for index, axis in enumerate(axes):
        nodes[axis] = mesh.points[::math.prod(counts[:index]), index][:counts[index]].copy()
        arrays[COMPONENTS[axis]] = velocity[:, index]
    values = {name: np.ascontiguousarray(array).reshape(counts[::-1]) for name, array in arrays.items()}
    if not all(np.all(np.diff(along) > 0) for along in nodes.values()):
        raise ValueError("the points are not those of a box")
    if not all(np.isfinite(array).all() for array in values.values()):
        raise ValueError("a field is not finite")
    return Fields(nodes, degree, values)
