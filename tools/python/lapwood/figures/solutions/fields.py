"""Draws isotherms, velocity vectors and streamlines."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...data.labels import joined, scalar_label, state_label
from ...data.reader import Reader
from ...data.results import Run, Study
from ...data.scalars import HEAD, PRESSURE
from ...data.selection import is_at_rest
from ...fields.speeds import speed_on, speed_scale
from ...fields.stream_function import StreamFunction, stream_function
from ...fields.types import COMPONENTS, Grid, frame_of, place_of
from ..panels.canvas import Drawing
from ..panels.maps import Arrows, Map, Scale, levels_over
from .views import View, drawing_of, views_of, whole_and_near_wells

ARROWS_A_PANEL = 400
# Streamlines are traced on a grid so many times finer than that of the arrows.
TRACING_REFINEMENT = 8
# A jump of psi by less than this share of its range is lost between two contours.
LARGEST_JUMP = 0.05
# The speeds of a site are shown over so many decades. Slower flow is mostly the mesh's error.
DECADES_OF_SPEED = 5
# Arrows that all have one length must be shorter than the longest of others, or they would touch.
EVEN_ARROW = 0.5
SPEED_SCALE = Scale("|u| / max |u|", np.linspace(0, 1, 11), "YlGnBu", (0, 0.65), has_lines=False)


def _speed_label(run: Run, digits: int) -> str:
    return run.units.shown("u").after(f"max |u| = {run.max_speed:.{digits}g}")


def _moving_views(study: Study, reader: Reader) -> tuple[list[View], str]:
    views, ending = views_of(study, reader)
    resting = [view for view in views if is_at_rest(view.run, view.fields)]
    if resting:
        labels = dict.fromkeys(f"{state_label(study, view.run)} ({_speed_label(view.run, 1)})"
                               for view in resting)
        ending += f" The fluid is at rest, and not drawn, for {'; '.join(labels)}."
    return [view for view in views if not is_at_rest(view.run, view.fields)], ending


def isotherms(study: Study, reader: Reader) -> Iterator[Drawing]:
    """Draws the contours of each scalar, and of the head of a site."""
    views, whole_ending = views_of(study, reader)
    for scalar in dict.fromkeys(scalar for view in views for scalar in view.run.pictured):
        having = [view for view in views if scalar in view.run.pictured]
        for suffix, shown, ending in whole_and_near_wells(having, whole_ending):
            maps = [view.map_of(view.plane.field(scalar.field)) for view in shown]
            scale = Scale(scalar_label(scalar, study.units), levels_over([panel.values for panel in maps]),
                          scalar.colours)
            subject = scalar.contours.capitalize() if scalar.number else f"The field {scalar.field}"
            if scalar in (HEAD, PRESSURE):
                subject = "The hydraulic head of the reference fluid" if scalar == HEAD else "The pressure"
                scale = replace(scale, part=(0.25, 1))
                if any(view.run.site and view.run.site.wells for view in shown):
                    ending += " No map resolves a borehole, so a well's own value is in its table."
            elif (not suffix or study.dimension == 3) and views[0].near_wells():
                # The contours of a small plume would merge into a blot.
                scale = replace(scale, has_lines=False)
            yield drawing_of(scalar.contours + suffix, subject + ending, study, shown, maps, scale)


def arrow_grid(view: View, refinement: int) -> Grid:
    frame = frame_of(view.plane.surface, view.plane.window)
    extents = np.ptp(frame, axis=0) * [1, view.stretch]
    counts = refinement * np.clip(np.round(extents / np.sqrt(extents.prod() / ARROWS_A_PANEL)), 4, 60)
    return Grid(*(np.linspace(low, high, 2 * int(count) + 1)[1::2]
                  for low, high, count in zip(frame[0], frame[1], counts)))


def _site_map(view: View, slowest: float, is_traced: bool) -> Map:
    """Returns the directions of the flow over the logarithm of its speed."""
    grid = arrow_grid(view, TRACING_REFINEMENT if is_traced else 1)
    flow = {axis: view.plane.on_grid(COMPONENTS[axis], grid) for axis in view.plane.centre}
    across, up = (flow[axis] for axis in view.plane.axes)
    speed = np.linalg.norm(list(flow.values()), axis=0)
    in_plane, drawn = np.hypot(across, up), np.hypot(across, view.stretch * up)
    # An arrow is shortened by the part of the flow that leaves the plane.
    factor = EVEN_ARROW * in_plane / np.where((speed > slowest) & (drawn > 0), speed * drawn, np.nan)
    return view.map_of(np.log10(np.maximum(speed_on(view.plane), slowest)),
                       arrows=Arrows(grid, factor * across, factor * up, is_traced))


def _site_drawings(name: str, study: Study, views: list[View], whole_ending: str) -> Iterator[Drawing]:
    is_traced = name == "streamlines"
    for suffix, shown, ending in whole_and_near_wells(views, whole_ending):
        speeds = np.concatenate([speed_on(view.plane).ravel() for view in shown])
        top = np.ceil(np.log10(max(speeds.max(), 1e-300)))
        bottom = min(np.floor(np.log10(max(speeds.min(), 10**(top - DECADES_OF_SPEED)))), top - 1)
        scale = replace(SPEED_SCALE, label=study.units.shown("u").label("Darcy flux |u|"),
                        levels=np.linspace(bottom, top, max(4 * int(top - bottom), 16) + 1),
                        is_logarithmic=True)
        caption = (f"Streamlines over the Darcy flux{ending} They are traced, and their spacing means "
                   "nothing." if is_traced else
                   f"The direction of the flow over the Darcy flux{ending} Arrows do not show the speed.")
        if speeds.min() < 10**bottom:
            caption += " Flow that is slower than the scale is not drawn."
        if any(view.run.site and view.run.site.faults for view in shown):
            caption += " This is the flow in the rock, without that along the faults."
        maps = [_site_map(view, 10**bottom, is_traced) for view in shown]
        yield drawing_of(name + suffix, caption, study, shown, maps, scale)


def _has_sources(views: list[View]) -> bool:
    return any(view.run.site and view.run.site.has_fluid_sources for view in views)


def _velocity_map(view: View, unit: float, is_traced: bool) -> Map:
    plane = view.plane
    grid = arrow_grid(view, TRACING_REFINEMENT if is_traced else 1)
    across, up = (plane.on_grid(COMPONENTS[axis], grid) for axis in plane.axes)
    # The floor keeps the round-off in a plane of symmetry from growing into arrows.
    longest = max(float(np.nan_to_num(np.hypot(across, view.stretch * up)).max()), 0.01 * unit)
    remark = joined("" if place_of(plane) else _speed_label(view.run, 4),
                    view.run.units.shown("u").after(f"U = {unit:.3g}") if unit < view.run.max_speed else "")
    arrows = Arrows(grid, across / longest, up / longest, is_traced)
    return view.map_of(speed_on(plane) / unit, remark, arrows)


def _speed_drawing(name: str, caption: str, study: Study, views: list[View], is_traced: bool) -> Drawing:
    units = {view.run: speed_scale(view.fields, max(view.run.max_speed, 1e-300)) for view in views}
    scale = SPEED_SCALE
    if any(unit < run.max_speed for run, unit in units.items()):
        scale = replace(scale, label="|u| / U")
        caption += " U is max |u| unless a title gives it: then a narrow peak is off the scale."
    maps = [_velocity_map(view, units[view.run], is_traced) for view in views]
    if study.units.is_si and len(units) == 1:
        top = units[views[0].run]
        maps = [replace(panel, values=top * panel.values) for panel in maps]
        scale = replace(scale, label=study.units.shown("u").label("speed |u|"), levels=top * scale.levels)
    return drawing_of(name, caption, study, views, maps, scale)


def velocity(study: Study, reader: Reader) -> Iterator[Drawing]:
    views, ending = _moving_views(study, reader)
    if _has_sources(views):
        yield from _site_drawings("velocity", study, views, ending)
    elif views:
        caption = "Velocity vectors and speed" + ending + " Arrows are scaled in each panel."
        yield _speed_drawing("velocity", caption, study, views, is_traced=False)


def _streamline_map(view: View, psi: StreamFunction) -> Map:
    strongest = max(float(np.abs(psi.values).max()), 1e-300)
    unit = view.run.units.shown("u").name.replace("m", "m³" if view.run.units.axis("x") == "r" else "m²")
    return view.map_of(psi.values / strongest, f"max |ψ| = {strongest:.3g} {unit}".rstrip())


def flux_function(view: View, across: str, up: str) -> StreamFunction:
    """Fits a stream function to a vector. Round an axis, the flow through a whole circle is conserved."""
    surface = view.plane.surface
    weight = 2 * np.pi * surface.across if view.run.units.axis("x") == "r" else np.ones(1)
    return stream_function(surface, weight * view.plane.field(across), weight * view.plane.field(up))


def streamlines(study: Study, reader: Reader) -> Iterator[Drawing]:
    views, ending = _moving_views(study, reader)
    # In 3D the fluid leaves every plane.
    views = [view for view in views if len(view.run.size) == 2]
    if _has_sources(views):
        yield from _site_drawings("streamlines", study, views, ending)
        return
    fits = [(view, flux_function(view, "u", "w")) for view in views]
    # A manufactured velocity may have sources, and then it has no stream function.
    fits = [(view, psi) for view, psi in fits if not (view.run.is_manufactured and psi.misfit > 0.15)]
    views = [view for view, _ in fits]
    if any(psi.jump > LARGEST_JUMP * np.ptp(psi.values) for _, psi in fits):
        caption = (f"Streamlines over the speed{ending} With a net flow through the wall of a hole there is "
                   "no stream function: the lines are traced, and their spacing means nothing.")
        yield _speed_drawing("streamlines", caption, study, views, is_traced=True)
    elif fits:
        # Zero is no level: its contour would trace the noise along the walls.
        scale = Scale("ψ / max |ψ|", np.linspace(-1, 1, 22), "PuOr", (0.15, 0.85), dashes_negative=True)
        x, z = map(study.units.axis, "xz")
        weight = "2πr " if x == "r" else ""
        caption = (f"Streamlines{ending} They are the contours of ψ, with {weight}u = ∂ψ/∂{z} and "
                   f"{weight}w = −∂ψ/∂{x}, dashed where it is negative. The fluid has the greater ψ on its "
                   "left, and so turns anticlockwise round a maximum.")
        yield drawing_of("streamlines", caption, study, views, [_streamline_map(*fit) for fit in fits], scale)
