"""Draws eigenvalues and eigenmodes."""

from collections.abc import Iterator

import numpy as np

from ...data.labels import joined, run_label, search_label, state_label, with_minus
from ...data.reader import Columns, Reader
from ...data.results import Study
from ...data.selection import MOST_CURVES, MOST_PANELS, spread_runs
from ..panels.canvas import Drawing
from ..panels.charts import COLOURS, MARKERS, Curve, Panel, Pen, chart
from ..panels.maps import Scale, map_sheet
from ..solutions.views import view_of


def _eigenvalue(modes: Columns, row: int) -> str:
    if "critical_rayleigh" in modes:
        return f"Ra = {modes['critical_rayleigh'][row]:.6g}"
    growth, angular = modes["growth_rate"][row], 2 * np.pi * modes["frequency"][row]
    number = with_minus(f"σ = {growth:.4g}") + (f" ± {angular:.4g}i" if angular else "")
    return modes.units.shown("growth_rate").after(number)


def eigenmodes(study: Study, reader: Reader) -> Iterator[Drawing]:
    """Draws the modes of a single run, or the leading mode of each of several runs."""
    runs = [run for run in study.finest if run.file("modes") and run.file("fields")]
    is_solid = any(len(run.size) == 3 for run in runs)
    room = MOST_PANELS // 3 if is_solid else MOST_PANELS
    runs, remark = spread_runs(runs, room)
    maps = []
    for run, modes in reader.tables(study, runs, "modes").items():
        if (fields := reader.fields(study, run)) is None:
            continue
        for row in range(min(len(modes["mode"]), room if len(runs) == 1 else 1)):
            name = run.scalars[0].own(f"mode_{row + 1}")
            title = joined(search_label(study, run) if len(runs) > 1 else f"mode {row + 1}",
                           _eigenvalue(modes, row))
            peak = max(float(np.abs(fields.nodal[name]).max()), 1e-300)
            maps += [view_of(study, reader, run, fields, plane, title).map_of(plane.field(name) / peak)
                     for plane in fields.slices]
    if maps:
        first = runs[0].scalars[0]
        scale = Scale(f"{first.symbol}′ / max |{first.symbol}′|",
                      np.linspace(-1, 1, 16), "RdBu_r", dashes_negative=True)
        which = "eigenmodes" if len(runs) == 1 else "eigenmode of each run"
        meaning = ("each sets in at its Ra" if runs[0].kind == "onset"
                   else "a mode grows like exp(σt), and of a complex one the real part is drawn")
        caption = f"The {first.field} of the leading {which}; {meaning}.{remark}"
        yield Drawing("eigenmodes", caption, map_sheet(study.name, maps, scale, are_slices=is_solid))


def spectrum(study: Study, reader: Reader) -> Iterator[Drawing]:
    runs, remark = spread_runs([run for run in study.finest if run.file("modes")], MOST_CURVES)
    tables = reader.tables(study, runs, "modes")
    if sum(len(modes["mode"]) for modes in tables.values()) < 2:
        return
    is_onset = all(run.kind == "onset" for run in tables)
    tables = {run: modes for run, modes in tables.items() if is_onset or run.kind != "onset"}
    is_complex = not is_onset and any(modes["frequency"].any() for modes in tables.values())
    if is_onset:
        panel = Panel("mode", "critical Ra", counts_along_x=True)
        caption = "The Rayleigh numbers at which the modes of the conduction state set in."
    else:
        rate = study.units.shown("growth_rate")
        panel = Panel(rate.label("frequency Im σ / 2π") if is_complex else "mode",
                      rate.label("growth rate Re σ"),
                      counts_along_x=not is_complex, marks_zero=True)
        caption = "The leading eigenvalues σ. A state is unstable if one lies above the line."
    for index, (run, modes) in enumerate(tables.items()):
        x, y = modes["mode"], modes["critical_rayleigh" if is_onset else "growth_rate"]
        if is_complex:
            x, y = np.concatenate([modes["frequency"], -modes["frequency"]]), np.tile(y, 2)
        label = run_label(study, run) if is_onset else state_label(study, run)
        panel.curves.append(Curve(x, y, Pen(COLOURS[index], None, MARKERS[index]), label))
    yield Drawing("spectrum", caption + remark, chart(study.name, [panel]))
