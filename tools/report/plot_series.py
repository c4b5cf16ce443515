"""Quantities in time."""

from collections.abc import Iterator

from canvas import Drawing
from charts import Curve, Panel, chart, line_pen
from labels import quantity_label, state_label
from reader import Reader
from results import Study
from selection import MOST_PANELS, overlaid_runs, spread


def time_series(study: Study, reader: Reader) -> Iterator[Drawing]:
    runs, remark = overlaid_runs(study)
    series = reader.tables(study, runs, "series")
    columns = list(dict.fromkeys(name for table in series.values() for name in table.texts))
    names = [name for name in study.headline if name in columns and name != "time"]
    names += [name for name in columns
              if name.startswith("probe.") and name.endswith(".temperature") and name not in names]
    names, fewer = spread(names, MOST_PANELS, "quantities")
    panels = [Panel("time t", quantity_label(name),
                    [Curve(table["time"], table[name], line_pen(index), state_label(study, run))
                     for index, (run, table) in enumerate(series.items()) if name in table],
                    log_y=name.startswith("error_"))
              for name in names]
    if panels:
        yield Drawing("time-series", f"The course in time.{remark}{fewer}", chart(study.name, panels))
