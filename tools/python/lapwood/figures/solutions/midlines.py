"""Draws profiles along the midlines, overlaid for the runs of one case or of several."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...data.labels import field_label
from ...data.reader import Reader
from ...data.results import Study
from ...data.selection import Entry, is_at_rest, overlay_entries
from ...fields.speeds import speed_scale
from ...fields.types import Array
from ..panels.canvas import Drawing
from ..panels.charts import Curve, Panel, chart, line_pen
from ..panels.peaks import cut_off_peaks


def _without_noise(profile: Array, size: float) -> Array:
    """Flattens a profile that symmetry makes constant, and that varies only by the solver's tolerance."""
    inside = profile[np.isfinite(profile)]
    if not len(inside) or np.ptp(inside) >= 1e-6 * size:
        return profile
    return np.where(np.isfinite(profile), size * np.round(inside.mean() / size, 6), np.nan)


def midline_panels(entries: Sequence[Entry], reader: Reader) -> list[Panel]:
    """Returns a row of panels for the horizontal midline, and a row for the vertical one."""
    states = [(index, entry, fields) for index, entry in enumerate(entries)
              if (fields := reader.fields(entry.study, entry.run))]
    if not states:
        return []
    speed = max(speed_scale(fields, entry.run.max_speed) for _, entry, fields in states)
    names = [scalar.field for scalar in states[0][1].run.scalars
             if all(scalar in entry.run.scalars for _, entry, _ in states)]
    sizes = {"u": speed, "w": speed,
             **{name: max(float(np.ptp(fields.nodal[name])) for _, _, fields in states) for name in names}}
    all_rest = all(is_at_rest(entry.run, fields) for _, entry, fields in states)
    views = [(index, entry.label, view) for index, entry, fields in states
             for view in fields.slices if view.axes == "xz"]
    # An irregular mesh breaks a symmetry by its error, which must not fill a panel.
    least_share = 0 if all(entry.run.is_box for entry in entries) else 0.05
    panels, units = [], entries[0].run.units
    is_plan_view = units.axis("z") == "y"
    for axis, title in zip("xz", ("midline along x", "midline along y") if is_plan_view
                           else ("horizontal midline", "vertical midline")):
        for name in names if all_rest else sizes:
            panels.append(Panel(field_label(axis, units), field_label(name, units), title=title,
                                least_span=least_share * sizes[name]))
            for index, label, view in views:
                places, values = view.midline(name, axis)
                panels[-1].curves.append(
                    Curve(places, _without_noise(values, sizes[name]), line_pen(index), label))
    panels = [panel for panel in panels if any(len(curve.x) for curve in panel.curves)]
    # Without a singular speed, a narrow peak is a boundary layer and must be shown whole.
    if speed < max(entry.run.max_speed for _, entry, _ in states):
        cut_off_peaks((panel for panel in panels if panel.y_label.startswith(("u", "w"))), are_nodal=False)
    return panels


def midlines(study: Study, reader: Reader) -> Iterator[Drawing]:
    entries, remark = overlay_entries(study)
    # The centre of a site is no place of interest, and its lines are for the case to choose.
    if panels := midline_panels([entry for entry in entries if not entry.run.site], reader):
        which = "two lines" if study.units.axis("z") == "y" else "horizontal and the vertical line"
        caption = f"Profiles along the {which} through the centre"
        if not all(entry.run.is_box for entry in entries):
            caption += " of the box round the mesh, where they lie in the domain"
        yield Drawing("midlines", f"{caption}.{remark}", chart(study.name, panels))
