"""The scales of a case in SI units, whose fields and coordinates are dimensionless all the same."""

from collections.abc import Iterable

from .labels import state_label
from .results import Run, Study

SECONDS_A_YEAR = 365.25 * 86400


def _scales(run: Run) -> str:
    of = run.quantities
    text = (f"length {of['scale.length']:.6g} m, velocity {of['scale.velocity']:.4g} m/s, "
            f"time {of['scale.time']:.4g} s, pressure {of['scale.pressure']:.4g} Pa, "
            f"heat flux {of['scale.heat_flux']:.4g} W/m², temperature {of['scale.temperature']:.6g} K")
    if "si.mean_temperature" not in of:
        return text
    cold = of["si.mean_temperature"] - of["mean_temperature"] * of["scale.temperature"]
    return f"{text} with θ = 0 at T = {round(cold, 8) + 0:.6g}"


def scales_remark(study: Study, runs: Iterable[Run]) -> str:
    """Sentences for a caption."""
    scales = {state_label(study, run): _scales(run) for run in runs if "scale.length" in run.quantities}
    if len(distinct := set(scales.values())) == 1:
        return f" What has no unit is dimensionless, with the scales: {distinct.pop()}."
    return "".join(f" The scales for {label} are {text}." for label, text in scales.items())
