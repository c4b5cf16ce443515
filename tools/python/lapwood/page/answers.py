"""Sums up each run by one quantity with its error estimate, and by the stability of its state."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..data.labels import (joined, key_label, key_unit, quantity_words, run_label, shown_unit, with_bar,
                           with_minus)
from ..data.results import Run, Study, Table, average_of, is_average, si_counterpart
from ..data.selection import spread

MOST_ROWS = 12
TIME_RUN, NOT_ANALYSED = "a time run", "stability not computed"
INTERVAL_IN_TIME = "95 % interval in time, without the mesh's error"
# A wall with less than this share of another's Nusselt number, such as an inlet, is not what a case is about.
IDLE_SHARE = 0.01
NO_ANSWERS = re.compile(r"imbalance|^(dofs|scale|solute)[.]|^(rayleigh|stable|steps)$")
LEADING_PICTURES = ("bifurcation", "convergence-errors", "nusselt-rayleigh", "sweep", "isotherms-wells",
                    "isotherms", "concentration-wells", "concentration", "head-wells", "head",
                    "pressure-wells", "pressure", "time-series", "problem")


@dataclass(frozen=True)
class Answer:
    case: str
    run: str
    quantity: str
    value: str
    bar: str
    stability: str
    growth: str

    @property
    def is_bare(self) -> bool:
        """Tells if the answer is a number alone, with no error estimate and no stability analysis."""
        return self.bar == "no error bar" and self.stability in (TIME_RUN, NOT_ANALYSED)

    def __str__(self) -> str:
        return f"{joined(self.case, self.run)}: {self.quantity} = {self.value} ({self.bar}); {self.stability}"


def _average(run: Run, name: str) -> str:
    """Names the average to show. Where a wall's flow changes sign, its net value says more than its size."""
    scalar = run.pictured[0]
    flow = name.replace(scalar.number + ".", scalar.substance + "_flow.", 1)
    turns = any(str(note).startswith(f"{flow} changes sign") for note in run.entry.get("notes", []))
    return average_of(flow if turns else name)


def _of_site(run: Run) -> list[str]:
    """Returns what a site is about: what its wells produce, then its probes, then its largest inflow."""
    if run.site is None or run.kind == "onset":
        return []
    wells = sorted(run.site.wells, key=lambda name: run.quantities.get(f"well.{name}.rate", 0))
    places = [*(f"well.{name}" for name in wells), *(f"probe.{name}" for name in run.site.probes)]
    inflows = [name for name in run.quantities if name.startswith("volume_flow.") and not run.scalars]
    return [*(f"{place}.{run.pictured[0].field}" for place in places),
            *sorted(inflows, key=lambda name: -run.quantities[name])]


def _subject(study: Study, run: Run) -> str | None:
    """Chooses the quantity to show: one with an error estimate, else a checked one, else the table's."""
    def known(names: Iterable[str]) -> list[str]:
        return [si_counterpart(name) if si_counterpart(name) in run.quantities else name
                for name in names if name in run.quantities and not NO_ANSWERS.search(name)]

    walls = {name: run.quantities.get(name, 0) for name in study.headline
             if name.startswith(run.pictured[0].number + ".")}
    table = [name for name in walls if walls[name] >= IDLE_SHARE * max(walls.values())] + study.leading
    points = [name for name in study.headline if name.startswith("bifurcation.")]
    names = known([*study.subjects, *points, *_of_site(run),
                   *(_average(run, name) for name in table), *table])
    return next(iter([name for name in names if name in run.bounded] + run.bounded + names), None)


def _bar(study: Study, run: Run, name: str) -> tuple[float, str]:
    bar = run.quantities.get("uncertainty." + name, math.nan)
    if not run.is_answer:
        return bar, "the accuracy was not reached"
    if math.isfinite(bar):
        return bar, INTERVAL_IN_TIME if is_average(name) else "estimated error"
    for refined in study.refinements:
        is_finest = refined.first_run + len(refined.values) - 1 == run.number
        if refined.quantity == name and is_finest and math.isfinite(refined.gci):
            return refined.gci * abs(refined.values[-1]), f"grid convergence index, {refined.trend}"
    return bar, "no error bar"


def _against_onset(run: Run) -> str:
    own, critical = run.rayleigh_of(run.pictured[0]), run.quantities.get("critical_rayleigh", 0)
    if min(own, critical) <= 0:
        return "conduction gives way at this value"
    return f"at the case's own {own:.4g}, conduction is {'unstable' if own > critical else 'stable'}"


def _stability(run: Run) -> tuple[str, str]:
    if run.kind == "onset":
        return _against_onset(run), ""
    if (rate := run.quantities.get("growth_rate")) is None:
        return TIME_RUN if run.kind == "transient" else NOT_ANALYSED, ""
    unit = run.units.shown("growth_rate")
    word = "stable" if run.entry.get("is_stable", rate <= 0) else "unstable"
    # Results of earlier releases do not name the disturbances.
    if word == "stable" and run.entry.get("disturbances", "").startswith("in the plane"):
        word = "stable in the plane"
    return (f"{word} at the end of the branch" if run.kind == "continuation" else word,
            unit.after(with_minus(f"{unit.size * rate:.3g}")))


def answer_of(study: Study, run: Run) -> Answer | None:
    if (name := _subject(study, run)) is None:
        return None
    unit, (bar, kind) = shown_unit(study, name), _bar(study, run, name)
    words, key = quantity_words(name), run.entry.get("parameter")
    if key and name.startswith("bifurcation.") and not name.endswith("frequency"):
        words, unit = f"{words}: {key_label(key)}", key_unit(key, run.units)
    value = unit.after(with_bar(unit.size * run.quantities[name], unit.size * bar))
    return Answer(study.name, joined(run_label(study, run), f"state {run.state}" if run.state else ""),
                  words, value, kind, *_stability(run))


def answers_of(studies: Sequence[Study]) -> list[Answer]:
    return [answer for study in studies for run in study.finest if (answer := answer_of(study, run))]


def answer_table(answers: Sequence[Answer]) -> Table:
    """Returns the table of the answers, in which what all rows share is said once."""
    shown, remark = spread(answers, MOST_ROWS * len({answer.case for answer in answers}))
    columns = {name: [getattr(answer, name) for answer in shown]
               for name in ("case", "run", "quantity", "value", "bar", "stability")}
    shared = {name: cells[0] for name, cells in columns.items() if name != "value" and len(set(cells)) == 1}
    own = [name for name in columns if name not in shared]
    notes = [shared[name][0].upper() + shared[name][1:] + "." for name in ("bar", "stability")
             if name in shared]
    return Table("", [shared.get("quantity", name) if name == "value" else name for name in own],
                 [list(row) for row in zip(*(columns[name] for name in own))], [" ".join(notes) + remark])


def leading_kinds(study: Study) -> tuple[str, ...]:
    """Returns the kinds of picture, the most telling first. An onset shows only in its modes."""
    return ("eigenmodes",) * any(run.kind == "onset" for run in study.runs) + LEADING_PICTURES
