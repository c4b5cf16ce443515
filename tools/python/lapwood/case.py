"""Makes a case from a dict or a file, and solves it."""

import datetime
import json
import math
import numbers
import os
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _core
from .data.contents import Contents
from .errors import InputError, SolveError, SolveWarning, refusal
from .installation import bundled_cases
from .memory import study_in_memory, unsolved_in_memory
from .progress import ProgressPrinter
from .results import Place, Results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Progress = bool | Callable[[str], object] | None
MOST_THREADS = 1024
VALUE_REMEDY = "give finite numbers, text, lists and dicts; a formula is text, like '1 + z'"


def _plain(value: Any, place: str, key: str) -> Any:
    """Returns the value in the types that JSON has, or refuses it with its key."""
    def refuse(cause: str, remedy: str) -> InputError:
        return refusal(": ".join(filter(None, [place, key, cause])), remedy)

    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {name: _plain(item, place, f"{key}.{name}" if key else str(name))
                for name, item in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [_plain(item, place, key) for item in value]
    # NumPy's tolist() would turn a time into its nanoseconds, and a quantity into its bare number.
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if kind == "M" and value.ndim > 0:
        return [_plain(item, place, key) for item in value]
    if kind == "M" or isinstance(value, datetime.date):
        # The text of any of these types is a date of ISO 8601.
        if str(value) == "NaT":
            raise refuse("a date is missing", "fill it in, or leave the key out")
        return str(value)
    if kind == "m" or isinstance(value, (datetime.time, datetime.timedelta)):
        raise refuse(f"{value!s:.80} is a duration or a time on the clock, and no number",
                     "give the time since the start of the run as a number, or as text such as '60 day'")
    if hasattr(type(value), "unit") or hasattr(value, "units"):
        raise refuse(f"{value!s:.80} has a unit of its own",
                     "give its bare number in SI units, or text such as '100 mD'")
    if isinstance(value, numbers.Real):
        if not math.isfinite(value):
            raise refuse(f"{value} is not finite", "give finite numbers")
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    # These are the arrays of NumPy and pandas. A record may hide a time among its fields.
    if hasattr(value, "tolist") and kind not in ("c", "V"):
        items = value.tolist()
        if _has_none(items):
            raise refuse("a value is masked or missing", "fill it in, or leave the key out")
        return _plain(items, place, key)
    raise refuse(f"a {type(value).__name__} is no value", VALUE_REMEDY)


def _has_none(items: Any) -> bool:
    return any(map(_has_none, items)) if isinstance(items, list) else items is None


def _as_text(value: Any, place: str) -> str:
    try:
        return json.dumps(_plain(value, place, ""))
    except (TypeError, RecursionError) as error:
        raise refusal(f"{place}: {error}", VALUE_REMEDY) from None


class Case:
    """A case holds keys of the case format. They are judged together, when it is validated or run."""

    def __init__(self, keys: Mapping[str, Any]) -> None:
        """Makes a case from a dict. The files that it names are relative to the present working folder."""
        if not isinstance(keys, Mapping):
            raise refusal(f"a case is made from a dict, and not from a {type(keys).__name__}",
                          "for a file use Case.from_file, and for its text Case.from_yaml")
        self._text, self._file, self._is_dict = _as_text(keys, "<dict>"), Path.cwd() / "<dict>", True
        self._settings: dict[str, str] = {}

    @classmethod
    def from_yaml(cls, text: str, file: Place = "case.yaml") -> "Case":
        """Reads the text as if that file held it."""
        case = cls({})
        case._text, case._file, case._is_dict = text, Path(file).absolute(), False
        case._parsed()
        return case

    @classmethod
    def from_file(cls, file: Place) -> "Case":
        """Reads a file. A path that does not exist, such as paper/case-1.yaml, may name a bundled case."""
        path = Path(file)
        if not os.path.lexists(path) and path.parts[:1] != ("..",):
            bundled = bundled_cases() / path.as_posix().removeprefix("cases/")
            path = bundled if bundled.is_file() else path
        return cls.from_yaml(_core.Case.from_file(bytes(path)).text(), path)

    def set(self, key: str, value: Any) -> "Case":
        """Sets a key as --set does, to any value that a dict could hold. None removes the key."""
        if not isinstance(key, str) or "=" in key:
            raise refusal(f"{key!r} is no key", "give a dotted key and its value, as in set('mesh.cells', 8)")
        text = value if isinstance(value, str) else _as_text(value, key)
        # The latest setting comes last. The dict is a new one, so that a copy of the case keeps its own.
        self._settings = {other: old for other, old in self._settings.items() if other != key} | {key: text}
        return self

    def _parsed(self) -> _core.Case:
        parsed = _core.Case(self._text, bytes(self._file), self._is_dict)
        for key, value in self._settings.items():
            parsed.set(os.fsencode(key), os.fsencode(value))
        return parsed

    def validate(self) -> list[str]:
        """Raises the InputError that verify() would raise before solving, or returns the warnings so far."""
        return _core.Study(self._parsed(), True).warnings()

    def plot(self, name: str = "problem") -> "Figure":
        """Draws the rock, the mesh and the walls' conditions as Lapwood understands them, without solving."""
        from .figures.gallery import drawing_named
        return drawing_named([unsolved_in_memory(_core.Study(self._parsed(), False))], name).figure

    def run(self, output: Place | None = None, *, threads: int = 0, progress: Progress = True,
            resume: bool = False, overwrite: bool = False, petsc_options: str = "") -> Results:
        """Solves every run, and writes the command's files if there is an `output` folder.

        `threads` is 0 for all cores. `progress` prints a line every few seconds, or is a function that gets
        every line. Raises InputError, or SolveError unless all runs finish.
        """
        return self._solve(False, output, threads, progress, resume, overwrite, petsc_options)

    def verify(self, output: Place | None = None, *, threads: int = 0, progress: Progress = True,
               resume: bool = False, overwrite: bool = False, petsc_options: str = "") -> Results:
        """Solves like run(), and judges the checks. A failed check raises nothing, so ask Results.passed."""
        return self._solve(True, output, threads, progress, resume, overwrite, petsc_options)

    def _solve(self, judges_checks: bool, output: Place | None, threads: int, progress: Progress,
               resume: bool, overwrite: bool, petsc_options: str) -> Results:
        if threads not in range(MOST_THREADS + 1):
            raise refusal(f"{threads!r} is not a number of threads",
                          f"give 1 to {MOST_THREADS}, or 0 for all cores")
        if resume and (overwrite or output is None):
            raise refusal("there is nothing to resume", "give the run's folder as output, and no overwrite")
        folder = None if output is None else Path(output).absolute()
        listener = progress if callable(progress) else ProgressPrinter() if progress else None
        planned = _core.Study(self._parsed(), judges_checks)
        outcome = planned.solve(bytes(folder) if folder else b"", int(threads), petsc_options, resume,
                                overwrite, listener)
        for line in outcome.warnings():
            warnings.warn(line, SolveWarning, stacklevel=3)
        study = study_in_memory(planned, outcome, folder)
        results = Results(Contents(study.name, [study]), [level.solution for level in outcome.levels])
        try:
            outcome.require_complete()
        except SolveError as error:
            error.finished = results
            raise
        return results

    def __repr__(self) -> str:
        source = f"Case({self._text})" if self._is_dict else f"Case.from_file({str(self._file)!r})"
        changes = "".join(f".set({key!r}, {text!r})" for key, text in self._settings.items())
        return f"lapwood.{source}{changes}"
