"""Makes the tables with which the page of a site opens: its wells, its probes and its budget."""

import math
from collections.abc import Iterable

from ..data.labels import carried_heat_note, place_label, search_label, with_bar, with_minus
from ..data.reader import Columns, Reader
from ..data.results import Cell, Run, Study, Table
from ..data.selection import MOST_PANELS, spread_runs
from ..fields.types import Array

# The mesh's error seldom leaves more digits than these.
DIGITS = 5
# A term of a budget below this share of the largest is round-off.
NEGLIGIBLE = 1e-9
# Each unit of a rate has this unit for its integral in time.
TOTALS = {"W": "J", "W/m": "J/m", "kg/(m s)": "kg/m"}


def _rounded(value: float) -> float | None:
    return float(f"{value:.{DIGITS}g}") if math.isfinite(value) else None


def _value(run: Run, name: str) -> Cell:
    value = run.quantities.get(name, math.nan)
    bar = run.quantities.get("uncertainty." + name)
    return with_bar(value, bar) if bar else _rounded(value)


def _place(points: Iterable[Array]) -> str:
    return " to ".join(with_minus(f"({', '.join(f'{at:.9g}' for at in point)})") for point in points)


def _when(run: Run) -> str:
    if run.kind != "transient":
        return ""
    clock = run.units.clock(run.quantities["time"])
    return " at " + clock.after(f"t = {clock.size * run.quantities['time']:.{DIGITS}g}")


def _table_of_places(study: Study, runs: list[Run], kind: str, remark: str) -> Table:
    places = [(run, name, points) for run in runs if run.site for name, points in
              ({name: well.screen[[0, -1][:len(well.screen)]] for name, well in run.site.wells.items()}
               if kind == "well" else {name: point[None] for name, point in run.site.probes.items()}).items()]
    if not places:
        return Table("", [], [], [])
    first, first_name, points = places[0]
    prefix = f"si.{kind}" if study.units.is_si else kind
    flows = ["rate", "mass_rate", *(f"{scalar.substance}_flow" for scalar in first.scalars)]
    fields = [*dict.fromkeys([*(scalar.field for scalar in first.pictured), "pressure"]), *flows]
    fields = [field for field in fields if f"{prefix}.{first_name}.{field}" in first.quantities]
    axes = ", ".join(map(study.units.axis, "xz" if points.shape[1] == 2 else "xyz"))
    columns = [kind, study.units.si("x").label(axes),
               *(place_label(study, f"{prefix}.{first_name}.{field}") for field in fields)]
    rows: list[list[Cell]] = [
        [*[search_label(study, run) + _when(run)] * (len(runs) > 1), name, _place(points),
         *(_value(run, f"{prefix}.{name}.{field}") for field in fields)] for run, name, points in places]
    notes = ["A positive rate or flow enters the rock." + carried_heat_note(first)] * (kind == "well")
    if study.units.is_si:
        notes.append("The pressure is the excess over the hydrostatic pressure of the reference fluid.")
    if not all(run.is_answer for run in runs):
        notes.append("The accuracy was not reached.")
    elif not any(run.bounded for run in runs):
        notes.append("These values have no error estimate; study.accuracy gives one.")
    return Table(f"{kind.capitalize()}s{_when(first) if len(runs) == 1 else ''}",
                 ["run"] * (len(runs) > 1) + columns, rows, [" ".join(notes) + remark])


def place_tables(study: Study) -> list[Table]:
    """Returns the tables of the wells and of the probes, as far as a site has them."""
    runs, remark = spread_runs([run for run in study.finest if run.site], MOST_PANELS * 2)
    tables = [_table_of_places(study, runs, kind, remark) for kind in ("well", "probe")]
    return [table for table in tables if table.rows]


def _budget_rows(budget: Columns) -> list[list[Cell]]:
    numbers = {name: budget[name] for name in ("rate", "total") if name in budget}
    rows: list[list[Cell]] = []
    for row, (substance, term, name, unit) in enumerate(
            zip(*map(budget.texts, ("substance", "term", "name", "unit")))):
        alike = [other == substance for other in budget.texts("substance")]
        # Storage is listed as a loss, so that the terms of a substance sum to zero.
        sign = -1 if term == "storage" else 1
        values = [0 if abs(column[row]) <= NEGLIGIBLE * max(abs(column[alike])) else sign * column[row]
                  for column in numbers.values()]
        if any(values):
            units = (unit, TOTALS.get(unit, unit.removesuffix("/s")))
            rows.append([substance, f"{term} {name}" if sign > 0 else "released from storage",
                         *(cell for value, its_unit in zip(values, units)
                           for cell in (_rounded(value), its_unit))])
    return rows


def budget_tables(study: Study, reader: Reader) -> list[Table]:
    runs, remark = spread_runs([run for run in study.finest if run.site], MOST_PANELS)
    tables = []
    for run, budget in reader.tables(study, runs, "budget").items():
        columns = ["substance", "term", "rate" + _when(run), ""]
        columns += ["total over the run", ""] * ("total" in budget)
        note = "A positive term enters the domain, and terms that are zero are left out."
        note += carried_heat_note(run)
        if imbalances := [f"{name.removesuffix('_imbalance')} {abs(value):.1e}"
                          for name, value in run.quantities.items() if name.endswith("_imbalance")]:
            note += f" The rates sum to these shares of the largest: {with_minus(', '.join(imbalances))}."
        label = search_label(study, run)
        tables.append(Table("Budget" + (f" for {label}" if len(runs) > 1 else ""), columns,
                            _budget_rows(budget), [note + remark]))
    return [table for table in tables if table.rows]
