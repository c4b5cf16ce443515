"""Draws the fields of output.expressions: a number by its contours, and a vector by its lines of flux."""

from collections.abc import Iterator

import numpy as np

from ...data.reader import Reader
from ...data.results import Study
from ...fields.bulk import areas_at
from ...fields.types import AXES, COMPONENTS
from ..panels.canvas import Drawing
from ..panels.maps import Arrows, Map, Scale, levels_over
from ..panels.peaks import levels_without_peaks
from .fields import LARGEST_JUMP, TRACING_REFINEMENT, arrow_grid, flux_function
from .views import View, drawing_of, views_of

# A vector has a flux function if that accounts for all but this share of it. Sources leave a larger share.
LARGEST_MISFIT = 0.03


def _names(view: View) -> list[str]:
    """Returns the run's expressions, with each vector once."""
    others = {"pressure", *COMPONENTS.values(), *(scalar.field for scalar in view.run.scalars)}
    if view.run.units.si("head").name:
        others.add("head")
    names = [name for name in view.fields.nodal if name not in others and not name.startswith("mode_")]
    vectors = [name[:-2] for name in names if name.endswith("_x") and name[:-1] + "z" in names]
    components = [f"{name}_{axis}" for name in vectors for axis in "xyz"]
    return [name for name in names if name not in components] + vectors


def _shaded(name: str, label: str, caption: str, study: Study, views: list[View], maps: list[Map]) -> Drawing:
    levels, peak = levels_without_peaks([(panel.values, areas_at(panel.surface)) for panel in maps])
    scale = Scale(label, levels, "viridis", (0.25, 1), has_lines=maps[0].arrows is None)
    return drawing_of(f"field-{name}", caption + peak, study, views, maps, scale)


def _traced_map(view: View, name: str) -> Map:
    plane, grid = view.plane, arrow_grid(view, TRACING_REFINEMENT)
    across, up = (plane.on_grid(f"{name}_{axis}", grid) for axis in plane.axes)
    length = np.linalg.norm([plane.field(f"{name}_{axis}") for axis in AXES[len(view.run.size)]], axis=0)
    return view.map_of(length, arrows=Arrows(grid, across, up, are_traced=True))


def _flux_lines(name: str, ending: str, study: Study, views: list[View]) -> Drawing:
    fits = [flux_function(view, name + "_x", name + "_z")
            for view in views if len(view.run.size) == 2 and np.any(view.plane.field(name + "_x"))
            and np.isfinite(view.plane.field(name + "_x") + view.plane.field(name + "_z")).all()]
    has_sources = any(fit.misfit > LARGEST_MISFIT or fit.jump > LARGEST_JUMP * np.ptp(fit.values)
                      for fit in fits)
    if len(fits) < len(views) or has_sources:
        caption = (f"The lines of {name} over its length{ending} They are traced, and their spacing means "
                   "nothing.")
        return _shaded(name, f"|{name}|", caption, study, views, [_traced_map(view, name) for view in views])
    maps = [view.map_of(fit.values) for view, fit in zip(views, fits)]
    scale = Scale(f"flux function of {name}", levels_over([fit.values for fit in fits]), "PuOr", (0.15, 0.85))
    caption = (f"The lines of {name}{ending} They are the contours of its flux function, so equal amounts "
               "pass between them. The greater values lie on the left of the flux.")
    return drawing_of(f"field-{name}", caption, study, views, maps, scale)


def expressions(study: Study, reader: Reader) -> Iterator[Drawing]:
    views, ending = views_of(study, reader)
    for name in dict.fromkeys(name for view in views for name in _names(view)):
        shown = [view for view in views if name in _names(view)]
        if name in shown[0].fields.nodal:
            maps = [view.map_of(view.plane.field(name)) for view in shown]
            yield _shaded(name, name, f"The expression {name}{ending}", study, shown, maps)
        else:
            yield _flux_lines(name, ending, study, shown)
