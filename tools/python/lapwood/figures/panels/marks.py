"""Marks the wells, faults and probes of a site on a plane."""

from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from ...data.site import Site
from ...fields.simplices import Simplices
from ...fields.types import Array

# More names than this would hide the field.
MOST_NAMES = 12
# A point lies in a plane if it misses it by less than this share of its coordinate, which is round-off.
ROUND_OFF = 1e-9
ABOVE_FIELDS = 5
# A white rim keeps marks and names legible on any colour.
RIM = [withStroke(linewidth=2.2, foreground="white")]
STYLES: dict[str, dict[str, object]] = {
    "well": {"color": "black", "marker": "o", "markersize": 4, "linestyle": "none",
             "markerfacecolor": "white", "markeredgewidth": 1.2},
    "well screen": {"color": "black", "linewidth": 3, "solid_capstyle": "butt",
                    "path_effects": [withStroke(linewidth=4.5, foreground="white")]},
    "well off the plane": {"color": "0.35", "marker": ".", "markersize": 4, "linestyle": ":", "linewidth": 1},
    "fault": {"color": "#c0008a", "linewidth": 1.8},
    "probe": {"color": "black", "marker": "+", "markersize": 6, "linestyle": "none", "path_effects": RIM}}


@dataclass(frozen=True)
class Mark:
    """The kind is a key of STYLES. A fault has segments, and anything else a row for each point."""

    kind: str
    name: str
    points: Array


def _crossing(screen: Array, sides: Array, normal: int, level: float) -> Array:
    """Returns the first point at which a screen meets a plane."""
    first = int(np.argmax(sides[:-1] * sides[1:] <= 0))
    start, step = screen[first], screen[first + 1] - screen[first]
    return np.asarray(start + step * ((level - start[normal]) / step[normal] if sides[first] else 0))


def marks_on(site: Site, axes: str, through: dict[str, float]) -> list[Mark]:
    """Returns what to mark on the plane with these axes through a point. Wells off it are projected."""
    columns = [list(through).index(axis) for axis in axes]
    normals = [(column, at) for column, (axis, at) in enumerate(through.items()) if axis not in axes]

    def sides(points: Array) -> Array:
        """Returns -1, 0 or 1 for each point, where 0 is in the plane."""
        heights = sum((points[:, column] - at for column, at in normals), np.zeros(len(points)))
        return np.asarray(np.sign(heights) * (np.abs(heights) > ROUND_OFF * np.abs(points).max()))

    marks = []
    for name, well in site.wells.items():
        points, side = well.screen[:, columns], sides(well.screen)
        if not side.any():
            marks.append(Mark("well" if len(points) == 1 else "well screen", name, points))
            continue
        is_met = side.min() <= 0 <= side.max()
        if np.ptp(points, axis=0).any() or not is_met:
            marks.append(Mark("well off the plane", "" if is_met else name, points))
        if is_met:
            marks.append(Mark("well", name, _crossing(well.screen, side, *normals[0])[None, columns]))
    for name, facets in site.faults.items():
        pieces = Simplices(facets.reshape(-1, len(through)),
                           np.arange(facets.size // len(through)).reshape(facets.shape[:2]))
        for normal in normals:
            pieces = pieces.cut(*normal)
        if len(pieces.corners):
            marks.append(Mark("fault", name, pieces.rows[:, columns][pieces.corners]))
    return marks + [Mark("probe", name, point[None, columns]) for name, point in site.probes.items()
                    if not sides(point[None]).any()]


def _draw_name(axes: Axes, mark: Mark, place: Array, taken: list[Bbox]) -> None:
    """Writes the name beside its mark, where it covers no other name and stays in the panel."""
    corners = [(4 * across, 3 * up) for up in (1, -1, 4, -4) for across in (1, -1)]
    for offset in corners:
        text = axes.annotate(mark.name, place, xytext=offset, textcoords="offset points", size=7,
                             ha="left" if offset[0] > 0 else "right", va="bottom" if offset[1] > 0 else "top",
                             annotation_clip=False, zorder=ABOVE_FIELDS + 1,
                             bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.6})
        box = text.get_window_extent()
        if not box.count_overlaps(taken) and axes.bbox.count_contains(box.corners()) == 4:
            taken.append(box)
            return
        if offset != corners[-1]:
            text.remove()


def draw_marks(axes: Axes, marks: list[Mark]) -> None:
    """Draws the marks that lie in view. The panel must have its final place, by which names are set apart."""
    axes.apply_aspect()
    low, high = np.array([axes.get_xlim(), axes.get_ylim()]).T
    slack = ROUND_OFF * np.maximum(np.abs(low), np.abs(high))
    taken: list[Bbox] = []
    for index, mark in enumerate(marks):
        points = mark.points.mean(axis=1) if mark.kind == "fault" else mark.points
        is_seen = ((low - slack <= points) & (points <= high + slack)).all(axis=1)
        if mark.kind == "fault":
            axes.add_artist(LineCollection(mark.points, zorder=ABOVE_FIELDS, **STYLES["fault"]))
        else:
            axes.add_artist(Line2D(*points.T, zorder=ABOVE_FIELDS, clip_on=not is_seen.all(),
                                   **STYLES[mark.kind]))
        if mark.name and is_seen.any() and index < MOST_NAMES:
            seen = points[is_seen]
            middle = np.linalg.norm(seen - seen.mean(axis=0), axis=1).argmin()
            _draw_name(axes, mark, seen[middle if mark.kind == "fault" else 0], taken)


def legend_of(marks: list[Mark]) -> dict[str, Artist]:
    return {kind: Line2D([], [], **style) for kind, style in STYLES.items()
            if any(mark.kind == kind for mark in marks)}
