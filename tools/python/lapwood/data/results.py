"""Reads what results.json says about one case."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

from .folder import Folder, Json
from .scalars import HEAD, HEAT, PRESSURE, SCALARS, Scalar, declared
from .site import Site, site_of
from .units import Unit, Units, known_units, plane_axes_of

Setting = float | str
Cell = float | str | None

RAYLEIGH = "model.rayleigh"
UNSOLVED = "not solved"
# An accuracy search chooses these settings.
SEARCHED = ("mesh.cells", "discretization.degree")


@dataclass(eq=False)
class Run:
    number: int
    state: int  # The steady states that one run found count from 1, and any other run has 0.
    is_answer: bool
    settings: dict[str, Setting]
    quantities: dict[str, float]
    kind: str
    rayleigh: float
    solute_rayleigh: float
    units: Units
    size: tuple[float, ...]  # The size and `lower` are in metres if the run has units.
    lower: tuple[float, ...]
    cells: tuple[int, ...]  # A mesh from a file has no counts of cells.
    periodic: tuple[bool, ...]
    degree: int
    files: dict[tuple[str, str], str]  # The key of each name is the file's role and its subject.
    has_files_in_metres: bool
    window: tuple[float, ...]  # The window is that of the time averages, if the run has any.
    site: Site | None
    entry: Json

    def file(self, role: str, subject: str = "") -> str | None:
        return self.files.get((role, subject))

    def subjects(self, role: str) -> list[str]:
        return [subject for its_role, subject in self.files if its_role == role]

    @property
    def is_box(self) -> bool:
        return bool(self.cells)

    @property
    def centre(self) -> tuple[float, ...]:
        """Returns the centre of the domain's bounding box, free of the round-off in a mesh file."""
        return tuple(round(low + size / 2, 9 - math.floor(math.log10(size))) + 0
                     for low, size in zip(self.lower, self.size))

    @property
    def is_manufactured(self) -> bool:
        return "error_l2.pressure" in self.quantities

    @property
    def is_unstable_state(self) -> bool:
        return self.state > 0 and self.quantities.get("stable") == 0

    @property
    def bounded(self) -> list[str]:
        """Returns the quantities with an error estimate from a search, which excludes time averages."""
        names = [name.removeprefix("uncertainty.") for name in self.quantities
                 if name.startswith("uncertainty.")]
        return with_si_alone([name for name in names if not is_average(name)])

    @property
    def max_speed(self) -> float:
        """Returns the greatest speed, in the unit of the run's figures."""
        return self.quantities.get("max_speed", math.inf) * self.units.shown("u").size

    @property
    def scalars(self) -> list[Scalar]:
        names = [name.removeprefix("dofs.") for name in self.quantities if name.startswith("dofs.")]
        others = [name for name in names if name not in ("flow", *(scalar.field for scalar in SCALARS))]
        own = [scalar for scalar in SCALARS if scalar.field in names] if names else [HEAT]
        return [*own, *map(declared, others)]

    @property
    def pictured(self) -> list[Scalar]:
        """Returns the fields that get a map, which are the scalars and then the head of a site."""
        level = HEAD if self.units.si("head").name else PRESSURE
        return self.scalars + [level] * (self.site is not None or not self.scalars)

    def rayleigh_of(self, scalar: Scalar) -> float:
        return self.rayleigh if scalar == HEAT else self.solute_rayleigh


class Check:
    """Results.checks gives users these attributes by name."""

    def __init__(self, json: Json) -> None:
        self.quantity = str(json["quantity"])
        self.kind = str(json["kind"])
        self.run: int | None = json.get("run")
        self.label = str(json["label"])
        self.value = number_of(json["value"])
        self.expected = number_of(json["expected"])
        self.passed = bool(json["passed"])
        self.source = str(json["source"])
        self.printed = number_of(json["printed"]) if "printed" in json else None
        self.discrepancy = str(json.get("discrepancy", ""))
        self.compare = _numbers_of(json.get("compare", {}))
        self.converged = number_of(json["converged"]) if "converged" in json else None
        self.cause = str(json.get("cause", ""))


class Refinement:
    """A refinement holds one quantity on ever finer levels, which are consecutive runs."""

    def __init__(self, json: Json, runs: list[Run]) -> None:
        self.quantity = str(json["quantity"])
        self.key = str(json["key"])
        self.first_run = int(json["first_run"])
        units = next((run.units for run in runs if run.number == self.first_run), Units())
        clock = units.clock(max(json["step_sizes"], default=0))
        self.step_unit = {"mesh.cells": units.si("x"), "solve.dt": clock}.get(self.key, Unit())
        self.step_sizes = [self.step_unit.size * number_of(step) for step in json["step_sizes"]]
        self.values = list(map(number_of, json["values"]))
        self.order = number_of(json["order"])
        self.extrapolated = number_of(json["extrapolated"])
        self.gci = number_of(json["gci"])
        self.trend = str(json["trend"])


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[str]
    rows: list[list[Cell]]
    notes: list[str]
    units: list[str] = field(default_factory=list)


class MissingRun:
    def __init__(self, json: Json) -> None:
        self.number = int(json["run"])
        self.settings = _settings_of(json)
        self.reason = str(json["reason"])


@dataclass(eq=False)
class Study:
    folder: Folder
    name: str
    description: str
    status: str
    version: str
    backend: str
    seconds: float
    headline: list[str]
    subjects: list[str]  # These are the subjects of the checks, judged or not.
    warnings: list[str]
    runs: list[Run]
    missing: list[MissingRun]
    refinements: list[Refinement]
    checks: list[Check]
    tables: list[Table]

    @property
    def units(self) -> Units:
        return self.runs[-1].units if self.runs else Units()

    @property
    def answers(self) -> list[Run]:
        """Returns the last level of each run and state. The levels of an accuracy search share both."""
        return list({(run.number, run.state): run for run in self.runs}.values())

    @property
    def searches(self) -> list[Run]:
        return [run for run in self.answers if self.was_searched(run)]

    @property
    def finest(self) -> list[Run]:
        """Returns the answers without the coarser levels of refinements."""
        coarse = {refined.first_run + level
                  for refined in self.refinements for level in range(len(refined.values) - 1)}
        return [run for run in self.answers if run.number not in coarse]

    @property
    def leading(self) -> list[str]:
        """Returns the table's first result, if it has one. Ra and the scales are input, and do not count."""
        return [name for name in self.headline if not name.startswith(("rayleigh", "solute.", "scale."))][:1]

    @property
    def dimension(self) -> int:
        return max((len(run.size) for run in self.runs), default=2)

    @property
    def solid_dimension(self) -> int:
        """Returns 3 if flows are totals, and 2 if they are for each unit of thickness."""
        is_solid = any(key in run.entry["mesh"] for run in self.runs for key in ("axisymmetric", "thickness"))
        return 3 if is_solid else self.dimension

    def levels(self, answer: Run) -> list[Run]:
        return [run for run in self.runs if (run.number, run.state) == (answer.number, answer.state)]

    def files_on_disk(self, run: Run) -> list[str]:
        """Returns the names of a run's files, except its checkpoint and those that are held in memory."""
        return [name for (role, _), name in run.files.items()
                if role != "checkpoint" and name not in self.folder.held]

    def was_searched(self, run: Run) -> bool:
        """Tells if a run was searched. A search may end on its first level, and a state keeps one level."""
        has_signs = len(self.levels(run)) > 1 or bool(run.bounded) or not run.is_answer
        return has_signs and all(key in run.settings for key in SEARCHED)


def is_average(quantity: str) -> bool:
    return quantity.removeprefix("si.").startswith("average.")


def si_counterpart(quantity: str) -> str:
    for scalar in SCALARS:
        quantity = re.sub(rf"^(average[.])?{scalar.number}[.]", rf"\1{scalar.substance}_flux.", quantity)
    return "si." + quantity


def with_si_alone(quantities: list[str]) -> list[str]:
    """Leaves out the dimensionless quantities that are there in SI units too."""
    return [name for name in quantities if si_counterpart(name) not in quantities]


def average_of(quantity: str) -> str:
    return ("si.average." if quantity.startswith("si.") else "average.") + quantity.removeprefix("si.")


def number_of(value: Any) -> float:
    """Returns a float, with NaN for the null that JSON has in place of a number that is not finite."""
    return math.nan if value is None else float(value)


def _cell_of(value: Any) -> Cell:
    return value if value is None or isinstance(value, (int, float)) else str(value)


def _settings_of(json: Json) -> dict[str, Setting]:
    return {key: value if isinstance(value, (int, float)) else str(value)
            for key, value in json["settings"].items()}


def _numbers_of(json: Json) -> dict[str, float]:
    return {name: number_of(value) for name, value in json.items()}


def _texts_of(values: list[Any]) -> list[str]:
    return [str(value) for value in values]


def _run_of(json: Json) -> Run:
    mesh = json["mesh"]
    quantities, said = _numbers_of(json["quantities"]), json.get("units", {})
    units = Units(known_units(quantities, said), plane_axes_of(mesh), "site" in json)
    size, lower = (tuple(units.si("x").size * float(length) for length in lengths)
                   for lengths in (mesh["size"], mesh.get("lower", [0] * len(mesh["size"]))))
    settings = _settings_of(json)
    state = int(settings.pop("state", 0))
    return Run(
        number=int(json["run"]), state=state, is_answer=bool(json.get("is_answer", True)),
        settings=settings, quantities=quantities, units=units, entry=json,
        kind=str(json["kind"]), rayleigh=number_of(json["rayleigh"]), degree=int(json["degree"]),
        solute_rayleigh=number_of(json.get("solute_rayleigh", 0)),
        size=size, lower=lower, has_files_in_metres=said.get("coordinates") == "metres",
        site=site_of(json["site"], len(size)) if "site" in json else None,
        window=tuple(map(number_of, json.get("window", []))),
        cells=tuple(map(int, mesh.get("cells", []))), periodic=tuple(map(bool, mesh.get("periodic", []))),
        files={(str(file["role"]), str(file["subject"])): str(file["name"]) for file in json["files"]})


def _table_of(json: Json) -> Table:
    rows = [list(map(_cell_of, row)) for row in json["rows"]]
    return Table(str(json["title"]), _texts_of(json["columns"]), rows, _texts_of(json["notes"]),
                 _texts_of(json.get("units", [])))


def unsolved_study(folder: Folder, problem: Json) -> Study:
    """Returns the study of a case that was only validated."""
    return Study(folder, str(problem["name"]), str(problem["description"]), UNSOLVED, str(problem["version"]),
                 backend="", seconds=0, headline=[], subjects=[], warnings=_texts_of(problem["warnings"]),
                 runs=[], missing=[], refinements=[], checks=[], tables=[])


def study_of(folder: Folder, json: Json) -> Study:
    name, runs = str(json["name"]), list(map(_run_of, json["runs"]))
    return Study(
        folder=folder, name=name, description=str(json["description"]),
        status=str(json["status"]), version=str(json["version"]), backend=str(json["backend"] or ""),
        seconds=number_of(json["timings"]["seconds.total"]),
        headline=_texts_of(json["headline"]), warnings=_texts_of(json["warnings"]),
        subjects=_texts_of(json.get("subjects", [])), runs=runs,
        missing=list(map(MissingRun, json["missing"])),
        refinements=[Refinement(refined, runs) for refined in json["convergence"]],
        checks=list(map(Check, json["checks"])), tables=list(map(_table_of, json["tables"])))
