"""The scales of a case in SI units, whose fields and coordinates are dimensionless all the same."""

from collections.abc import Iterable

from .labels import state_label
from .results import Run, Study
from .scalars import HEAT

SECONDS_A_YEAR = 365.25 * 86400


def _scales(run: Run) -> str:
    of = run.quantities
    text = (f"length {of['scale.length']:.6g} m, velocity {of['scale.velocity']:.4g} m/s, "
            f"time {of['scale.time']:.4g} s, pressure {of['scale.pressure']:.4g} Pa")
    if HEAT in run.scalars:
        text += f", heat flux {of['scale.heat_flux']:.4g} W/m²"
    for scalar in run.scalars:
        size, mean = of[f"scale.{scalar.field}"], f"mean_{scalar.field}"
        text += f", {scalar.field} {size:.6g}" + (" K" if scalar == HEAT else "")
        if f"si.{mean}" in of:
            zero = round(of[f"si.{mean}"] - of[mean] * size, 8) + 0
            text += f" with {scalar.symbol} = 0 at {'T = ' if scalar == HEAT else ''}{zero:.6g}"
    return text


def scales_remark(study: Study, runs: Iterable[Run]) -> str:
    """Sentences for a caption."""
    scales = {state_label(study, run): _scales(run) for run in runs if "scale.length" in run.quantities}
    if len(distinct := set(scales.values())) == 1:
        return f" What has no unit is dimensionless, with the scales: {distinct.pop()}."
    return "".join(f" The scales for {label} are {text}." for label, text in scales.items())
