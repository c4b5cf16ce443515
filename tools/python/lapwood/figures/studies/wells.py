"""Draws what the wells and probes of a site see in time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...data.labels import carried_heat_note, joined, place_and_field, place_label, state_label
from ...data.reader import Reader
from ...data.results import Study
from ...data.selection import MOST_CURVES, overlaid_runs, spread
from ..panels.canvas import Drawing
from ..panels.charts import Curve, Panel, chart, line_pen
from .series import PLACES, clock_of, times_of


def _in_steps(curve: Curve) -> Curve:
    """Holds each value over the step that ends with it, so that a switch of the pump is drawn as no ramp."""
    return replace(curve, x=np.repeat(curve.x, 2)[1:-1], y=np.repeat(curve.y, 2)[2:])


def wells_and_probes(study: Study, reader: Reader) -> Iterator[Drawing]:
    runs, remark = overlaid_runs(study)
    series = reader.tables(study, [run for run in runs if run.site], "series")
    places = [(run, kind, name) for run in series if run.site
              for kind, names in zip(PLACES, ([*run.site.wells], [*run.site.probes]))
              for name in names]
    places, fewer = spread(places, MOST_CURVES, "curves of wells and probes")
    if not places:
        return
    *scalars, level = places[0][0].pictured
    clock, prefix = clock_of(study, series), "si." if study.units.is_si else ""
    # The head in a well dwarfs that at a probe, so each has its own panel.
    wanted = [*((scalar.field, PLACES) for scalar in scalars), *((level.field, (kind,)) for kind in PLACES),
              *((field, ("well",)) for field in ("rate", "heat_flow"))]
    panels = []
    for field, kinds in wanted:
        columns = {index: column for index, (run, kind, name) in enumerate(places)
                   if kind in kinds and (column := f"{prefix}{kind}.{name}.{field}") in series[run]}
        curves = [Curve(times_of(series[run], clock), series[run][columns[index]], line_pen(index),
                        joined(f"{kind} {name}", state_label(study, run) if len(series) > 1 else ""))
                  for index, (run, kind, name) in enumerate(places) if index in columns]
        if field == "rate":
            curves = list(map(_in_steps, curves))
        if curves:
            shown = dict.fromkeys(place_and_field(column)[0] + "s" for column in columns.values())
            panels.append(Panel(clock.label("time"), place_label(study, next(iter(columns.values()))), curves,
                                " and ".join(shown), marks_zero=kinds == ("well",) and field != level.field))
    run, kind, _ = places[0]
    signs = " A positive rate or flow enters the rock." + carried_heat_note(run) if kind == "well" else ""
    yield Drawing("wells", f"The wells and probes in time.{signs}{remark}{fewer}", chart(study.name, panels))
