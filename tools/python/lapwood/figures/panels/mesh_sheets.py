"""Draws panels of a mesh over a field: whole, or magnified round the smallest cells."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ...fields.types import Array
from .canvas import NARROWEST_TITLE, Canvas, wrapped
from .charts import COLOURS
from .maps import Map, Scale, aspect_of, draw_map, space_ticks

MOST_VECTOR_SEGMENTS = 20_000
# The frame round a magnified part is at least this share of its panel, or it would not show.
SMALLEST_FRAME = 0.05


@dataclass(frozen=True)
class MeshPanel:
    """A window has its lower and its upper corner as rows. The frame is the window of another panel."""

    background: Map
    segments: Array
    window: Array | None = None
    frame: Array | None = None


def _draw_frame(axes: Axes, frame: Array) -> None:
    least = SMALLEST_FRAME * min(np.ptp(axes.get_xlim()), np.ptp(axes.get_ylim()))
    size = np.maximum(frame[1] - frame[0], least)
    axes.add_artist(Rectangle(frame.mean(axis=0) - size / 2, *size, fill=False, color=COLOURS[1],
                              linewidth=1.3, clip_on=False, zorder=4))


def _draw_mesh(axes: Axes, panel: MeshPanel) -> None:
    count = len(panel.segments)
    lines = LineCollection(panel.segments, colors="0.1", linewidths=0.45 if count < 3000 else 0.25,
                           rasterized=count > MOST_VECTOR_SEGMENTS)
    axes.add_collection(lines, autolim=False)
    if panel.window is not None:
        axes.set(xlim=panel.window[:, 0], ylim=panel.window[:, 1], xticks=[], yticks=[])
    if panel.frame is not None:
        _draw_frame(axes, panel.frame)


def mesh_sheet(title: str, groups: Sequence[Sequence[MeshPanel]], scale: Scale) -> Figure:
    """Draws the panels as one figure, in which a group of several panels begins a row."""
    aspect = aspect_of([panel.background for group in groups for panel in group if panel.window is None])
    longest = max(map(len, groups))
    abreast = longest if longest > 1 else len(groups)
    columns = 1 if aspect < 0.3 else 2 if abreast == 4 and longest == 1 else min(3, abreast)
    cells: list[MeshPanel | None] = []
    for group in groups:
        cells += [*group, *[None] * (-len(group) % columns if longest > 1 else 0)]
    width = min({1: 5.5 if aspect < 0.7 else 4.0, 2: 3.2}.get(columns, 2.5), 4 / aspect)
    canvas = Canvas(len(cells), columns, (width, width * aspect))
    for axes, panel in zip(canvas.panels, cells):
        if panel is None:
            axes.set(visible=False, yticks=[])
            continue
        bands = draw_map(axes, panel.background, scale, is_outlined=panel.window is None)
        axes.set_title(wrapped(panel.background.title, max(width, NARROWEST_TITLE) + 0.3))
        space_ticks(axes, panel.background.frame, width, aspect, panel.background.stretch)
        _draw_mesh(axes, panel)
    canvas.add_colour_bar(bands, scale.label)
    return canvas.finish(title)
