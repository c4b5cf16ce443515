"""Draws the line samples that a case asks for, against the exact solution where there is one."""

from collections.abc import Iterator

import numpy as np

from ...data.labels import field_label, joined, state_label, with_minus
from ...data.reader import Columns, Reader
from ...data.results import Study
from ...data.selection import MOST_PANELS, overlaid_runs, spread
from ...fields.types import Array
from ..panels.canvas import Drawing
from ..panels.charts import COLOURS, Curve, Panel, Pen, chart, line_pen, open_marker

FIELDS = ("u", "v", "w", "pressure", "temperature", "concentration")
MOST_MARKERS = 25


def _abscissa(line: Columns) -> tuple[str, Array]:
    points = {axis: line[axis] for axis in "xyz" if axis in line}
    varying = [axis for axis, along in points.items() if np.ptp(along) > 0]
    if len(varying) == 1:
        return field_label(varying[0], line.units), points[varying[0]]
    distances = np.linalg.norm([along - along[0] for along in points.values()], axis=0)
    return line.units.si("x").label("distance along the line"), distances


def _largest(values: Array) -> float:
    """Returns the largest magnitude, and skips the points outside the mesh, which have no value."""
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))


def _exact_panel(line: Columns, name: str) -> Panel:
    label, along = _abscissa(line)
    exact, computed = line["exact_" + name], line[name]
    marked = slice(None, None, 1 + (len(along) - 1) // MOST_MARKERS)
    curves = [Curve(along, exact, Pen(COLOURS[0]), "exact"),
              Curve(along[marked], computed[marked], open_marker("o"), "computed")]
    difference = _largest(computed - exact)
    return Panel(label, field_label(name, line.units), curves, f"largest difference {difference:.1e}")


def _vanishes(line: Columns, name: str) -> bool:
    return _largest(line["exact_" + name]) < 1e-12 and _largest(line[name]) < 1e-6


def _is_borehole(line: Columns) -> bool:
    """Tells if a line is vertical, in a case with SI units that is no plan view."""
    varying = [axis for axis in "xyz" if axis in line and np.ptp(line[axis]) > 0]
    return line.units.is_si and list(map(line.units.axis, varying)) == ["z"]


def _log_panel(lines: list[tuple[str, Columns]], name: str, top: float) -> Panel:
    curves = [Curve(top - line["z"], line[name], line_pen(index), label)
              for index, (label, line) in enumerate(lines)]
    return Panel("depth (m)", field_label(name, lines[0][1].units), curves, is_depth_log=True)


def _overlay_panel(lines: list[tuple[str, Columns]], name: str) -> Panel:
    curves = [Curve(_abscissa(line)[1], line[name], line_pen(index), label)
              for index, (label, line) in enumerate(lines)]
    return Panel(_abscissa(lines[0][1])[0], field_label(name, lines[0][1].units), curves)


def line_samples(study: Study, reader: Reader) -> Iterator[Drawing]:
    runs, remark = overlaid_runs(study)
    subjects = list(dict.fromkeys(subject for run in runs for subject in run.subjects("line")))
    subjects, fewer = spread(subjects, MOST_PANELS, "lines")
    for subject in subjects:
        lines = [(state_label(study, run), line)
                 for run, line in reader.tables(study, runs, "line", subject).items()]
        if not lines:
            continue
        label, last = lines[-1]
        names = [name for name in FIELDS if name in last]
        names += [name for name in last.cells
                  if name not in (*FIELDS, "x", "y", "z") and not name.startswith(("exact_", "si."))]
        title = joined(study.name, f"line {subject}")
        if "exact_pressure" in last:
            caption = (f"Exact against computed on the line {subject}, for {label}. The exact values are "
                       f"joined by straight lines between the sample points.{fewer}")
            names = [name for name in names if "exact_" + name in last]
            shown = [name for name in names if not _vanishes(last, name)] or names
            if left_out := ", ".join(field_label(name) for name in names if name not in shown):
                caption += f" Zero on this line, and not drawn: {left_out}."
            panels = [_exact_panel(last, name) for name in shown]
            yield Drawing(f"exact-{subject}", caption, chart(title, panels))
        elif all(_is_borehole(line) for _, line in lines):
            # The sum of the corner and the size has round-off, which a label must not show.
            top = round(max(run.lower[-1] + run.size[-1] for run in runs), 6) + 0
            caption = (f"The log along the line {subject}. The depth counts from the top of the domain, at "
                       f"z = {with_minus(format(top, '.6g'))} m.{remark}{fewer}")
            # An engineer reads the scalars and the head first.
            names.sort(key=lambda name: name in ("u", "v", "w", "pressure"))
            panels = [_log_panel(lines, name, top) for name in names]
            yield Drawing(f"line-{subject}", caption, chart(title, panels))
        else:
            caption = f"The fields along the line {subject}.{remark}{fewer}"
            panels = [_overlay_panel(lines, name) for name in names]
            yield Drawing(f"line-{subject}", caption, chart(title, panels))
