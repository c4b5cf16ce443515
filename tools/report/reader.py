"""The CSV and VTU files of runs. What cannot be read is noted, and the report goes on without it."""

import csv
import functools
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fields import Array, Fields, read_fields
from folder import BadInput
from results import Run, Study


@dataclass(frozen=True)
class Columns:
    texts: dict[str, list[str]]

    def __contains__(self, name: str) -> bool:
        return name in self.texts

    def __getitem__(self, name: str) -> Array:
        return np.array([float(cell) if cell else math.nan for cell in self.texts[name]])


_cached_fields = functools.lru_cache(maxsize=16)(read_fields)


class Reader:
    def __init__(self) -> None:
        self.missing: list[str] = []

    def _note(self, study: Study, name: str, cause: str) -> None:
        self.missing.append(f"{study.name}: {name}: {cause}")

    def look_for_files(self, study: Study) -> None:
        """Notes the absent files, also those that no figure asks for."""
        for file in (file for run in study.runs for file in run.files):
            try:
                study.folder.find(file.name)
            except BadInput as error:
                self._note(study, file.name, error.cause)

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
            return _cached_fields(study.folder.find(name), run.cells, run.degree)
        except BadInput as error:
            self._note(study, name, error.cause)
        except Exception:  # meshio passes on whatever its parsers raise.
            self._note(study, name, "it is cut off or damaged")
        return None
