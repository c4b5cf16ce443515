"""Draws refinement studies and accuracy searches."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...data.labels import joined, label_in, run_label, search_label, with_bar
from ...data.reader import Reader
from ...data.results import Refinement, Run, Study
from ...data.selection import MOST_CURVES, MOST_PANELS, spread, spread_runs
from ..panels.canvas import Drawing
from ..panels.charts import Curve, Panel, Pen, chart, marked_pen

DEGREE = "discretization.degree"
STEP_LABELS = {"mesh.cells": "cell size h", "solve.dt": "time step Δt", DEGREE: "degree"}
MOST_ROWS = 3
LIMIT_PEN = Pen("0.3", (4, 2))


def _steps(refined: Refinement) -> list[float]:
    """Returns the step sizes, or for a refinement in degree each degree k, whose step size is 2^-k."""
    return [-math.log2(step) for step in refined.step_sizes] if refined.key == DEGREE else refined.step_sizes


def _step_panel(refined: Refinement, y_label: str, curves: list[Curve], log_y: bool,
                title: str = "") -> Panel:
    return Panel(refined.step_unit.label(STEP_LABELS.get(refined.key, refined.key)), y_label, curves, title,
                 log_y=log_y, log_x=refined.key != DEGREE, counts_along_x=refined.key == DEGREE)


def _slope(refined: Refinement) -> str:
    if math.isnan(refined.order):
        return refined.trend
    return f"÷{2**refined.order:.3g} a degree" if refined.key == DEGREE else f"slope {refined.order:.2f}"


def _family_label(study: Study, refined: Refinement) -> str:
    first = next(run for run in study.answers if run.number == refined.first_run)
    return run_label(study, first, without=[refined.key])


def _of_interest(study: Study) -> list[Refinement]:
    wanted = study.headline + [check.quantity for check in study.checks]
    return [refined for refined in study.refinements
            if refined.quantity in wanted and len(refined.values) > 1]


def errors(study: Study, reader: Reader) -> Iterator[Drawing]:
    norms = [refined for refined in _of_interest(study) if refined.quantity.startswith("error_")]
    families, remark = spread(sorted({refined.first_run for refined in norms}), MOST_CURVES, "refinements")
    panels: dict[str, Panel] = {}
    for refined in (refined for refined in norms if refined.first_run in families):
        label = label_in(study, refined.quantity)
        panel = panels.setdefault(refined.quantity, _step_panel(refined, label, [], log_y=True))
        pen = marked_pen(families.index(refined.first_run))
        panel.curves.append(Curve(_steps(refined), refined.values, pen, _family_label(study, refined),
                                  remark=_slope(refined)))
    if panels:
        caption = f"Errors against the exact solution, with the observed order of the finest pair.{remark}"
        yield Drawing("convergence-errors", caption, chart(study.name, list(panels.values())[:MOST_PANELS]))


def _limit_panels(study: Study, refined: Refinement) -> list[Panel]:
    steps, values, limit = _steps(refined), np.array(refined.values), refined.extrapolated
    label = label_in(study, refined.quantity)
    bars = [math.nan] * (len(steps) - 1) + [refined.gci * abs(values[-1])]
    curves = [Curve(steps, values, marked_pen(0), "computed", bars)]
    if math.isnan(limit):
        gap = Curve(steps[1:], np.abs(np.diff(values)), marked_pen(0))
        gap_label, outcome = "change from the level before", "no extrapolation"
    else:
        curves.append(Curve([steps[0], steps[-1]], [limit, limit], LIMIT_PEN, "extrapolated"))
        gap = Curve(steps, np.abs(values - limit), marked_pen(0), remark=_slope(refined))
        gap_label, outcome = "distance from extrapolated", f"extrapolated {limit:.8g}"
    return [_step_panel(refined, label, curves, False, joined(_family_label(study, refined), outcome)),
            _step_panel(refined, gap_label, [gap], True, refined.trend)]


def limits(study: Study, reader: Reader) -> Iterator[Drawing]:
    """Draws the extrapolated limits. Where there are error norms, only checked quantities are drawn."""
    wanted = [check.quantity for check in study.checks]
    if not any(run.is_manufactured for run in study.runs):
        wanted += study.leading
    chosen = [refined for refined in _of_interest(study) if refined.quantity in wanted
              and not refined.quantity.startswith(("error_", "dofs.", "steps"))]
    chosen, remark = spread(chosen, MOST_ROWS, "sequences")
    if chosen:
        caption = ("Convergence under refinement, with Richardson's extrapolation from the three finest "
                   "levels where they allow one. The bar is the grid convergence index." + remark)
        panels = [panel for refined in chosen for panel in _limit_panels(study, refined)]
        yield Drawing("convergence", caption, chart(study.name, panels, columns=2))


def _search_panels(study: Study, answer: Run, quantity: str) -> list[Panel]:
    def column(name: str) -> list[float]:
        return [level.quantities.get(name, math.nan) for level in study.levels(answer)]

    field = answer.scalars[0].field if answer.scalars else "flow"
    unknowns, values, bounds = column(f"dofs.{field}"), column(quantity), column("uncertainty." + quantity)
    outcome = joined(with_bar(values[-1], bounds[-1]), "" if answer.is_answer else "accuracy not reached")
    changes = Curve(unknowns[1:], np.abs(np.diff(values)), marked_pen(2), "change from the level before")
    return [Panel(f"{field} unknowns", label_in(study, quantity),
                  [Curve(unknowns, values, marked_pen(0), "computed", bounds)],
                  joined(run_label(study, answer), outcome), log_x=True),
            Panel(f"{field} unknowns", "absolute error",
                  [Curve(unknowns, bounds, marked_pen(1), "stated uncertainty"), changes],
                  log_x=True, log_y=True)]


def _accuracy_of_states(study: Study) -> Iterator[Drawing]:
    states, remark = spread_runs([run for run in study.searches if run.state and run.bounded], MOST_CURVES)
    names = list(dict.fromkeys(name for run in states for name in run.bounded))
    names, fewer = spread(names, MOST_PANELS, "quantities")
    if states:
        field = states[0].scalars[0].field
        panels = [Panel(f"{field} unknowns", label_in(study, "uncertainty." + name),
                        [Curve([run.quantities[f"dofs.{field}"]], [run.quantities["uncertainty." + name]],
                               replace(marked_pen(index), dashes=None), search_label(study, run))
                         for index, run in enumerate(states) if name in run.bounded], log_x=True, log_y=True)
                  for name in names]
        caption = f"The stated uncertainty of each steady state on its last level.{remark}{fewer}"
        yield Drawing("accuracy", caption, chart(study.name, panels))


def accuracy(study: Study, reader: Reader) -> Iterator[Drawing]:
    yield from _accuracy_of_states(study)
    searches = []
    for answer in (run for run in study.searches if len(study.levels(run)) > 1):
        bounded = [name for level in study.levels(answer) for name in level.bounded]
        searches += [(answer, name) for name in dict.fromkeys(bounded or study.leading)]
    searches, remark = spread(searches, MOST_ROWS, "sequences")
    if searches:
        caption = "The search for the accuracy asked for. Bars are the stated uncertainty." + remark
        panels = [panel for answer, name in searches for panel in _search_panels(study, answer, name)]
        yield Drawing("accuracy", caption, chart(study.name, panels, columns=2))
