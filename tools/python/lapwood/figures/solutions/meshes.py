"""Draws the mesh on which each search for an accuracy ended."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...data.labels import joined, scalar_label, search_label
from ...data.reader import Reader
from ...data.results import Run, Study
from ...data.selection import MOST_PANELS, spread_runs
from ...fields.types import Array, Fields, Grid, Slice, Surface, Wireframe, place_of
from ...fields.wireframes import clipped
from ..panels.canvas import Drawing
from ..panels.maps import Map, Scale, levels_over
from ..panels.mesh_sheets import MeshPanel, mesh_sheet
from .views import View, planes_of

# The closest view is so many of the smallest cells wide.
CELLS_A_WINDOW = 24
# A magnification below LEAST_MAGNIFICATION gets no panel, and one above LARGEST_STEP gets another half-way.
LEAST_MAGNIFICATION, LARGEST_STEP = 4, 60
POINTS_A_WINDOW = 48


def _windows(surface: Surface, frame: Wireframe) -> list[Array]:
    """Returns the windows to magnify. Each has the shape of the whole surface, and lies within it."""
    low, high = (np.array([end(surface.across), end(surface.up)]) for end in (np.min, np.max))
    closest = float((high - low).min()) / (CELLS_A_WINDOW * frame.least_size)
    factors = [] if closest < LEAST_MAGNIFICATION else [closest**0.5] * (closest > LARGEST_STEP) + [closest]
    windows = []
    for factor in factors:
        size = (high - low) / float(f"{factor:.1g}")
        corner = np.clip(frame.smallest_cell - size / 2, low, high - size)
        windows.append(np.array([corner, corner + size]))
    return windows


def _within(plane: Slice, field: str, window: Array) -> tuple[Surface, Array]:
    surface = plane.surface
    if isinstance(surface, Grid):
        grid = Grid(*np.linspace(window[0], window[1], POINTS_A_WINDOW).T)
        return grid, plane.on_grid(field, grid)
    corners = np.column_stack([surface.across, surface.up])[surface.triangles]
    is_near = ((corners.max(axis=1) >= window[0]) & (corners.min(axis=1) <= window[1])).all(axis=1)
    near = replace(surface, triangles=surface.triangles[is_near]) if is_near.any() else surface
    return near, plane.field(field)


def _magnified(plane: Slice, run: Run, frame: Wireframe, windows: list[Array],
               stretch: float) -> Iterator[MeshPanel]:
    field = run.pictured[0].field
    for window, inner in zip(windows, [*windows[1:], None]):
        width = window[1, 0] - window[0, 0]
        label = run.units.si("x").after(f"{width:.3g}") + " wide"
        factor = f"{np.ptp(plane.surface.across) / width:,.0f}".replace(",", " ")
        title = joined(place_of(plane), f"magnified {factor} times")
        yield MeshPanel(Map(title, (label, ""), *_within(plane, field, window), stretch=stretch),
                        clipped(frame.segments, *window), window, inner)


def _panels(study: Study, run: Run, fields: Fields) -> list[MeshPanel]:
    """Returns a panel for every plane, and then magnified ones of the plane with the smallest cells."""
    field = run.pictured[0].field
    cells = " × ".join(map(str, run.cells)) or run.settings.get("mesh.cells")
    title = joined(search_label(study, run), f"{cells} cells of degree {run.degree}")
    frames = [plane.wireframe() for plane in fields.slices]
    finest = min(range(len(frames)), key=lambda index: frames[index].least_size)
    windows = _windows(fields.slices[finest].surface, frames[finest])
    views = [View(joined(title, place_of(plane)), run, fields, plane, []) for plane in fields.slices]
    wholes = [MeshPanel(view.map_of(view.plane.field(field)), frame.segments,
                        frame=windows[0] if windows and index == finest else None)
              for index, (view, frame) in enumerate(zip(views, frames))]
    return [*wholes, *_magnified(fields.slices[finest], run, frames[finest], windows, views[finest].stretch)]


def final_meshes(study: Study, reader: Reader) -> Iterator[Drawing]:
    is_solid = study.dimension == 3
    runs, remark = spread_runs([run for run in study.searches if run.file("fields")],
                               MOST_PANELS // 2 if is_solid else MOST_PANELS)
    groups = {run: _panels(study, run, fields)
              for run in runs if (fields := reader.fields(study, run)) and fields.slices}
    if not groups:
        return
    scalar = runs[0].pictured[0]
    panels = [panel for group in groups.values() for panel in group]
    levels = levels_over([panel.background.values for panel in panels])
    scale = Scale(scalar_label(scalar, study.units), levels, scalar.colours, has_lines=False, paleness=0.6)
    cut = f", cut by the {planes_of(runs)}" if is_solid else ""
    caption = f"The last mesh of the search for the accuracy{cut}, over the {scalar.field}."
    if any(panel.window is not None for panel in panels):
        caption += " A frame marks the part round the smallest cells that is magnified next."
    if any(len(study.levels(run)) == 1 and not run.state for run in groups):
        caption += " A search that ended on its first level has no errors to draw against the unknowns."
    yield Drawing("mesh", caption + remark, mesh_sheet(study.name, list(groups.values()), scale))
