"""Words for numbers, quantities and runs."""

import math
from collections.abc import Collection

from results import RAYLEIGH, Cell, Run, Setting, Study

# These say how finely a problem is solved, and not which.
RESOLUTION = ("mesh.cells", "discretization.degree", "solve.dt")

KEYS = {RAYLEIGH: "Ra", "mesh.cells": "cells", "discretization.degree": "degree", "solve.dt": "Δt"}
FIELDS = {"temperature": "θ", "pressure": "p", "velocity": "u"}
QUANTITIES = {"max_speed": "max |u|", "mean_temperature": "mean θ", "critical_rayleigh": "critical Ra",
              "growth_rate": "growth rate"}
FAMILIES = {"nusselt": "Nu, {} wall", "nusselt_gradient": "Nu from ∇θ, {} wall",
            "heat_flow": "heat flow, {} wall", "error_l2": "L² error of the {}",
            "error_h1": "H¹ error of the {}", "critical_rayleigh": "critical Ra, mode {}"}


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


def quantity_label(name: str) -> str:
    family, _, subject = name.partition(".")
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
    was_searched = len(study.levels(run)) > 1
    return {key: value for key, value in run.settings.items() if not (was_searched and key in RESOLUTION[:2])}


def run_label(study: Study, run: Run, without: Collection[str] = ()) -> str:
    return settings_label(own_settings(study, run), without)


def state_label(study: Study, run: Run) -> str:
    """Names the state in which the run ends."""
    label = run_label(study, run)
    if run.kind == "continuation":
        return joined(label, f"branch end (parameter {run.quantities.get('parameter', math.nan):.6g})")
    return label or ("conduction" if run.kind == "onset" else f"Ra = {run.rayleigh:.6g}")


def joined(*parts: str) -> str:
    return ", ".join(part for part in parts if part)
