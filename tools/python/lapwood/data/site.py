"""Reads the wells, faults and probes of a site, in the case's own units, and finds where to look at them."""

from dataclasses import dataclass

import numpy as np

from ..fields.types import AXES, Array, Cut, mid_planes
from .folder import Json

# A figure has room for so many vertical slices beside the horizontal one.
MOST_SECTIONS = 3
# The surroundings of a well reach so many radii of its plume, which leaves room for the front, and at least
# so many radii of its core, which shows the cone of the head.
PLUME_RADII, CORE_RADII = 1.6, 20
# The outermost wells and probes keep this share of their spread as a margin.
MARGIN = 0.4
# Surroundings that take more than this share of the domain's width show well enough in the whole.
WIDEST_SURROUNDINGS = 0.5


class Well:
    def __init__(self, json: Json) -> None:
        self.screen = np.array(json["screen"], dtype=float)
        self.radius = float(json["radius"])
        self.reach = max(PLUME_RADII * float(json["plume_radius"]), CORE_RADII * float(json["core_radius"]))

    @property
    def middle(self) -> Array:
        """Returns the point half-way along the screen."""
        way = np.append(0, np.cumsum(np.linalg.norm(np.diff(self.screen, axis=0), axis=1)))
        return np.array([np.interp(way[-1] / 2, way, along) for along in self.screen.T])


def _facets_of(fault: Json, dimension: int) -> Array:
    """Returns segments in 2D and triangles in 3D. A fault on a group has them in problem.json alone."""
    if fault["path"]:
        path = np.array(fault["path"], dtype=float)
        return np.stack([path[:-1], path[1:]], axis=1)
    facets = np.reshape(fault.get("facets", []), (-1, dimension + 1, dimension))
    halves = [[0, 1], [1, 2]] if dimension == 2 else [[0, 1, 2], [0, 2, 3]]
    return np.asarray(facets[:, halves].reshape(-1, dimension, dimension))


@dataclass(frozen=True, eq=False)
class Site:
    wells: dict[str, Well]
    faults: dict[str, Array]
    probes: dict[str, Array]
    has_fluid_sources: bool  # With sources the velocity in the rock has no stream function.

    def cuts(self, centre: tuple[float, ...]) -> tuple[Cut, ...]:
        """Returns the planes to draw. In 3D they pass through the middles of the screens."""
        if len(centre) == 2 or not self.wells:
            return mid_planes(centre)
        sections: dict[tuple[str, float], Cut] = {}
        for well in self.wells.values():
            along_x, along_y, _ = np.ptp(well.screen, axis=0)
            axes, normal = ("yz", 0) if along_y > along_x else ("xz", 1)
            sections.setdefault((axes, well.middle[normal]), (axes, tuple(well.middle)))
        cuts = list(sections.values())[:MOST_SECTIONS]
        axes, first = cuts[0]
        if len(cuts) < MOST_SECTIONS:
            cuts.append(("yz" if axes == "xz" else "xz", first))
        return (*cuts, ("xy", first))

    def surroundings(self, lower: Array, upper: Array) -> dict[str, Array] | None:
        """Returns the ends of each axis round the wells and probes, if the domain is far wider than that."""
        if not self.wells:
            return None
        points = np.vstack([*(well.screen for well in self.wells.values()), *self.probes.values()])
        margin = MARGIN * np.ptp(points, axis=0).max()
        reached = [well.screen + way * well.reach for well in self.wells.values() for way in (-1, 1)]
        points = np.vstack([points - margin, points + margin, *reached])
        low, high = np.maximum(points.min(axis=0), lower), np.minimum(points.max(axis=0), upper)
        # All sides are as long as the longest, as far as the domain has room.
        size = np.minimum((high - low).max(), upper - lower)
        if (size / (upper - lower)).min() > WIDEST_SURROUNDINGS:
            return None
        corner = np.clip((low + high - size) / 2, lower, upper - size)
        return dict(zip(AXES[len(lower)], np.column_stack([corner, corner + size])))


def site_of(json: Json, dimension: int) -> Site:
    return Site({str(well["name"]): Well(well) for well in json["wells"]},
                {str(fault["name"]): _facets_of(fault, dimension) for fault in json["faults"]},
                {str(probe["name"]): np.array(probe["point"], dtype=float) for probe in json["probes"]},
                bool(json["has_fluid_sources"]))
