"""Draws panels of a field on a plane, at a stated aspect and with one colour bar for them all."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.quiver import Quiver
from matplotlib.ticker import MaxNLocator, MultipleLocator
from matplotlib.tri import Triangulation

from ...fields.patches import outline
from ...fields.types import Array, Grid, Patch, Surface, frame_of
from .canvas import NARROWEST_TITLE, Canvas, wrapped
from .charts import power_of_ten
from .marks import Mark, draw_marks, legend_of

# An overshoot by this share of the range does not deserve a band of its own.
SLACK = 0.01
# A field that varies by less than this share is constant, up to the solver's tolerance.
NOISE = 1e-6
# A plane with a ratio of height to width below FLAT shows too little, and is stretched to at most STRETCHED.
FLAT, STRETCHED = 0.2, 0.5


@dataclass(frozen=True)
class Arrows:
    """The arrows are evenly spaced, at most of length one, and NaN outside the domain."""

    grid: Grid
    across: Array
    up: Array
    are_traced: bool = False  # Traced arrows are drawn as streamlines.


@dataclass(frozen=True)
class Map:
    title: str
    labels: Sequence[str]
    surface: Surface
    values: Array
    arrows: Arrows | None = None
    marks: list[Mark] = field(default_factory=list)
    stretch: float = 1  # The second axis is drawn so many times too long.
    window: Array | None = None

    @property
    def frame(self) -> Array:
        return frame_of(self.surface, self.window)


def stretch_of(frame: Array) -> float:
    """Returns the round factor by which the height of a flat frame is exaggerated."""
    width, height = frame[1] - frame[0]
    most = STRETCHED * width / height
    decade = 10**np.floor(np.log10(most))
    rounded = max((step * decade for step in (2, 5) if step * decade <= most), default=decade)
    return 1 if height >= FLAT * width else float(rounded)


def with_exaggeration(labels: Sequence[str], stretch: float) -> str:
    """Returns the label of the first axis, which states by how much the second is stretched."""
    what = "y exaggerated" if labels[1].startswith("y") else "vertical exaggeration"
    return labels[0] if stretch == 1 else f"{labels[0]}\n{what} {stretch:.4g}×"


@dataclass(frozen=True)
class Scale:
    """The darkest ends of a colour map are left out, so that black lines show on it."""

    label: str
    levels: Array
    colours: str
    part: tuple[float, float] = (0.08, 0.92)
    has_lines: bool = True
    dashes_negative: bool = False
    paleness: float = 0  # The paleness is the share of white in each colour.
    is_logarithmic: bool = False  # The values and the levels are then powers of ten.

    @property
    def colour_map(self) -> ListedColormap:
        colours = colormaps[self.colours](np.linspace(*self.part, 256))
        return ListedColormap(colours + self.paleness * (1 - colours))


def levels_over(fields: Sequence[Array]) -> Array:
    known = np.concatenate([values[np.isfinite(values)] for values in fields])
    low, high = (float(known.min()), float(known.max())) if len(known) else (0, 0)
    if high - low <= NOISE * max(abs(low), abs(high), 1e-3):
        half = 0.05 * abs(low) if abs(low) > 1e-9 else 1
        return np.linspace(low - half, low + half, 12)
    slack = SLACK * (high - low)
    return np.asarray(MaxNLocator(20, steps=[1, 2, 5, 10]).tick_values(low + slack, high - slack))


def _calmed(values: Array, levels: Array) -> Array:
    """Moves the ripples of a plateau off its level, whose contour would trace them all."""
    span = levels[-1] - levels[0]
    if np.ptp(values) < NOISE * span:
        values = np.full_like(values, values.mean() + NOISE * span)
    for level, inward in ((levels[1], 1), (levels[-2], -1)):
        height = inward * (values - level) / span
        if np.mean(np.abs(height) < SLACK / 10) > 0.1:
            values = np.where((-SLACK < height) & (height <= 0), level + inward * 1e-9 * span, values)
    return np.asarray(np.clip(values, levels[0] + 1e-9 * span, levels[-1] - 1e-9 * span))


def _draw_arrows(axes: Axes, arrows: Arrows, stretch: float) -> None:
    grid = arrows.grid
    flow = (grid.across, grid.up, arrows.across, arrows.up)
    if arrows.are_traced:
        # The grid has the panel's shape, so this keeps the lines of a flat panel as far apart as any others.
        density = np.clip(1.5 * len(grid.up) / len(grid.across), 0.4, 1)
        axes.streamplot(*flow, color="black", linewidth=0.5, arrowsize=0.6, density=(1, density))
        return
    spacing = min(np.diff(grid.across)[0], stretch * np.diff(grid.up)[0])
    axes.quiver(*flow, pivot="middle", angles="xy", scale_units="xy", scale=0.6 / spacing, units="inches",
                width=0.009, headwidth=4, minlength=0.5)


def _draw_outline(axes: Axes, patch: Patch) -> None:
    """Draws the outline of a patch, and trims the arrows to it."""
    loops = [Path(np.column_stack([patch.across[loop], patch.up[loop]]), closed=True)
             for loop in outline(patch)]
    border = PathPatch(Path.make_compound_path(*loops), fill=False, linewidth=0.8, clip_on=False, zorder=3,
                       snap=False)
    axes.add_artist(border)
    for arrows in axes.findobj(Quiver):
        arrows.set_clip_path(border)
    # A frame that touched the domain would pass for a wall.
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_position(("outward", 3))


def draw_map(axes: Axes, panel: Map, scale: Scale, is_outlined: bool = True) -> ScalarMappable:
    surface, levels = panel.surface, scale.levels
    gaps = ~np.isfinite(panel.values)
    values = _calmed(np.where(gaps, levels[0], panel.values), levels)
    if isinstance(surface, Patch):
        fill, trace = axes.tricontourf, axes.tricontour
        is_blank = gaps[surface.triangles].any(axis=1)
        data = [Triangulation(surface.across, surface.up, surface.triangles, is_blank), values]
    else:
        fill, trace = axes.contourf, axes.contour
        data = [surface.across, surface.up, np.where(gaps, np.nan, values)]
    bands = fill(*data, levels, cmap=scale.colour_map)
    crossed = [level for level in levels[1:-1] if values.min() < level < values.max()]
    if scale.has_lines and crossed:
        styles = ["dashed" if scale.dashes_negative and level < 0 else "solid" for level in crossed]
        trace(*data, crossed, colors="black", linewidths=0.45, linestyles=styles)
    if panel.arrows:
        _draw_arrows(axes, panel.arrows, panel.stretch)
    if isinstance(surface, Patch) and is_outlined and panel.window is None:
        _draw_outline(axes, surface)
    axes.set(xlabel=with_exaggeration(panel.labels, panel.stretch), ylabel=panel.labels[1],
             aspect=panel.stretch, xlim=panel.frame[:, 0], ylim=panel.frame[:, 1])
    return bands


def aspect_of(maps: Sequence[Map]) -> float:
    return max(float(panel.stretch / np.divide(*np.ptp(panel.frame, axis=0))) for panel in maps)


def space_ticks(axes: Axes, frame: Array, width: float, aspect: float, stretch: float) -> None:
    # The coordinates of a survey are read in full.
    axes.ticklabel_format(useOffset=False, scilimits=(-4, 8))
    extents = np.ptp(frame, axis=0) * [1, stretch]
    drawn = extents * min(width / extents[0], width * aspect / extents[1])
    for axis, inches in zip((axes.xaxis, axes.yaxis), drawn):
        # Long numbers side by side need more room.
        density = 1.2 if axis is axes.xaxis and np.abs(frame[:, 0]).max() >= 1e5 else 2
        axis.set_major_locator(MaxNLocator(int(np.clip(density * inches, 1, 8)), steps=[1, 2, 5, 10]))


def map_sheet(title: str, maps: Sequence[Map], scale: Scale, are_slices: bool = False) -> Figure:
    """Draws the maps as one figure, in which the three slices of a solid make a row."""
    aspect = aspect_of(maps)
    marks = [mark for panel in maps for mark in panel.marks]
    columns = 3 if are_slices else 1 if aspect < 0.3 else 2 if aspect < 0.7 or len(maps) == 4 else 3
    # Names need wider panels.
    columns = min(columns, len(maps), 2 if marks else 3)
    widths = {1: 5.5 if aspect < 0.7 else 4.0 if marks else 3.0, 2: 3.0 if marks else 2.5}
    width = min(widths.get(columns, 2.0), 4 / aspect)
    canvas = Canvas(len(maps), columns, (width, width * aspect))
    for axes, panel in zip(canvas.panels, maps):
        bands = draw_map(axes, panel, scale)
        axes.set_title(wrapped(panel.title, max(width, NARROWEST_TITLE) + 0.3))
        space_ticks(axes, panel.frame, width, aspect, panel.stretch)
    bar = canvas.add_colour_bar(bands, scale.label)
    if scale.is_logarithmic:
        bar.yaxis.set(major_locator=MultipleLocator(1), major_formatter=lambda power, _: power_of_ten(power))
    figure = canvas.finish(title, legend_of(marks))
    for axes, panel in zip(canvas.panels, maps):
        draw_marks(axes, panel.marks)
    return figure
