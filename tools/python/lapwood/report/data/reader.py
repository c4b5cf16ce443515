"""The CSV and VTU files of runs. What cannot be read is noted, and the report goes on without it."""

import csv
import functools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..fields.box_fields import box_fields
from ..fields.mesh_fields import mesh_fields
from ..fields.types import Array, Fields
from ..fields.vtu import piece_names, read_pieces
from .folder import BadInput
from .results import Run, Study


@dataclass(frozen=True)
class Columns:
    texts: dict[str, list[str]]

    def __contains__(self, name: str) -> bool:
        return name in self.texts

    def __getitem__(self, name: str) -> Array:
        return np.array([float(cell) if cell else math.nan for cell in self.texts[name]])


@functools.lru_cache(maxsize=16)
def _read_fields(files: tuple[Path, ...], cells: tuple[int, ...], centre: tuple[float, ...],
                 degree: int) -> Fields:
    mesh = read_pieces(files, len(centre))
    return box_fields(mesh, cells, degree) if cells else mesh_fields(mesh, centre, degree)


class Reader:
    def __init__(self) -> None:
        self.missing: list[str] = []

    def _note(self, study: Study, name: str, cause: str) -> None:
        self.missing.append(f"{study.name}: {name}: {cause}")

    def _find(self, study: Study, name: str) -> Path | None:
        try:
            return study.folder.find(name)
        except BadInput as error:
            self._note(study, name, error.cause)
            return None

    def look_for_files(self, study: Study) -> None:
        """Notes the absent files, also those that no figure asks for."""
        for file in (file for run in study.runs for file in run.files if file.role != "checkpoint"):
            self._find(study, file.name)

    def table(self, study: Study, run: Run, role: str, subject: str = "") -> Columns | None:
        name = run.file(role, subject)
        if name is None:
            return None
        try:
            *lines, unfinished = study.folder.text(name).split("\n")
            header, *rows = list(csv.reader(lines)) or [[]]
        except (BadInput, csv.Error) as error:
            self._note(study, name, error.cause if isinstance(error, BadInput) else "it is not a CSV table")
            return None
        whole = [row for row in rows if len(row) == len(header)]
        if unfinished or not whole or len(whole) < len(rows):
            self._note(study, name, f"it is cut off or damaged; {len(whole)} whole rows are left")
        return Columns(dict(zip(header, map(list, zip(*whole))))) if whole else None

    def tables(self, study: Study, runs: Iterable[Run], role: str, subject: str = "") -> dict[Run, Columns]:
        return {run: table for run in runs if (table := self.table(study, run, role, subject))}

    def fields(self, study: Study, run: Run) -> Fields | None:
        name = run.file("fields")
        if name is None:
            return None
        try:
            names = [name]
            if name.endswith(".pvtu"):
                names = [str(Path(name).parent / piece) for piece in piece_names(study.folder.text(name))]
            files = tuple(file for piece in names if (file := self._find(study, piece)))
            if len(files) == len(names):
                return _read_fields(files, run.cells, run.centre, run.degree)
        except BadInput as error:
            self._note(study, name, error.cause)
        except Exception:  # meshio passes on whatever its parsers raise.
            self._note(study, name, "it is cut off or damaged")
        return None
