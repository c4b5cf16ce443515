"""Panels of a field on a plane, at equal aspect and with one colour bar for them all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from canvas import NARROWEST_TITLE, Canvas, wrapped
from fields import Array, Plane


@dataclass(frozen=True)
class Arrows:
    """Evenly spaced, and at most of length one."""

    plane: Plane
    across: Array
    up: Array


@dataclass(frozen=True)
class Map:
    title: str
    plane: Plane
    values: Array
    arrows: Arrows | None = None


@dataclass(frozen=True)
class Scale:
    """The darkest ends of a colour map are left out, so that black lines show on it."""

    label: str
    levels: Array
    colours: str
    part: tuple[float, float] = (0.08, 0.92)
    has_lines: bool = True
    dashes_negative: bool = False


def levels_over(maps: Sequence[Map]) -> Array:
    low = min(float(panel.values.min()) for panel in maps)
    high = max(float(panel.values.max()) for panel in maps)
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-3):
        half = 0.05 * abs(low) if abs(low) > 1e-9 else 1
        return np.linspace(low - half, low + half, 12)
    # A small overshoot does not deserve a band of its own.
    slack = 0.01 * (high - low)
    return np.asarray(MaxNLocator(20, steps=[1, 2, 5, 10]).tick_values(low + slack, high - slack))


def _draw_map(axes: Axes, panel: Map, scale: Scale) -> ScalarMappable:
    plane, levels = panel.plane, scale.levels
    grid = (plane.across, plane.up, np.clip(panel.values, levels[0], levels[-1]))
    colours = ListedColormap(colormaps[scale.colours](np.linspace(*scale.part, 256)))
    bands = axes.contourf(*grid, levels, cmap=colours)
    crossed = [level for level in levels[1:-1] if panel.values.min() < level < panel.values.max()]
    if scale.has_lines and crossed:
        styles = ["dashed" if scale.dashes_negative and level < 0 else "solid" for level in crossed]
        axes.contour(*grid, crossed, colors="black", linewidths=0.45, linestyles=styles)
    if arrows := panel.arrows:
        spacing = min(np.diff(arrows.plane.across)[0], np.diff(arrows.plane.up)[0])
        axes.quiver(arrows.plane.across, arrows.plane.up, arrows.across, arrows.up, pivot="middle",
                    angles="xy", scale_units="xy", scale=0.6 / spacing, units="inches", width=0.009,
                    headwidth=4, minlength=0.5)
    axes.set(xlabel=plane.axes[0], ylabel=plane.axes[1], aspect="equal",
             xlim=plane.across[[0, -1]], ylim=plane.up[[0, -1]])
    return bands


def map_sheet(title: str, maps: Sequence[Map], scale: Scale) -> Figure:
    aspect = max(float(np.ptp(panel.plane.up) / np.ptp(panel.plane.across)) for panel in maps)
    is_solid = bool(maps[0].plane.place)
    columns = 3 if is_solid else 1 if aspect < 0.3 else 2 if aspect < 0.7 or len(maps) == 4 else 3
    columns = min(columns, len(maps))
    width = min({1: 5.5 if aspect < 0.7 else 3.0, 2: 2.5}.get(columns, 2.0), 4 / aspect)
    canvas = Canvas(len(maps), columns, (width, width * aspect))
    for axes, panel in zip(canvas.panels, maps):
        bands = _draw_map(axes, panel, scale)
        axes.set_title(wrapped(panel.title, max(width, NARROWEST_TITLE) + 0.3))
        for axis, inches in ((axes.xaxis, width), (axes.yaxis, width * aspect)):
            axis.set_major_locator(MaxNLocator(int(np.clip(2 * inches, 1, 8)), steps=[1, 2, 5, 10]))
    canvas.add_colour_bar(bands, scale.label)
    return canvas.finish(title)
