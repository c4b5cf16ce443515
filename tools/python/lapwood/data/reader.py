"""Reads the CSV and VTU files of runs. What cannot be read is noted, and the report goes on without it."""

import csv
import functools
import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar, cast

import numpy as np

from ..errors import InputError
from ..fields.box_fields import box_fields
from ..fields.mesh_fields import mesh_fields
from ..fields.types import Array, Cut, Fields, components_of, mid_planes
from ..fields.vtu import NodalMesh, piece_names, read_pieces
from .folder import BadInput
from .problem import PROBLEM, Problem
from .results import Run, Study
from .site import Site
from .units import Unit, Units

Content = TypeVar("Content")


@dataclass(frozen=True)
class Columns:
    """Indexing by a column's name gives its numbers in the units of the figures."""

    cells: dict[str, list[float | str]]
    units: Units = Units()

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    def __getitem__(self, name: str) -> Array:
        unit = self.units.shown(name)
        numbers = [math.nan if cell == "" else float(cell) for cell in self.cells[name]]
        return unit.zero + unit.size * np.array(numbers)

    def texts(self, name: str) -> list[str]:
        """Returns a column of text, without the quote that guards a cell which starts like a formula."""
        return [re.sub("^'(?=[-+=@])", "", str(cell)) for cell in self.cells[name]]


@functools.lru_cache(maxsize=16)
def _read_pieces(files: tuple[Path, ...], dimension: int, scalars: tuple[str, ...],
                 written: int) -> NodalMesh:
    """Reads the pieces once. The time of writing keeps a later run in the same folder apart in the cache."""
    return read_pieces(files, dimension, scalars)


def in_units(mesh: NodalMesh, unit_of: Callable[[str], Unit]) -> NodalMesh:
    """Converts the points and the fields to their units. A frame NAME.N has the unit of the field NAME."""
    units = {name: unit_of(name.partition(".")[0]) for name in mesh.values}
    return NodalMesh(unit_of("x").size * mesh.points, mesh.cells,
                     {name: unit.zero + unit.size * mesh.values[name] for name, unit in units.items()})


@functools.lru_cache(maxsize=8)
def _sliced(mesh: NodalMesh, units: Units, cells: tuple[int, ...], cuts: tuple[Cut, ...],
            degree: int) -> Fields:
    mesh = in_units(mesh, units.shown)
    # The figures show a NaN as a gap.
    for values in mesh.values.values():
        values[np.isinf(values)] = np.nan
    # The velocity of a site jumps by orders of magnitude between beds, and an overshoot would reverse it.
    jumping = tuple(components_of("velocity", mesh.points.shape[1])) if units.is_site else ()
    if cells:
        return box_fields(mesh, cells, degree, cuts, jumping)
    return mesh_fields(mesh, degree, cuts, jumping)


def _fields_of(mesh: NodalMesh, run: Run) -> Fields:
    cuts = run.site.cuts(run.centre) if run.site else mid_planes(run.centre)
    return _sliced(mesh, run.units, run.cells, cuts, run.degree)


class Reader:
    def __init__(self) -> None:
        self.missing: list[str] = []

    def _note(self, study: Study, name: str, cause: str) -> None:
        self.missing.append(f"{study.name}: {name}: {cause}")

    def _find(self, study: Study, name: str) -> Path | None:
        return self._attempt(study, name, lambda: study.folder.find(name))

    def look_for_files(self, study: Study) -> None:
        """Notes the absent files, also those that no figure asks for."""
        for run in study.runs:
            for name in study.files_on_disk(run):
                self._find(study, name)

    def table(self, study: Study, run: Run, role: str, subject: str = "") -> Columns | None:
        name = run.file(role, subject)
        if name is None:
            return None
        # A series and a branch have columns in SI units of their own, since a branch may change the scales.
        units = Units() if role in ("series", "branch") else run.units
        if held := study.folder.held.get(name):
            return Columns(cells, units) if any((cells := held()).values()) else None
        try:
            *lines, unfinished = study.folder.text(name).split("\n")
            header, *rows = list(csv.reader(lines)) or [[]]
        except (BadInput, csv.Error) as error:
            self._note(study, name, error.cause if isinstance(error, BadInput) else "it is not a CSV table")
            return None
        whole = [row for row in rows if len(row) == len(header)]
        if unfinished or not whole or len(whole) < len(rows):
            self._note(study, name, f"it is cut off or damaged; {len(whole)} whole rows are left")
        return Columns(dict(zip(header, map(list, zip(*whole)))), units) if whole else None

    def tables(self, study: Study, runs: Iterable[Run], role: str, subject: str = "") -> dict[Run, Columns]:
        return {run: table for run in runs if (table := self.table(study, run, role, subject))}

    def _attempt(self, study: Study, name: str, read: Callable[[], Content | None]) -> Content | None:
        try:
            return read()
        except BadInput as error:
            self._note(study, name, error.cause)
        except InputError as error:
            self._note(study, name, str(error))
        except Exception:  # meshio passes on whatever its parsers raise.
            self._note(study, name, "it is cut off or damaged")
        return None

    def _read_nodes(self, study: Study, run: Run, name: str) -> NodalMesh | None:
        if name in study.folder.held:
            return cast(NodalMesh, study.folder.held[name]())
        names = [name]
        if name.endswith(".pvtu"):
            names = [str(Path(name).parent / piece) for piece in piece_names(study.folder.text(name))]
        files = tuple(file for piece in names if (file := self._find(study, piece)))
        if len(files) < len(names):
            return None
        scalars = tuple(scalar.field for scalar in run.scalars)
        mesh = _read_pieces(files, len(run.size), scalars, files[0].stat().st_mtime_ns)
        return replace(mesh, points=mesh.points / run.units.si("x").size) if run.has_files_in_metres else mesh

    def nodes(self, study: Study, run: Run) -> NodalMesh | None:
        """Returns the run's mesh with its nodal values, all dimensionless."""
        name = run.file("fields") or ""
        return self._attempt(study, name, lambda: self._read_nodes(study, run, name)) if name else None

    def fields(self, study: Study, run: Run) -> Fields | None:
        if (mesh := self.nodes(study, run)) is None:
            return None
        return self._attempt(study, run.file("fields") or "", functools.partial(_fields_of, mesh, run))

    def frames(self, study: Study, run: Run) -> tuple[Array, Fields] | None:
        """Returns the frames' dimensionless times, and fields in which NAME.N is a scalar's Nth frame."""
        name, mesh = run.file("frames") or "", self.nodes(study, run)

        def read(mesh: NodalMesh) -> tuple[Array, Fields]:
            held = study.folder.held.get(name)
            rows = np.asarray(held() if held else np.load(study.folder.find(name)), dtype=float)
            frames = rows.reshape(-1, len(run.scalars), 1 + len(mesh.points))
            values = {f"{scalar.field}.{index}": row[1:] for index, frame in enumerate(frames)
                      for scalar, row in zip(run.scalars, frame)}
            return frames[:, 0, 0], _fields_of(replace(mesh, values=mesh.values | values), run)

        return self._attempt(study, name, functools.partial(read, mesh)) if name and mesh else None

    def problem(self, study: Study) -> Problem | None:
        if not study.folder.has(PROBLEM):
            return None
        return self._attempt(study, PROBLEM, lambda: Problem(study.folder.json(PROBLEM)))

    def site(self, study: Study, run: Run) -> Site | None:
        """Returns the run's site, with the facets of the faults on groups if it has the first run's mesh."""
        if run.site is None or all(map(len, run.site.faults.values())):
            return run.site
        first = study.runs[0]
        if any(run.settings.get(key) != first.settings.get(key) for key in run.settings
               if key in ("mesh.file", "mesh.scale") or key.endswith(".group")):
            return run.site
        drawn = given.site.faults if (given := self.problem(study)) else {}
        return replace(run.site, faults={name: facets if len(facets) else drawn.get(name, facets)
                                         for name, facets in run.site.faults.items()})
