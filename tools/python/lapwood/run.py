"""Holds the answer of one run: its numbers, its fields and its figures."""

import functools
import io
import os
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .data import results as stored
from .data.contents import Contents
from .data.reader import Reader, in_units
from .errors import refusal, unknown
from .fields.elements import sample
from .fields.types import AXES, Array, components_of
from .fields.vtu import NodalMesh, welded

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from ._core import Solution

# A point may miss a box by this share of its side, for round-off.
MISS_OF_A_BOX = 1e-9
# The results store flags as text.
FLAGS = {"true": True, "false": False}


class Run:
    """Points and fields are in the case's own units, which under `physical` are SI."""

    def __init__(self, study: stored.Study, run: stored.Run, solution: "Solution | None") -> None:
        self._study, self._run, self._solution = study, run, solution
        self.case: str = study.name
        self.quantities: dict[str, float] = dict(run.quantities)
        self.settings: dict[str, Any] = {key: FLAGS.get(str(value), value)
                                         for key, value in run.entry["settings"].items()}
        self.warnings: list[str] = list(run.entry["warnings"])
        self.notes: list[str] = list(run.entry["notes"])
        self.backend: str = run.entry["backend"]
        self._written = self._times_of_files()

    def _times_of_files(self) -> list[int]:
        folder = self._study.folder
        if self._solution:
            return []
        paths = [folder.root / folder.name / name for name in self._study.files_on_disk(self._run)]
        return [path.stat().st_mtime_ns for path in paths if os.path.exists(path)]

    def _require_own_files(self) -> None:
        """Refuses files that another run has replaced since loading. They are read only when needed."""
        if max(self._times_of_files(), default=0) > max(self._written, default=0):
            raise refusal(f"{self._study.folder.root}: another run has written there since these were loaded",
                          "load the folder again, or give each run a folder of its own")

    @functools.cached_property
    def _mesh(self) -> NodalMesh:
        self._require_own_files()
        reader = Reader()
        if (mesh := reader.nodes(self._study, self._run)) is None:
            raise refusal("; ".join(reader.missing) or "this run kept no fields",
                          "solve it again, and for files without 'output.fields: none'")
        is_in_pieces = (self._run.file("fields") or "").endswith(".pvtu")
        return in_units(welded(mesh) if is_in_pieces else mesh, self._run.units.si)

    def _columns(self, name: str, values: dict[str, Array]) -> list[str]:
        if name in values:
            return [name]
        components = components_of(name, len(self._run.size))
        if components[0] not in values:
            raise unknown("field", name, [*self._mesh.values, "velocity"])
        return components

    @property
    def points(self) -> Array:
        """Returns a row for each node, with x and z, or with x, y and z."""
        return self._mesh.points.copy()

    def field(self, name: str) -> Array:
        """Returns a nodal field: a scalar, pressure, head, velocity, u, v, w, an expression, or mode_N."""
        values = np.column_stack([self._mesh.values[each] for each in self._columns(name, self._mesh.values)])
        return values if values.shape[1] > 1 else values[:, 0]

    def _as_points(self, points: ArrayLike) -> Array:
        axes = AXES[len(self._run.size)]
        try:
            array = np.asarray(points, dtype=float)
        except (TypeError, ValueError):
            array = np.zeros(0)
        if array.shape[-1:] != (len(axes),) or not np.isfinite(array).all():
            raise refusal(f"these are not points of {len(axes)} finite coordinates",
                          f"give a row for each, as in [[{', '.join(axes)}]]")
        return array

    def sample(self, name: str, points: ArrayLike) -> Array:
        """Evaluates a field at any points by the cells' own polynomials, with NaN outside the domain."""
        given = self._as_points(points)
        flat, unit_of = given.reshape(-1, given.shape[-1]), self._run.units.si
        found = self._solution.sample(flat / unit_of("x").size) if self._solution else {}
        if name in found or components_of(name, flat.shape[1])[0] in found:
            values = np.column_stack([unit_of(each).zero + unit_of(each).size * found[each]
                                      for each in self._columns(name, found)])
        else:
            values = np.column_stack([sample(self._mesh, self._run.degree, each, flat)
                                      for each in self._columns(name, self._mesh.values)])
            if self._run.is_box:
                shares = (flat - self._run.lower) / self._run.size
                values[np.abs(shares - 0.5).max(axis=1) > 0.5 + MISS_OF_A_BOX] = np.nan
        return values.reshape(given.shape if values.shape[1] > 1 else given.shape[:-1])

    def table(self, name: str) -> "DataFrame":
        """Returns one of the run's CSV tables: series, branch, modes, line-NAME or wall-WALL."""
        import pandas
        files = {"-".join(filter(None, (role, subject))): file
                 for (role, subject), file in self._run.files.items()
                 if role not in ("fields", "frames", "checkpoint", "collection")}
        if name not in files:
            raise unknown("table", name, files)
        self._require_own_files()
        if held := self._study.folder.held.get(files[name]):
            return pandas.DataFrame(held())
        text = self._study.folder.text(files[name])
        return pandas.read_csv(io.StringIO(text), float_precision="round_trip")

    def _alone(self) -> stored.Study:
        """Returns the study as if it had this run alone."""
        return replace(self._study, runs=self._study.levels(self._run), refinements=[], checks=[], missing=[])

    def plot(self, name: str) -> "Figure":
        """Draws one of the report's figures, such as isotherms, for this run alone."""
        from .figures.gallery import drawing_named
        self._require_own_files()
        return drawing_named([self._alone()], name).figure

    def __repr__(self) -> str:
        from .page.answers import answer_of
        return f"<lapwood.Run {answer_of(self._study, self._run) or self.case}>"

    def _repr_html_(self) -> str:
        from .page.render import render_cell
        rows: list[list[stored.Cell]] = [[name, value] for name, value in self.quantities.items()]
        table = stored.Table("", ["quantity", "value"], rows, self.notes)
        alone = replace(self._alone(), runs=[self._run], warnings=self.warnings, tables=[table])
        return render_cell(Contents(self.case, [alone]))
