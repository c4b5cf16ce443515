"""Animates the scalars of a time run."""

from collections.abc import Iterator
from dataclasses import replace

from ...data.labels import joined, run_label, scalar_label
from ...data.reader import Reader
from ...data.results import Study
from ..panels.canvas import Drawing
from ..panels.maps import Scale, draw_map, levels_over, map_sheet
from ..panels.marks import ABOVE_FIELDS
from .views import time_label, view_of


def animation(study: Study, reader: Reader) -> Iterator[Drawing]:
    for run in [run for run in study.answers if run.file("frames")][-1:]:
        if (found := reader.frames(study, run)) is None or not found[1].slices:
            return
        times, fields = found
        whole = view_of(study, reader, run, fields, fields.slices[0])
        view = whole.near_wells() or whole
        for scalar in run.scalars:
            frames = [replace(view.map_of(view.plane.field(f"{scalar.field}.{index}")),
                              title=time_label(run, time))
                      for index, time in enumerate(times)]
            # A sharp start overshoots, which is not worth the colours.
            levels = levels_over([frame.values for frame in frames[len(frames) // 4:]])
            scale = Scale(scalar_label(scalar, run.units), levels, scalar.colours, has_lines=False)
            figure = map_sheet(joined(study.name, run_label(study, run), view.title), frames[-1:], scale)
            axes = figure.axes[0]

            def play() -> Iterator[None]:
                for frame in frames:
                    for bands in [each for each in axes.collections if each.zorder < ABOVE_FIELDS]:
                        bands.remove()
                    draw_map(axes, frame, scale, is_outlined=False)
                    axes.set_title(frame.title)
                    yield

            caption = (f"The {scalar.field} from {frames[0].title} to {frames[-1].title}, in {len(frames)} "
                       "frames that are evenly spaced in steps.")
            yield Drawing(scalar.own("animation"), caption, figure, play)
