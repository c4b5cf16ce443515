"""Reads problem.json, which gives the rock, the mesh and the walls in the case's own units."""

import numpy as np

from .folder import Json
from .site import site_of
from .units import Unit, plane_axes_of

PROBLEM = "problem.json"


class Property:
    """The values have a row for each row of pixels, and are NaN outside the mesh."""

    def __init__(self, json: Json, columns: int) -> None:
        self.name = str(json["name"])
        self.unit = Unit(str(json["unit"]))
        values = np.array(json["values"], dtype=float)
        self.values = values.reshape(-1, min(columns, values.size))
        finite = values[np.isfinite(values)]
        self.limits = (float(finite.min()), float(finite.max())) if finite.size else (np.nan, np.nan)
        self.varies = self.limits[0] < self.limits[1]


class Wall:
    def __init__(self, json: Json, shape_of_facets: tuple[int, ...]) -> None:
        self.name = str(json["name"])
        self.conditions = ", ".join(json["conditions"])
        self.facets = np.reshape(json["points"], shape_of_facets)


class Problem:
    def __init__(self, json: Json) -> None:
        self.run = str(json["run"])
        self.length = Unit("m" if json["is_si"] else "")
        self.lower = np.array(json["lower"], dtype=float)
        self.size = np.array(json["size"], dtype=float)
        self.gravity = np.array(json["gravity"], dtype=float)
        self.cell_count = int(json["cell_count"])
        self.is_searched = bool(json["is_searched"])
        self.is_periodic = bool(json["is_periodic"])
        self.pixels = [np.array(borders, dtype=float) for borders in json["pixels"]]
        self.rock = [Property(entry, len(self.pixels[0]) - 1) for entry in json["rock"]]
        shape_of_facets = (-1, len(self.size) + 1, len(self.size))
        self.sides = np.reshape(json["sides"], shape_of_facets)
        self.walls = [Wall(wall, shape_of_facets) for wall in json["walls"]]
        self.plane_axes = plane_axes_of(json)
        plain = {"wells": [], "faults": [], "probes": json["probes"], "has_fluid_sources": False}
        self.site = site_of(json.get("site", plain), len(self.size))
