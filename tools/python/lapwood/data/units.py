"""Gives the units in which a run is drawn. Its files are dimensionless, and a case in SI units has scales."""

from collections.abc import Mapping
from dataclasses import dataclass

from .folder import Json
from .scalars import HEAT, SCALARS

SECONDS_A_DAY = 86400
SECONDS_A_YEAR = 365.25 * SECONDS_A_DAY
# A site's run of this many days or more is timed in days.
FEWEST_DAYS = 0.1
# This unit stands in where the results do not name their temperature scale.
ANY_DEGREES = "°C or K"
IN_YEARS = {"s": ("years", 1 / SECONDS_A_YEAR), "m/s": ("m/year", SECONDS_A_YEAR),
            "1/s": ("1/year", SECONDS_A_YEAR), "Hz": ("1/year", SECONDS_A_YEAR)}


@dataclass(frozen=True)
class Unit:
    """A stored value v is zero + size * v in this unit."""

    name: str = ""
    size: float = 1
    zero: float = 0

    def label(self, words: str) -> str:
        return f"{words} ({self.name})" if self.name else words

    def after(self, number: str) -> str:
        is_one = number.rpartition(" ")[2] == "1" and self.name in ("days", "years")
        return f"{number} {self.name[:-1] if is_one else self.name}".rstrip()

    def in_years(self) -> "Unit":
        name, factor = IN_YEARS.get(self.name, (self.name, 1))
        return Unit(name, self.size * factor, self.zero)


@dataclass(frozen=True)
class Units:
    """The units are known by the name of a field or a column. A case without SI units has none."""

    known: tuple[tuple[str, Unit], ...] = ()
    plane_axes: str = "xz"  # The files call the axes of a plane mesh x and z, whatever they stand for.
    is_site: bool = False

    @property
    def is_si(self) -> bool:
        return bool(self.known)

    @property
    def is_slow(self) -> bool:
        """Tells if rates are shown by the year. The scale of time says nothing about a pumped site."""
        return self.si("time").size >= SECONDS_A_YEAR and not self.is_site

    def axis(self, name: str) -> str:
        return dict(zip("xz", self.plane_axes)).get(name, name)

    def si(self, name: str) -> Unit:
        return dict(self.known).get(name.removeprefix("exact_"), Unit())

    def shown(self, name: str) -> Unit:
        return self.si(name).in_years() if self.is_slow else self.si(name)

    def clock(self, last: float) -> Unit:
        """Returns the unit for times up to `last`, which is years if they reach a year."""
        seconds = self.si("time")
        if seconds.size * last >= SECONDS_A_YEAR:
            return seconds.in_years()
        is_in_days = self.is_site and self.is_si and seconds.size * last >= FEWEST_DAYS * SECONDS_A_DAY
        return Unit("days", seconds.size / SECONDS_A_DAY) if is_in_days else seconds


def plane_axes_of(mesh: Json) -> str:
    return "rz" if mesh.get("axisymmetric") else "xy" if mesh.get("plane") == "horizontal" else "xz"


def known_units(quantities: Mapping[str, float], said: Json) -> tuple[tuple[str, Unit], ...]:
    """Returns the units of a run, from its scales and from what its entry `units` says."""
    if "scale.length" not in quantities:
        return ()
    degrees = str(said.get("temperature", ANY_DEGREES))
    length, time, velocity = (quantities[f"scale.{name}"] for name in ("length", "time", "velocity"))
    known = {**dict.fromkeys("xyz", Unit("m", length)), **dict.fromkeys("uvw", Unit("m/s", velocity)),
             "time": Unit("s", time), "growth_rate": Unit("1/s", 1 / time), "frequency": Unit("Hz", 1 / time),
             "pressure": Unit("Pa", quantities["scale.pressure"])}
    if "head" in said:
        known["head"] = Unit("m", length)
    for scalar in SCALARS:
        if (size := quantities.get(f"scale.{scalar.field}")) is None:
            continue
        mean = f"mean_{scalar.field}"
        zero = quantities[f"si.{mean}"] - size * quantities[mean]
        known[scalar.field] = Unit(degrees if scalar == HEAT else "", size, zero)
        known[scalar.number] = (Unit("W/m²", quantities["scale.heat_flux"]) if scalar == HEAT
                                else Unit("unit of c × m/s", size * velocity / quantities["solute.lewis"]))
    return tuple(known.items())
