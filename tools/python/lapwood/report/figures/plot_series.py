"""Quantities in time."""

import math
from collections.abc import Collection, Iterator

from ..data.labels import quantity_label, state_label
from ..data.reader import Columns, Reader
from ..data.results import Run, Study, average_of
from ..data.selection import MOST_PANELS, overlaid_runs, spread
from ..data.units import SECONDS_A_YEAR, scales_remark
from ..fields.types import Array
from .canvas import Drawing
from .charts import Curve, Panel, Pen, chart, line_pen


def _clock(tables: Collection[Columns]) -> tuple[str, str, float]:
    """The label, the column and the unit of the time axis."""
    if not tables or not all("si.time" in table for table in tables):
        return "time t", "time", 1
    if max(table["si.time"][-1] for table in tables) > 2 * SECONDS_A_YEAR:
        return "time (years)", "si.time", SECONDS_A_YEAR
    return "time (s)", "si.time", 1


def _curves(study: Study, run: Run, name: str, times: Array, values: Array, index: int) -> Iterator[Curve]:
    pen = line_pen(index)
    yield Curve(times, values, pen, state_label(study, run))
    if math.isfinite(mean := run.quantities.get(average_of(name), math.nan)):
        yield Curve(times[[0, -1]], [mean, mean], Pen(pen.colour, is_thin=True),
                    band=run.quantities.get("uncertainty." + average_of(name), 0))


def time_series(study: Study, reader: Reader) -> Iterator[Drawing]:
    runs, remark = overlaid_runs(study)
    series = reader.tables(study, runs, "series")
    columns = list(dict.fromkeys(name for table in series.values() for name in table.texts))
    names = [name for name in study.headline if name in columns and name not in ("time", "si.time")]
    names += [name for name in columns
              if name.startswith("probe.") and name.endswith((".temperature", ".concentration"))
              and name not in names]
    names, fewer = spread(names, MOST_PANELS, "quantities")
    label, clock, unit = _clock(series.values())
    panels = [Panel(label, quantity_label(name, study.dimension),
                    [curve for index, (run, table) in enumerate(series.items()) if name in table
                     for curve in _curves(study, run, name, table[clock] / unit, table[name], index)],
                    log_y=name.startswith("error_"))
              for name in names]
    if panels:
        if any(average_of(name) in run.quantities for name in names for run in series):
            remark = (" A thin level line is the average over the window of output.average, and a band "
                      "round it is its 95 % interval." + remark)
        caption = f"The course in time.{remark}{fewer}{scales_remark(study, series)}"
        yield Drawing("time-series", caption, chart(study.name, panels))
