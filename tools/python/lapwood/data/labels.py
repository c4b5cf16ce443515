"""Makes labels for numbers, quantities and runs."""

import math
import re
from collections.abc import Collection, Iterable
from pathlib import PurePath

from .results import RAYLEIGH, SEARCHED, Cell, Run, Setting, Study, is_average
from .scalars import HEAD, HEAT, PRESSURE, SCALARS, Scalar
from .units import ANY_DEGREES, Unit, Units

KEYS = {RAYLEIGH: "Ra", "mesh.cells": "cells", "discretization.degree": "degree", "solve.dt": "Δt",
        "mesh.file": "mesh", "discretization.formulation": "formulation",
        "solute.rayleigh": "Rs", "solute.lewis": "Le", "model.forchheimer": "F", "model.darcy_number": "Da"}
FIELDS = {"temperature": "θ", "concentration": "c", "pressure": "p", "velocity": "u"}
QUANTITIES = {"max_speed": "max |u|", "mean_temperature": "mean θ", "critical_rayleigh": "critical Ra",
              "growth_rate": "growth rate", "rayleigh": "Ra", "heat_imbalance": "heat imbalance",
              "mean_concentration": "mean c", "solute_imbalance": "solute imbalance", "solute.rayleigh": "Rs",
              "solute.lewis": "Le", "water_imbalance": "water imbalance",
              **{f"{what}_{term}": f"{what} {term}" for what in ("heat", "solute", "volume", "mass")
                 for term in ("storage", "production")}}
FAMILIES = {"nusselt": "Nu, {} wall", "nusselt_gradient": "Nu from ∇θ, {} wall",
            "heat_flow": "heat flow, {} wall", "error_l2": "L² error of the {}",
            "error_h1": "H¹ error of the {}", "critical_rayleigh": "critical Ra, mode {}",
            "integral": "integral {}",
            "heat_flux": "heat flux, {} wall", "heat_carried": "heat carried, {} wall",
            "sherwood": "Sh, {} wall", "sherwood_gradient": "Sh from ∇c, {} wall",
            **{f"solute_{kind}": f"solute {kind}, {{}} wall" for kind in ("flow", "flux", "carried")}}
SI_UNITS = {"length": "m", "time": "s", "growth_rate": "1/s", "frequency": "Hz", "pressure": "Pa",
            "heat_flux": "W/m²", "permeability": "m²", "conductivity": "W/(m K)",
            **dict.fromkeys(("max_speed", "velocity", "u", "v", "w"), "m/s"),
            "temperature": "K", "head": "m",
            **dict.fromkeys(("concentration", "mean_concentration"), "unit of c"),
            "solute_flux": "unit of c × m/s"}
KEY_UNITS = {"permeability": "m²", "conductivity": "W/(m K)", "height": "m", "viscosity": "Pa s", "dt": "s",
             "density": "kg/m³", "expansivity": "1/K", "heat_flux": "W/m²", "heat_source": "W/m³",
             "heat_transfer": "W/(m² K)", "inflow": "m/s", "pressure": "Pa", "end_time": "s",
             "head": "m", "radius": "m", "thickness": "m", "hydraulic_conductivity": "m/s", "storage": "1/Pa",
             "specific_storage": "1/m", "reference_pressure": "Pa"}
# A flow of each substance has the first unit for each metre of thickness, and the second as a total.
FLOW_UNITS = {"heat": ("W/m", "W"), "solute": ("unit of c × m²/s", "unit of c × m³/s"),
              "volume": ("m²/s", "m³/s"), "mass": ("kg/(m s)", "kg/s")}


def cell_text(cell: Cell) -> str:
    """Formats a cell with the digits of the tables that the solver prints."""
    if cell is None or isinstance(cell, str):
        return cell or ""
    if math.isnan(cell):
        return "none"
    return f"{cell:.6g}" if cell != 0 and not 1e-3 <= abs(cell) < 1e8 else f"{cell:.8g}"


def with_minus(numbers: str) -> str:
    """Replaces each hyphen by a minus sign, as on Matplotlib's axes."""
    return numbers.replace("-", "−")


def with_bar(value: float, bar: float) -> str:
    """Formats value ± error, with the error rounded up to two digits. An error of NaN is left out."""
    if not (math.isfinite(value) and 0 < bar < math.inf):
        return with_minus(f"{value:.6g}")
    place = math.floor(math.log10(bar)) - 1
    bar = math.ceil(round(bar / 10.0**place, 6)) * 10.0**place
    exponent = math.floor(math.log10(max(abs(value), bar)))
    exponent = 0 if -3 <= exponent < 6 else exponent
    digits = max(0, exponent - place)
    share = bar / 10.0**exponent
    form = ".1e" if share < 1e-4 and not exponent else f".{digits}f"
    text = f"{value / 10.0**exponent:.{digits}f} ± {share:{form}}"
    return with_minus(f"({text})e{exponent}" if exponent else text)


def key_label(key: str) -> str:
    return KEYS.get(key, key.removeprefix("parameters."))


def key_unit(key: str, units: Units) -> Unit:
    """Returns the unit of a key's values, as far as the key's last word tells it."""
    word = key.rpartition(".")[2]
    if not units.is_si or key.startswith("parameters."):
        return Unit()
    degrees = dict.fromkeys(("temperature", "ambient"), units.si("temperature").name)
    return Unit((KEY_UNITS | degrees).get(word, ""))


def field_label(name: str, units: Units = Units()) -> str:
    """Returns the label of a field or a coordinate, with its unit."""
    symbols = FIELDS | {"temperature": "T"} if units.is_si else FIELDS
    is_plan_view = units.axis("z") == "y"
    return units.shown(name).label(
        "w, along y" if name == "w" and is_plan_view else symbols.get(name, units.axis(name)))


def scalar_label(scalar: Scalar, units: Units) -> str:
    if scalar in (HEAD, PRESSURE):
        return units.si(scalar.field).label(scalar.field)
    return f"{scalar.field} {field_label(scalar.field, units)}" if scalar in SCALARS else scalar.field


def axis_labels(axes: Iterable[str], units: Units) -> list[str]:
    return [units.si("x").label(units.axis(axis)) for axis in axes]


def si_unit(name: str, dimension: int, degrees: str = ANY_DEGREES) -> str:
    """Returns the unit of a quantity, or no text unless the quantity is in SI units."""
    bare = name.removeprefix("uncertainty.")
    if not bare.startswith("si."):
        return ""
    family, _, subject = bare.removeprefix("si.").removeprefix("average.").partition(".")
    units = SI_UNITS | {f"{what}_{term}": names[dimension == 3] for what, names in FLOW_UNITS.items()
                        for term in ("flow", "carried", "storage", "production")}
    units |= {"rate": units["volume_flow"], "mass_rate": units["mass_flow"]}
    units |= dict.fromkeys(("temperature", "mean_temperature"), degrees if bare == name else "K")
    return units.get(subject.rpartition(".")[2] if family in ("probe", "well") else family, "SI")


def as_magnitude(words: str) -> str:
    """Marks a flux as a magnitude, like a Nusselt number. That matters where it may change sign in time."""
    return re.sub("^(heat|solute) flux", r"|\g<0>|", words)


def quantity_words(name: str) -> str:
    family, _, subject = name.partition(".")
    if family == "uncertainty":
        what = "half the 95 % interval of the" if is_average(subject) else "uncertainty of"
        return f"{what} {quantity_words(subject)}"
    if is_average(name):
        return "time average of " + as_magnitude(quantity_words(name.replace("average.", "", 1)))
    if family == "si":
        words = quantity_words(subject)
        return words.replace("θ", "T", 1) if subject.endswith("temperature") else words
    if family == "scale" and subject in SI_UNITS:
        return f"{subject.replace('_', ' ')} scale ({SI_UNITS[subject]})"
    if family == "probe":
        probe, _, field = subject.rpartition(".")
        return f"{field_label(field)} at {probe}"
    if family == "well":
        well, _, field = subject.rpartition(".")
        return f"{field_label(field).replace('_', ' ')} of well {well}"
    if subject and family in FAMILIES:
        return FAMILIES[family].format(subject)
    if found := re.fullmatch(r"(\w+)_(flow|carried)", family):
        return f"{found[1]} {found[2]}, {subject} wall"
    if found := re.fullmatch(r"bifurcation[.](\w+)[.](\d+)", name):
        return f"{found[1].replace('hopf', 'Hopf')} point {found[2]}"
    return QUANTITIES.get(name, name)


def quantity_label(name: str, dimension: int, degrees: str = ANY_DEGREES) -> str:
    return Unit(si_unit(name, dimension, degrees)).label(quantity_words(name))


def label_in(study: Study, name: str) -> str:
    return quantity_label(name, study.solid_dimension, study.units.si("temperature").name)


def shown_unit(study: Study, name: str) -> Unit:
    """Returns the unit in which a quantity is shown, with years for seconds in slow rock."""
    unit = Unit(si_unit(name, study.solid_dimension, study.units.si("temperature").name))
    return unit.in_years() if study.units.is_slow else unit


def place_and_field(name: str) -> tuple[str, str]:
    """Returns the first and the last word of a quantity, as "well" and "rate" of si.well.NAME.rate."""
    words = name.removeprefix("si.").split(".")
    return words[0], words[-1]


def place_label(study: Study, name: str) -> str:
    """Returns the label of a quantity of a well or a probe, without the name of that place."""
    unit = si_unit(name, study.solid_dimension, study.units.si("temperature").name)
    return Unit(unit).label(place_and_field(name)[1].replace("_", " "))


def carried_heat_note(run: Run) -> str:
    """Returns a sentence on the temperature at which the fluid counts as carrying no heat."""
    unit = run.units.si(HEAT.field)
    zero = unit.after(with_minus(f"{round(unit.zero, 9) + 0:.6g}"))
    return f" The heat that fluid carries counts from {zero}." if HEAT in run.scalars else ""


def settings_label(settings: dict[str, Setting], without: Collection[str] = ()) -> str:
    return ", ".join(f"{key_label(key)} = {value if isinstance(value, str) else format(value, '.6g')}"
                     for key, value in settings.items() if key not in without)


def own_settings(study: Study, run: Run) -> dict[str, Setting]:
    """Returns the settings that the study gave the run, without those that an accuracy search chose."""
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
    """Returns the label of a run, which also tells its steady states apart."""
    which = f"state {run.state}, {'unstable' if run.is_unstable_state else 'stable'}" if run.state else ""
    return joined(run_label(study, run), which)


def has_rayleigh_number(run: Run) -> bool:
    """A plan view has no buoyancy, and the scales of a site in SI units are a matter of choice."""
    return run.units.axis("z") == "z" and not (run.site and run.units.is_si)


def state_label(study: Study, run: Run) -> str:
    """Names the state in which the run ends."""
    label = search_label(study, run)
    if run.kind == "continuation":
        return joined(label, f"branch end (parameter {run.quantities.get('parameter', math.nan):.6g})")
    numbers = (f"{'Ra' if scalar == HEAT else 'Rs'} = {run.rayleigh_of(scalar):.6g}"
               for scalar in run.scalars if scalar in SCALARS and has_rayleigh_number(run))
    return label or ("conduction" if run.kind == "onset" else joined(*numbers))


def joined(*parts: str) -> str:
    return ", ".join(part for part in parts if part)
