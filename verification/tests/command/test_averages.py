"""The interval that comes with a time average."""
from conftest import SIDE_HEATED, rock

SWINGING = SIDE_HEATED.replace("temperature: 1}", "temperature: 1 + sin(200*t)}").replace("20}", "0}")


def test_every_average_has_an_interval_that_holds_the_true_mean(lapwood):
    found = lapwood.quantities(
        "initial: {temperature: 1 - x}\noutput: {average: 1}\n"
        "solve: {kind: transient, dt: 0.002, end_time: 3.01}",
        base=SWINGING,
    )
    assert all("uncertainty." + name in found for name in found if name.startswith("average."))
    assert abs(found["average.heat_flow.left"] - 1) < found["uncertainty.average.heat_flow.left"] < 0.2
    assert not [warning for warning in lapwood.results()["warnings"] if "output.average" in warning]


def test_a_window_that_holds_the_start_is_a_drift(lapwood):
    done = lapwood.solve(
        "initial: {temperature: 0}\noutput: {average: 0}\nsolve: {kind: transient, end_time: 1}"
    )
    assert (
        "holds a drift in nusselt.left" in done.stderr and "uncertainty.average.nusselt.left" in done.stdout
    )


def test_a_settled_flow_has_no_warning(lapwood):
    done = lapwood.solve("output: {average: 2}\nsolve: {kind: transient, end_time: 3}")
    assert "output.average" not in done.stderr


def test_the_interval_of_a_temperature_in_si_units_is_a_difference(lapwood):
    case = (
        "mesh: {size: [10, 10], cells: 4}\n"
        + rock()
        + "boundaries: {left: {temperature: 330}, right: {temperature: 290}}\n"
        + "initial: {temperature: 290}\nsolve: {kind: transient, end_time: year}\noutput: {average: 0}"
    )
    found = lapwood.quantities(base=case)
    assert (
        abs(
            found["uncertainty.si.average.mean_temperature"]
            - 40 * found["uncertainty.average.mean_temperature"]
        )
        < 1e-9
    )
