"""Isotherms, velocity vectors and streamlines."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from canvas import Drawing
from fields import COMPONENTS, Fields, Plane
from labels import joined, state_label
from maps import Arrows, Map, Scale, levels_over, map_sheet
from reader import Reader
from results import Run, Study
from selection import MOST_PANELS, is_at_rest, spread
from stream_function import misfit, stream_function

ARROWS_A_PANEL = 400


@dataclass(frozen=True)
class View:
    """One plane of one run."""

    title: str
    run: Run
    fields: Fields
    plane: Plane


def _views(study: Study, reader: Reader) -> tuple[list[View], str]:
    runs = [run for run in study.finest if run.file("fields")]
    is_solid = any(len(run.size) == 3 for run in runs)
    runs, remark = spread(runs, MOST_PANELS // 3 if is_solid else MOST_PANELS)
    views = [View(joined(state_label(study, run), plane.place), run, fields, plane)
             for run in runs if (fields := reader.fields(study, run)) for plane in fields.planes()]
    when = " at the end of the run" if any(run.kind == "transient" for run in runs) else ""
    return views, (" on the mid-planes" if is_solid else "") + when + "." + remark


def _moving_views(study: Study, reader: Reader) -> tuple[list[View], str]:
    views, ending = _views(study, reader)
    resting = [view for view in views if is_at_rest(view.run, view.fields)]
    if resting:
        labels = dict.fromkeys(f"{state_label(study, view.run)} (max |u| = "
                               f"{view.run.quantities['max_speed']:.1g})" for view in resting)
        ending += f" The fluid is at rest, and not drawn, for {'; '.join(labels)}."
    return [view for view in views if not is_at_rest(view.run, view.fields)], ending


def isotherms(study: Study, reader: Reader) -> Iterator[Drawing]:
    views, ending = _views(study, reader)
    maps = [Map(view.title, view.plane, view.fields.sample("temperature", view.plane.at)) for view in views]
    if maps:
        scale = Scale("temperature θ", levels_over(maps), "RdBu_r")
        yield Drawing("isotherms", "Isotherms" + ending, map_sheet(study.name, maps, scale))


def _arrow_grid(plane: Plane) -> Plane:
    spacing = np.sqrt(np.ptp(plane.across) * np.ptp(plane.up) / ARROWS_A_PANEL)
    at = dict(plane.at)
    for axis in plane.axes:
        count = int(np.clip(round(np.ptp(at[axis]) / spacing), 4, 60))
        at[axis] = np.linspace(at[axis][0], at[axis][-1], 2 * count + 1)[1::2]
    return Plane(plane.axes, at)


def _velocity_map(view: View) -> Map:
    fields, plane = view.fields, view.plane
    speed = np.linalg.norm([fields.sample(COMPONENTS[axis], plane.at) for axis in fields.nodes], axis=0)
    fastest = max(view.run.quantities["max_speed"], 1e-300)
    grid = _arrow_grid(plane)
    across, up = (fields.sample(COMPONENTS[axis], grid.at) for axis in plane.axes)
    # The floor keeps the round-off in a plane of symmetry from growing into arrows.
    longest = max(float(np.hypot(across, up).max()), 0.01 * fastest)
    title = view.title if plane.place else joined(view.title, f"max |u| = {fastest:.4g}")
    return Map(title, plane, speed / fastest, Arrows(grid, across / longest, up / longest))


def velocity(study: Study, reader: Reader) -> Iterator[Drawing]:
    views, ending = _moving_views(study, reader)
    if views:
        scale = Scale("|u| / max |u|", np.linspace(0, 1, 11), "YlGnBu", (0, 0.65), has_lines=False)
        caption = "Velocity vectors and speed" + ending + " Arrows are scaled in each panel."
        yield Drawing("velocity", caption, map_sheet(study.name, list(map(_velocity_map, views)), scale))


def _streamline_map(view: View) -> Map | None:
    plane = view.plane
    flow = (plane.across, plane.up, view.fields.sample("u", plane.at), view.fields.sample("w", plane.at))
    psi = stream_function(*flow)
    # A manufactured velocity may have sources, and then it has no stream function.
    if view.run.is_manufactured and misfit(*flow, psi) > 0.15:
        return None
    strongest = max(float(np.abs(psi).max()), 1e-300)
    return Map(joined(view.title, f"max |ψ| = {strongest:.3g}"), plane, psi / strongest)


def streamlines(study: Study, reader: Reader) -> Iterator[Drawing]:
    views, ending = _moving_views(study, reader)
    # In 3D the fluid leaves every plane.
    maps = [drawn for view in views if not view.plane.place and (drawn := _streamline_map(view))]
    if maps:
        # Zero is no level: its contour would trace the noise along the walls.
        scale = Scale("ψ / max |ψ|", np.linspace(-1, 1, 22), "PuOr", (0.15, 0.85), dashes_negative=True)
        caption = (f"Streamlines{ending} They are the contours of ψ, with u = ∂ψ/∂z and w = −∂ψ/∂x: solid "
                   "ones turn anticlockwise, and dashed ones clockwise.")
        yield Drawing("streamlines", caption, map_sheet(study.name, maps, scale))
