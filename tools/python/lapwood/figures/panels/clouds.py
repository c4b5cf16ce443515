"""Draws panels of coloured points in space, for surfaces that no plane map can show."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.spatial import KDTree

from ...fields.types import Array
from .canvas import Canvas, wrapped
from .maps import Scale

INCHES = 2.8
MOST_VECTOR_POINTS = 5000
NEIGHBOURS = 6


@dataclass(frozen=True)
class Cloud:
    title: str
    points: Array
    values: Array

    @property
    def areas(self) -> Array:
        """Returns weights that are roughly in proportion to the areas that the points stand for."""
        distances, _ = KDTree(self.points).query(self.points, [min(NEIGHBOURS + 1, len(self.points))])
        return np.asarray(distances[:, 0]**2)


def frame_space(axes: Axes, lower: Array, upper: Array, labels: Sequence[str], stretch: float = 1) -> None:
    stretches = np.array([1, 1, stretch])
    drawn = (upper - lower) * stretches
    drawn = np.maximum(drawn, 0.1 * drawn.max())
    extents = drawn / stretches
    for name, label, centre, extent, length in zip("xyz", labels, (lower + upper) / 2, extents, drawn):
        axes.set(**{f"{name}label": label, f"{name}lim": (centre - extent / 2, centre + extent / 2)})
        ticks = MaxNLocator(1 + round(3 * length / drawn.max()), steps=[1, 2, 4, 5, 10], min_n_ticks=1)
        getattr(axes, f"{name}axis").set_major_locator(ticks)
        # Long numbers need more room, and at the corners they would meet those of the next axis.
        if abs(centre) + extent / 2 >= 1e5:
            ticks.set_params(nbins=3, prune="both")
            getattr(axes, f"{name}axis").labelpad = 14
    # The coordinates of a survey are read in full.
    axes.ticklabel_format(useOffset=False, scilimits=(-4, 8))
    axes.set_box_aspect(drawn, zoom=0.85)


def cloud_sheet(title: str, clouds: Sequence[Cloud], scale: Scale, labels: Sequence[str]) -> Figure:
    canvas = Canvas(len(clouds), min(len(clouds), 2), (INCHES, INCHES), projection="3d")
    colours = scale.colour_map
    for axes, cloud in zip(canvas.panels, clouds):
        dots = axes.scatter(*cloud.points.T, c=np.clip(cloud.values, *scale.levels[[0, -1]]), cmap=colours,
                            norm=BoundaryNorm(scale.levels, colours.N), depthshade=False, linewidths=0,
                            s=np.clip(12_000 / len(cloud.points), 1, 30),
                            rasterized=len(cloud.points) > MOST_VECTOR_POINTS)
        frame_space(axes, cloud.points.min(axis=0), cloud.points.max(axis=0), labels)
        axes.set_title(wrapped(cloud.title, INCHES))
    canvas.add_colour_bar(dots, scale.label)
    return canvas.finish(title)
