"""Draws the results of several cases over each other."""

from collections.abc import Callable, Hashable, Iterator, Sequence

from ...data.reader import Reader
from ...data.results import RAYLEIGH, Run, Study
from ...data.selection import MOST_CURVES, Entry, spread
from ..panels.canvas import Drawing
from ..panels.charts import Panel, chart
from ..solutions.midlines import midline_panels
from ..walls.fluxes import wall_panels
from .sweeps import sweep_curve, sweep_panel, swept_quantities

MOST_RAYLEIGH_NUMBERS = 2
Overlay = tuple[str, str, Callable[[Sequence[Entry], Reader], list[Panel]]]
OVERLAYS: tuple[Overlay, ...] = (
    ("local-nusselt", "The local Nusselt number", wall_panels),
    ("midlines", "Midline profiles", midline_panels))


def _set_up(run: Run) -> Hashable:
    # Two meshes of one shape agree on its bounds only up to round-off.
    bounds = tuple(round(number, 6) for number in run.lower + run.size)
    units = tuple(run.units.shown(name).name for name in ("u", "temperature"))
    return run.is_box, bounds, tuple(run.subjects("wall")), units, run.units.plane_axes


def comparable_cases(studies: Sequence[Study]) -> list[list[Study]]:
    """Groups the cases that heat the same walls within the same bounds, and have one answer for each Ra."""
    groups: dict[Hashable, list[Study]] = {}
    for study in studies:
        runs = study.finest
        set_ups = {_set_up(run) for run in runs}
        has_states = not any(run.is_manufactured or run.kind in ("onset", "continuation") or run.site
                             for run in runs)
        if has_states and len(set_ups) == 1 and len({run.rayleigh for run in runs}) == len(runs):
            groups.setdefault(set_ups.pop(), []).append(study)
    return [group for group in groups.values() if len(group) > 1]


def _nusselt_curves(studies: Sequence[Study]) -> Iterator[Drawing]:
    swept = [study for study in studies
             if len(study.finest) > 1 and all(RAYLEIGH in run.settings for run in study.finest)]
    swept, remark = spread(swept, MOST_CURVES, "cases")
    names = dict.fromkeys(name for study in swept for name in swept_quantities(study)
                          if name.startswith("nusselt"))
    if len(swept) > 1 and names:
        panels = [sweep_panel(swept[0], RAYLEIGH, name,
                              [sweep_curve(study.finest, RAYLEIGH, name, index, study.name)
                               for index, study in enumerate(swept)])
                  for name in names]
        caption = f"The Nusselt number against Ra for each case. Lines only join the runs.{remark}"
        yield Drawing("nusselt-rayleigh", caption, chart("Cases compared", panels))


def comparison(studies: Sequence[Study], reader: Reader) -> Iterator[Drawing]:
    yield from _nusselt_curves(studies)
    at: dict[float, list[Entry]] = {}
    for study in studies:
        for run in study.finest:
            at.setdefault(run.rayleigh, []).append(Entry(study.name, study, run))
    shared = sorted((number for number in at if len(at[number]) > 1),
                    key=lambda number: (len(at[number]), number))
    chosen = sorted(shared[-MOST_RAYLEIGH_NUMBERS:])
    fewer = f" Shown: {len(chosen)} of {len(shared)} shared Ra." if len(chosen) < len(shared) else ""
    for rayleigh in chosen:
        entries, remark = spread(at[rayleigh], MOST_CURVES, "cases")
        for name, what, panels_of in OVERLAYS:
            if panels := panels_of(entries, reader):
                caption = f"{what} of each case at Ra = {rayleigh:g}.{remark}{fewer}"
                figure = chart(f"Cases compared at Ra = {rayleigh:g}", panels)
                yield Drawing(f"{name}-ra-{rayleigh:g}", caption, figure)
