"""Chooses the planes of runs to draw, with their titles, their marks and their exaggeration."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...data.labels import axis_labels, joined, label_in, state_label
from ...data.reader import Reader
from ...data.results import Run, Study
from ...data.selection import MOST_PANELS, MOST_STATES, spread_runs
from ...fields.types import Array, Fields, Slice, frame_of, place_of
from ..panels.canvas import Drawing
from ..panels.maps import Arrows, Map, Scale, map_sheet, stretch_of
from ..panels.marks import Mark, marks_on


@dataclass(frozen=True)
class View:
    """A view is one plane of one run, or the part of it round the wells."""

    title: str
    run: Run
    fields: Fields
    plane: Slice
    marks: list[Mark]

    @property
    def stretch(self) -> float:
        """Returns the exaggeration. The dimensionless problems of the literature keep their shapes."""
        is_real = self.run.units.is_si or self.run.site
        return stretch_of(frame_of(self.plane.surface, self.plane.window)) if is_real else 1

    def map_of(self, values: Array, remark: str = "", arrows: Arrows | None = None) -> Map:
        return Map(joined(self.title, remark), axis_labels(self.plane.axes, self.run.units),
                   self.plane.surface, values, arrows, self.marks, self.stretch, self.plane.window)

    def near_wells(self) -> "View | None":
        lower = np.array(self.run.lower)
        if ends := self.run.site and self.run.site.surroundings(lower, lower + self.run.size):
            window = np.column_stack([ends[axis] for axis in self.plane.axes])
            return replace(self, plane=self.plane.within(window))
        return None


def view_of(study: Study, reader: Reader, run: Run, fields: Fields, plane: Slice, title: str = "") -> View:
    site = reader.site(study, run)
    return View(joined(title, place_of(plane)), run, fields, plane,
                marks_on(site, plane.axes, plane.centre) if site else [])


def _transfer_number(study: Study, run: Run) -> str | None:
    """Returns the name of the quantity that tells one steady state from another."""
    names = [name for name in study.headline if name.startswith(run.pictured[0].number + ".")]
    return next((name for name in names if run.state and name in run.quantities), None)


def time_label(run: Run, time: float) -> str:
    clock = run.units.clock(run.quantities["time"])
    return clock.after(f"t = {float(f'{clock.size * time:.4g}'):.10g}")


def _title(study: Study, run: Run) -> str:
    name = _transfer_number(study, run)
    number = f"{run.pictured[0].number_symbol} = {run.quantities[name]:.4g}" if name else ""
    is_timed = run.kind == "transient" and run.units.is_si
    return joined(state_label(study, run), number,
                  time_label(run, run.quantities["time"]) if is_timed else "")


def planes_of(runs: list[Run]) -> str:
    return "planes through the wells" if any(run.site and run.site.wells for run in runs) else "mid-planes"


def views_of(study: Study, reader: Reader) -> tuple[list[View], str]:
    """Returns the views, and the end of a caption's first sentence."""
    runs = [run for run in study.finest if run.file("fields")]
    is_solid = any(len(run.size) == 3 for run in runs)
    room = MOST_STATES if any(run.state for run in runs) else MOST_PANELS
    runs, remark = spread_runs(runs, room // 3 if is_solid else room)
    if names := dict.fromkeys(name for run in runs if (name := _transfer_number(study, run))):
        remark += f" Titles give {'; '.join(label_in(study, name) for name in names)}."
    views = [view_of(study, reader, run, fields, plane, _title(study, run))
             for run in runs if (fields := reader.fields(study, run)) for plane in fields.slices]
    when = " at the end of the run" if any(run.kind == "transient" for run in runs) else ""
    return views, (f" on the {planes_of(runs)}" if is_solid else "") + when + "." + remark


def whole_and_near_wells(views: list[View], ending: str) -> Iterator[tuple[str, list[View], str]]:
    """Yields the suffix of a figure's name, its views and the end of its caption, for each extent."""
    near = [close for view in views if (close := view.near_wells())]
    # Probes would crowd round the wells in the whole, and the closer view has them all.
    if whole := [replace(view, marks=[mark for mark in view.marks if mark.kind != "probe" or not near])
                 for view in views]:
        yield "", whole, ending
    if near:
        yield "-wells", near, " round the wells" + ending


def drawing_of(name: str, caption: str, study: Study, views: list[View], maps: list[Map],
               scale: Scale) -> Drawing:
    if not all(np.isfinite(panel.values).all() for panel in maps):
        caption += " Cells in which a value is not finite are left blank."
    return Drawing(name, caption, map_sheet(study.name, maps, scale, are_slices=len(views[0].run.size) == 3))
