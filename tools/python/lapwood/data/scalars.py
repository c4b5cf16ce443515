"""Lists the scalars that a run may have, with the words and colours of each."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Scalar:
    field: str
    symbol: str
    substance: str
    number: str
    number_symbol: str
    contours: str
    colours: str

    def own(self, name: str) -> str:
        """Returns this scalar's name for a file or a field that each scalar has."""
        return name if self.field == "temperature" else f"{name}_{self.field}"


def declared(name: str) -> Scalar:
    """Returns the words of a field that a case declares, which has no transfer number."""
    return Scalar(name, name, name, "", "", f"field-{name}", "YlGnBu")


HEAT = Scalar("temperature", "θ", "heat", "nusselt", "Nu", "isotherms", "RdBu_r")
SOLUTE = Scalar("concentration", "c", "solute", "sherwood", "Sh", "concentration", "YlGnBu")
SCALARS = (HEAT, SOLUTE)
# The flow of a site is drawn like a scalar, as the head if it has one.
HEAD = Scalar("head", "h", "water", "", "", "head", "viridis")
PRESSURE = Scalar("pressure", "p", "water", "", "", "pressure", "viridis")
