"""Profiles along walls and midlines, overlaid for the runs of one case or of several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from canvas import Drawing
from charts import Curve, Panel, chart, line_pen
from fields import Array, Plane
from labels import field_label, joined, state_label
from maps import Map, Scale, levels_over, map_sheet
from reader import Columns, Reader
from results import Run, Study
from selection import MOST_PANELS, is_at_rest, overlaid_runs, spread

WALL_LABELS = {"nusselt": "local Nu", "nusselt_gradient": "local Nu from ∇θ"}


@dataclass(frozen=True)
class Entry:
    """A run in an overlay."""

    label: str
    study: Study
    run: Run


def _axes_along(wall: Columns) -> str:
    extents = {axis: np.ptp(wall[axis]) for axis in "xyz" if axis in wall}
    normal = min(extents, key=lambda axis: float(extents[axis]))
    return "".join(axis for axis in extents if axis != normal)


def wall_panels(entries: Sequence[Entry], reader: Reader) -> list[Panel]:
    """The gradient's Nusselt number is drawn as well on a wall where a case checks it."""
    panels: dict[tuple[str, str], Panel] = {}
    headline = {name for entry in entries for name in entry.study.headline}
    for index, entry in enumerate(entries):
        for wall in entry.run.subjects("wall") if len(entry.run.size) == 2 else []:
            if (table := reader.table(entry.study, entry.run, "wall", wall)) is None:
                continue
            axis = _axes_along(table)
            order = np.argsort(table[axis])
            for column, label in WALL_LABELS.items():
                if column == "nusselt" or f"{column}.{wall}" in headline:
                    panel = panels.setdefault((wall, column), Panel(axis, label, title=f"{wall} wall"))
                    panel.curves.append(
                        Curve(table[axis][order], table[column][order], line_pen(index), entry.label))
    return list(panels.values())


def _without_noise(profile: Array, size: float) -> Array:
    """Where symmetry makes a field constant, what varies is the solver's tolerance."""
    if np.ptp(profile) >= 1e-6 * size:
        return profile
    return np.full_like(profile, size * np.round(profile.mean() / size, 6))


def midline_panels(entries: Sequence[Entry], reader: Reader) -> list[Panel]:
    """A row for the horizontal midline, and one for the vertical."""
    states = [(index, entry, fields) for index, entry in enumerate(entries)
              if (fields := reader.fields(entry.study, entry.run))]
    if not states:
        return []
    speed = max(entry.run.quantities["max_speed"] for _, entry, _ in states)
    sizes = {"u": speed, "w": speed,
             "temperature": max(float(np.ptp(fields.values["temperature"])) for _, _, fields in states)}
    all_rest = all(is_at_rest(entry.run, fields) for _, entry, fields in states)
    panels = []
    for axis, title in (("x", "horizontal midline"), ("z", "vertical midline")):
        for name in ["temperature"] if all_rest else sizes:
            panels.append(Panel(axis, field_label(name), title=title))
            for index, entry, fields in states:
                at = fields.through_centre(axis, 400)
                values = _without_noise(fields.sample(name, at), sizes[name])
                panels[-1].curves.append(Curve(at[axis], values, line_pen(index), entry.label))
    return panels


def _entries(study: Study) -> tuple[list[Entry], str]:
    runs, remark = overlaid_runs(study)
    return [Entry(state_label(study, run), study, run) for run in runs], remark


def _wall_map(title: str, table: Columns) -> Map:
    axes = _axes_along(table)
    (across, columns), (up, rows) = (np.unique(table[axis].round(12), return_inverse=True) for axis in axes)
    values = np.full((len(up), len(across)), np.nan)
    values[rows, columns] = table["nusselt"]
    whole = np.isfinite(values).all(axis=1)
    return Map(title, Plane(axes, {axes[0]: across, axes[1]: up[whole]}), values[whole])


def local_nusselt(study: Study, reader: Reader) -> Iterator[Drawing]:
    entries, remark = _entries(study)
    caption = "The local Nusselt number on the walls of fixed temperature."
    if panels := wall_panels(entries, reader):
        yield Drawing("local-nusselt", caption + remark, chart(study.name, panels))
    faces = [(entry, wall) for entry in entries for wall in entry.run.subjects("wall")
             if len(entry.run.size) == 3 and entry.run in study.finest]
    faces, remark = spread(faces, MOST_PANELS, "walls")
    maps = [_wall_map(joined(entry.label, f"{wall} wall"), table)
            for entry, wall in faces if (table := reader.table(study, entry.run, "wall", wall))]
    if maps:
        scale = Scale("local Nu", levels_over(maps), "viridis", (0.15, 1))
        yield Drawing("local-nusselt", caption + remark, map_sheet(study.name, maps, scale))


def midlines(study: Study, reader: Reader) -> Iterator[Drawing]:
    entries, remark = _entries(study)
    if panels := midline_panels(entries, reader):
        caption = "Profiles along the horizontal and the vertical line through the centre."
        yield Drawing("midlines", caption + remark, chart(study.name, panels))
