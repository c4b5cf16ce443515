"""Defines a run's fields as the figures see them: on the domain in 2D, and on some planes in 3D."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]

AXES = {2: "xz", 3: "xyz"}
SLICED_AXES = {2: ["xz"], 3: ["xz", "yz", "xy"]}
COMPONENTS = {"x": "u", "y": "v", "z": "w"}

# A cut is a plane, given by the two coordinates that vary and a point in it.
Cut = tuple[str, tuple[float, ...]]


def mid_planes(centre: tuple[float, ...]) -> tuple[Cut, ...]:
    return tuple((axes, centre) for axes in SLICED_AXES[len(centre)])


def components_of(vector: str, dimension: int) -> list[str]:
    return [COMPONENTS[axis] if vector == "velocity" else f"{vector}_{axis}" for axis in AXES[dimension]]


@dataclass(frozen=True)
class Grid:
    """A grid is a rectangle, with the points along each of its two axes."""

    across: Array
    up: Array


@dataclass(frozen=True)
class Patch:
    """A patch is any part of a plane, with both coordinates of each point. Triangles turn anticlockwise."""

    across: Array
    up: Array
    triangles: Indices


Surface = Grid | Patch


def frame_of(surface: Surface, window: Array | None = None) -> Array:
    """Returns the lower and the upper corner, as rows, of the window or else of the whole surface."""
    if window is not None:
        return window
    return np.array([[end(surface.across), end(surface.up)] for end in (np.min, np.max)])


@dataclass(frozen=True)
class Wireframe:
    """A wireframe has the cells' borders as pairs of points, and the smallest cell's centre and size."""

    segments: Array
    smallest_cell: Array
    least_size: float


class Slice(Protocol):
    @property
    def axes(self) -> str:
        """Returns the two coordinates that vary."""

    @property
    def centre(self) -> dict[str, float]:
        """Returns the point through which the plane is laid, by default the centre of the domain."""

    @property
    def window(self) -> Array | None:
        """Returns the lower and the upper corner of the part to draw, unless that is the whole plane."""

    def within(self, window: Array) -> "Slice":
        """Returns the slice with a surface that covers the window, and little else."""

    @property
    def surface(self) -> Surface: ...

    def field(self, name: str) -> Array:
        """Returns the values at the points of the surface."""

    def on_grid(self, name: str, grid: Grid) -> Array:
        """Returns the values at the points of a grid, with NaN outside the domain."""

    def midline(self, name: str, axis: str) -> tuple[Array, Array]:
        """Returns the places and values along the axis through the centre, with NaN in each gap."""

    def wireframe(self) -> Wireframe: ...


@dataclass(frozen=True)
class Fields:
    nodal: dict[str, Array]
    slices: list[Slice]


def place_of(view: Slice) -> str:
    """Names the plane. The coordinates of a survey are given in full."""
    return ", ".join(f"{axis} = {at:.{6 if abs(at) < 1e5 else 9}g}".replace("-", "−")
                     for axis, at in view.centre.items() if axis not in view.axes)
