"""Words for numbers, quantities and runs."""

import math
from collections.abc import Collection
from pathlib import PurePath

from .results import RAYLEIGH, SEARCHED, Cell, Run, Setting, Study, is_average
from .scalars import HEAT

KEYS = {RAYLEIGH: "Ra", "mesh.cells": "cells", "discretization.degree": "degree", "solve.dt": "Δt",
        "mesh.file": "mesh", "discretization.formulation": "formulation",
        "solute.rayleigh": "Rs", "solute.lewis": "Le", "model.forchheimer": "F", "model.darcy_number": "Da"}
FIELDS = {"temperature": "θ", "concentration": "c", "pressure": "p", "velocity": "u"}
QUANTITIES = {"max_speed": "max |u|", "mean_temperature": "mean θ", "critical_rayleigh": "critical Ra",
              "growth_rate": "growth rate", "rayleigh": "Ra", "heat_imbalance": "heat imbalance",
              "mean_concentration": "mean c", "solute_imbalance": "solute imbalance", "solute.rayleigh": "Rs",
              "solute.lewis": "Le"}
FAMILIES = {"nusselt": "Nu, {} wall", "nusselt_gradient": "Nu from ∇θ, {} wall",
            "heat_flow": "heat flow, {} wall", "error_l2": "L² error of the {}",
            "error_h1": "H¹ error of the {}", "critical_rayleigh": "critical Ra, mode {}",
            "heat_flux": "heat flux, {} wall", "heat_carried": "heat carried, {} wall",
            "sherwood": "Sh, {} wall", "sherwood_gradient": "Sh from ∇c, {} wall",
            **{f"solute_{kind}": f"solute {kind}, {{}} wall" for kind in ("flow", "flux", "carried")}}
# Temperatures are in the unit that the case states them in.
SI_UNITS = {"length": "m", "time": "s", "growth_rate": "1/s", "frequency": "Hz", "pressure": "Pa",
            "heat_flux": "W/m²", "permeability": "m²", "conductivity": "W/(m K)",
            **dict.fromkeys(("max_speed", "velocity", "u", "v", "w"), "m/s"),
            **dict.fromkeys(("temperature", "mean_temperature"), "°C or K"),
            **dict.fromkeys(("concentration", "mean_concentration"), "unit of c"),
            "solute_flux": "unit of c × m/s"}


def cell_text(cell: Cell) -> str:
    """With the digits of the tables that the solver prints."""
    if cell is None or isinstance(cell, str):
        return cell or ""
    if math.isnan(cell):
        return "none"
    return f"{cell:.6g}" if cell != 0 and not 1e-3 <= abs(cell) < 1e8 else f"{cell:.8g}"


def key_label(key: str) -> str:
    return KEYS.get(key, key.removeprefix("parameters."))


def field_label(name: str) -> str:
    return FIELDS.get(name, name)


def _si_label(name: str, dimension: int) -> str:
    family = name.partition(".")[0]
    kind = name.rpartition(".")[2] if family == "probe" else family
    units = SI_UNITS | dict.fromkeys(("heat_flow", "heat_carried"), "W" if dimension == 3 else "W/m")
    units |= dict.fromkeys(("solute_flow", "solute_carried"),
                           f"unit of c × m{'³' if dimension == 3 else '²'}/s")
    label = quantity_label(name, dimension)
    if kind.endswith("temperature"):
        label = label.replace("θ", "T", 1)
    return f"{label} ({units[kind]})" if kind in units else f"{label} (SI)"


def quantity_label(name: str, dimension: int) -> str:
    family, _, subject = name.partition(".")
    if family == "uncertainty":
        what = "half the 95 % interval of the" if is_average(subject) else "uncertainty of"
        return f"{what} {quantity_label(subject, dimension)}"
    if is_average(name):
        return "time average of " + quantity_label(name.replace("average.", "", 1), dimension)
    if family == "si":
        return _si_label(subject, dimension)
    if family == "scale" and subject in SI_UNITS:
        return f"{subject.replace('_', ' ')} scale ({'K' if subject == 'temperature' else SI_UNITS[subject]})"
    if family == "probe":
        probe, _, field = subject.rpartition(".")
        return f"{field_label(field)} at {probe}"
    if subject and family in FAMILIES:
        return FAMILIES[family].format(subject)
    return QUANTITIES.get(name, name)


def settings_label(settings: dict[str, Setting], without: Collection[str] = ()) -> str:
    return ", ".join(f"{key_label(key)} = {value if isinstance(value, str) else format(value, '.6g')}"
                     for key, value in settings.items() if key not in without)


def own_settings(study: Study, run: Run) -> dict[str, Setting]:
    """The settings that the study gave the run, without those that an accuracy search chose."""
    was_searched = study.was_searched(run)
    return {key: value for key, value in run.settings.items() if not (was_searched and key in SEARCHED)}


def run_label(study: Study, run: Run, without: Collection[str] = ()) -> str:
    settings = own_settings(study, run)
    if "mesh.file" in settings:
        # A path crowds out the rest of a title, so it stays only where names alone would be ambiguous.
        paths = {PurePath(str(other.settings.get("mesh.file"))) for other in study.runs}
        if len({path.name for path in paths}) == len(paths):
            settings["mesh.file"] = PurePath(str(settings["mesh.file"])).name
    return settings_label(settings, without)


def search_label(study: Study, run: Run) -> str:
    """Also tells the steady states of one run apart."""
    which = f"state {run.state}, {'unstable' if run.is_unstable_state else 'stable'}" if run.state else ""
    return joined(run_label(study, run), which)


def state_label(study: Study, run: Run) -> str:
    """Names the state in which the run ends."""
    label = search_label(study, run)
    if run.kind == "continuation":
        return joined(label, f"branch end (parameter {run.quantities.get('parameter', math.nan):.6g})")
    numbers = (f"{'Ra' if scalar == HEAT else 'Rs'} = {run.rayleigh_of(scalar):.6g}"
               for scalar in run.scalars)
    return label or ("conduction" if run.kind == "onset" else joined(*numbers))


def joined(*parts: str) -> str:
    return ", ".join(part for part in parts if part)
