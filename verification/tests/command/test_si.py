"""Cases in SI units: their scales come from the data, and their messages speak SI."""
import pytest
from conftest import rock

BELOW = "boundaries: {bottom: {temperature: 60}, top: {temperature: 10}}\n"
SECTION = "mesh: {size: [2000, 1000], cells: 4}\ndiscretization: {formulation: pressure}\n" + rock() + BELOW


@pytest.mark.parametrize(
    "settings, said",
    [
        (["regions.east={where: x > 1000, conductivity: 2 - x/900}"],
         ["regions.east.conductivity", "-0.222222 W/(m K)", "(2000, 0) m"]),
        (["regions.west={where: x < 600, permeability: 1e-15*(x - 500)}",
          "regions.east={where: x > 900, permeability: x}"],
         ["regions.west.permeability", "-5e-13 m^2", "(0, 0) m"]),
        (["physical.permeability=1e-15*z"], ["is 0 m^2", "(0, 0) m"]),
        (["boundaries.top.temperature=10 + 1/(x - 500)"], ["not finite at (x, z) = (500, 1000) m"]),
        (["boundaries.left.inflow=1e-9"], ["net inflow of 1e-06 m^2/s"]),
        (["solve={kind: transient, dt: 3600, steps: 3}", "model.heat_source=sqrt(5000 - t)"], ["t = 7200 s"]),
    ],
)
def test_messages_are_in_the_units_of_the_case(lapwood, settings, said):
    message = lapwood.solve("", *(f"--set={setting}" for setting in settings), base=SECTION, status=2).stderr
    assert all(part in message for part in said), message
