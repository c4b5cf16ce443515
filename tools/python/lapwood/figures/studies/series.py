"""Draws quantities against the time."""

import math
from collections.abc import Iterable, Iterator

from ...data.labels import as_magnitude, place_and_field, quantity_words, shown_unit, state_label
from ...data.reader import Columns, Reader
from ...data.results import Run, Study, average_of, with_si_alone
from ...data.selection import MOST_PANELS, overlaid_runs, spread
from ...data.units import Unit
from ...fields.types import Array
from ..panels.canvas import Drawing
from ..panels.charts import Curve, Panel, Pen, chart, line_pen

PLACES = ("well", "probe")


def clock_of(study: Study, runs: Iterable[Run]) -> Unit:
    """Returns the unit of the time axis, with the size of a second if the runs are in SI units."""
    scale = study.units.si("time").size
    clock = study.units.clock(max((run.quantities.get("si.time", 0) for run in runs), default=0) / scale)
    return Unit(clock.name, clock.size / scale)


def times_of(series: Columns, clock: Unit) -> Array:
    return clock.size * series["si.time" if clock.name else "time"]


def _curves(study: Study, run: Run, name: str, table: Columns, clock: Unit, index: int) -> Iterator[Curve]:
    pen, size = line_pen(index), shown_unit(study, name).size
    times = times_of(table, clock)
    yield Curve(times, size * table[name], pen, state_label(study, run))
    if math.isfinite(mean := size * run.quantities.get(average_of(name), math.nan)):
        window = [run.units.si("time").size * clock.size * time for time in run.window] or times[[0, -1]]
        yield Curve(window, [mean, mean], Pen(pen.colour, is_thin=True),
                    band=size * run.quantities.get("uncertainty." + average_of(name), 0))


def time_series(study: Study, reader: Reader) -> Iterator[Drawing]:
    runs, remark = overlaid_runs(study)
    series = reader.tables(study, runs, "series")
    columns = with_si_alone(list(dict.fromkeys(name for table in series.values() for name in table.cells)))
    names = [name for name in study.headline if name in columns and name not in ("time", "si.time")]
    names += [name for name in columns if name.removeprefix("si.").startswith("probe.")
              and name.endswith((".temperature", ".concentration")) and name not in names]
    # The wells and probes of a site have a figure of their own, which shows no averages.
    names = [name for name in names if not study.units.is_site or place_and_field(name)[0] not in PLACES
             or any(average_of(name) in run.quantities for run in series)]
    # The greatest speed near a well tells only how wide the mesh makes its core.
    if any(run.site and run.site.wells for run in series):
        names = [name for name in names if not name.endswith("max_speed")]
    names, fewer = spread(names, MOST_PANELS, "quantities")
    clock = clock_of(study, series)
    panels = [Panel(clock.label("time") if clock.name else "time t",
                    shown_unit(study, name).label(as_magnitude(quantity_words(name))),
                    [curve for index, (run, table) in enumerate(series.items()) if name in table
                     for curve in _curves(study, run, name, table, clock, index)],
                    log_y=name.startswith("error_"))
              for name in names]
    if panels:
        if any(average_of(name) in run.quantities for name in names for run in series):
            remark = (" A thin level line is the average over the window of output.average, and a band "
                      "round it is its 95 % interval." + remark)
        caption = f"The course in time.{remark}{fewer}"
        yield Drawing("time-series", caption, chart(study.name, panels))
