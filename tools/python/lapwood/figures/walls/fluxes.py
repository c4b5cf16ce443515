"""Draws the local Nusselt number as curves along the walls in 2D, and as maps of them in 3D."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...data.labels import axis_labels, joined
from ...data.reader import Columns, Reader
from ...data.results import Run, Study
from ...data.scalars import HEAT, SCALARS, Scalar
from ...data.selection import MOST_PANELS, Entry, overlay_entries, spread_stable_first
from ...data.units import Units
from ...fields.bulk import areas_at
from ...fields.types import AXES, Array
from ..panels.canvas import Drawing
from ..panels.charts import Curve, Panel, chart, line_pen
from ..panels.clouds import Cloud, cloud_sheet
from ..panels.maps import Scale, map_sheet
from ..panels.peaks import cut_off_peaks, levels_without_peaks
from .curves import wall_curve, with_images
from .maps import wall_map


def _caption(scalar: Scalar, units: Units) -> str:
    what = f"{scalar.substance} flux" if units.is_si else f"{scalar.number.capitalize()} number"
    return f"The local {what} on the walls with a fixed {scalar.field} or a {scalar.substance} transfer."


def _label(scalar: Scalar, units: Units) -> str:
    flux = units.si(scalar.number).label(f"{scalar.substance} flux")
    return flux if units.is_si else f"local {scalar.number_symbol}"


def _points(table: Columns, run: Run) -> Array:
    return np.column_stack([table[axis] for axis in AXES[len(run.size)]])


def wall_panels(entries: Sequence[Entry], reader: Reader, scalar: Scalar = HEAT) -> list[Panel]:
    """Returns a panel for each wall, and another for the gradient's Nusselt number where a case checks it."""
    panels: dict[tuple[str, str], Panel] = {}
    role, units = scalar.own("wall"), entries[0].run.units if entries else Units()
    labels = {scalar.number: _label(scalar, units),
              f"{scalar.number}_gradient": f"local {scalar.number_symbol} from ∇{scalar.symbol}"}
    headline = {name for entry in entries for name in entry.study.headline}
    for index, entry in enumerate(entries):
        for wall in entry.run.subjects(role) if len(entry.run.size) == 2 else []:
            if (table := reader.table(entry.study, entry.run, role, wall)) is None:
                continue
            curve = wall_curve(_points(table, entry.run), entry.run)
            for column, label in labels.items():
                if column == scalar.number or f"{column}.{wall}" in headline:
                    empty = Panel(axis_labels([curve.label], units)[0], label, title=f"{wall} wall")
                    panel = panels.setdefault((wall, column), empty)
                    panel.curves.append(
                        Curve(curve.places, table[column][curve.rows], line_pen(index), entry.label))
    cut_off_peaks(panels.values())
    return list(panels.values())


def _solid_walls(study: Study, entries: Sequence[Entry], reader: Reader, scalar: Scalar) -> Iterator[Drawing]:
    role, local, name = scalar.own("wall"), _label(scalar, study.units), f"local-{scalar.number}"
    walls = [(entry, wall) for entry in entries for wall in entry.run.subjects(role)
             if len(entry.run.size) == 3 and entry.run in study.finest]
    walls, remark = spread_stable_first(walls, MOST_PANELS, "walls", lambda wall: wall[0].run)
    subject = _caption(scalar, study.units)
    maps, clouds = [], []
    for entry, wall in walls:
        if table := reader.table(study, entry.run, role, wall):
            points, rows = with_images(_points(table, entry.run), entry.run)
            values = table[scalar.number][rows]
            is_known = np.isfinite(values)
            cloud = Cloud(joined(entry.label, f"{wall} wall"), points[is_known], values[is_known])
            if flat := wall_map(cloud.title, cloud.points, cloud.values, entry.run.degree):
                maps.append(replace(flat, labels=axis_labels(flat.labels, study.units)))
            else:
                clouds.append(cloud)
    if maps:
        levels, peak = levels_without_peaks([(flat.values, areas_at(flat.surface)) for flat in maps])
        scale = Scale(local, levels, "viridis", (0.15, 1))
        yield Drawing(name, subject + peak + remark, map_sheet(study.name, maps, scale))
    if clouds:
        levels, peak = levels_without_peaks([(cloud.values, cloud.areas) for cloud in clouds])
        scale = Scale(local, levels, "viridis", (0, 0.95))
        caption = f"{subject} These walls are not flat, and each dot is a node.{peak}{remark}"
        sheet = cloud_sheet(study.name, clouds, scale, axis_labels("xyz", study.units))
        yield Drawing(f"{name}-nodes", caption, sheet)


def local_nusselt(study: Study, reader: Reader) -> Iterator[Drawing]:
    entries, remark = overlay_entries(study)
    for scalar in SCALARS:
        if panels := wall_panels(entries, reader, scalar):
            caption = _caption(scalar, study.units) + remark
            yield Drawing(f"local-{scalar.number}", caption, chart(study.name, panels))
        yield from _solid_walls(study, entries, reader, scalar)
