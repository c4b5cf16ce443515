"""solve.kind: states, and the hint of a plain solve at it."""
import pytest
from conftest import DATA, SIDE_HEATED

BELOW = """\
mesh: {cells: 4, grading: 1}
discretization: {degree: 5}
model: {rayleigh: 100}
boundaries: {bottom: {temperature: 1}, top: {temperature: 0}}
"""
STATES = "solve: {kind: states}\n"
ONE_CELL, TWO_CELLS = 2.645923, 2.136303


def listed(lapwood, quantity):
    return [run["quantities"][quantity] for run in lapwood.results()["runs"]]


def test_the_square_has_two_stable_states_and_unstable_ones_behind_them(lapwood):
    lapwood.solve(STATES, base=BELOW)
    assert listed(lapwood, "stable") == [1, 1, 0, 0]
    assert [rate < 0 for rate in listed(lapwood, "growth_rate")] == [True, True, False, False]
    one, two, mixed, conduction = listed(lapwood, "nusselt.bottom")
    assert (one, two, conduction) == pytest.approx((ONE_CELL, TWO_CELLS, 1), rel=1e-4) and 1 < mixed < two
    runs = lapwood.results()["runs"]
    assert [run["settings"] for run in runs] == [{"state": number} for number in (1, 2, 3, 4)]
    assert (lapwood.output / "run-1-state-2-fields.vtu").exists()
    lapwood.solve(STATES, "--resume", base=BELOW)
    assert lapwood.results()["runs"] == runs


def test_each_state_gets_its_error_bar(lapwood):
    lapwood.solve(STATES + "study: {accuracy: 1e-5}", base=BELOW)
    assert listed(lapwood, "stable") == [1, 1, 0, 0]
    for value, bar, exact in zip(
        listed(lapwood, "nusselt.top"), listed(lapwood, "uncertainty.nusselt.top"), (ONE_CELL, TWO_CELLS)
    ):
        assert abs(value - exact) <= bar + 5e-7 and bar <= 1e-5 * value


def test_mirror_images_count_once_on_a_mesh_that_is_not_symmetric(lapwood):
    mesh = f"mesh: {{file: {DATA}/slab-triangles.msh, refine: 1}}\n"
    lapwood.solve(
        STATES,
        "--set=discretization={degree: 3, formulation: pressure}",
        "--set=model.rayleigh=80",
        base=mesh + BELOW.split("\n", 1)[1],
    )
    values = sorted(listed(lapwood, "nusselt.bottom"))
    assert all(high - low > 1e-3 for low, high in zip(values, values[1:])) and 1 in listed(lapwood, "stable")


def test_a_slight_tilt_makes_two_states_of_a_pair_of_mirror_images(lapwood):
    lapwood.solve(STATES, "--set=model={rayleigh: 55, gravity: [0.01, -1]}", base=BELOW)
    assert listed(lapwood, "stable") == [1, 1, 0]


def test_a_sweep_lists_the_states_of_each_run_and_a_check_looks_at_the_first(lapwood):
    more = "study: {sweep: {model.rayleigh: [30, 50]}}\n"
    more += "checks: [{quantity: nusselt.top, expect: [1, 1.452229], rtol: 1e-4}]"
    lapwood.solve(STATES + more, base=BELOW, command="verify")
    assert [run["run"] for run in lapwood.results()["runs"]] == [1, 2, 2]


def test_a_check_of_a_state_that_was_not_found_fails(lapwood):
    done = lapwood.solve(
        STATES + "checks: [{quantity: stable, expect: [1, 1], atol: 0}]", command="verify", status=1
    )
    assert "no such state" in done.stdout


def test_the_search_needs_stability(lapwood):
    assert "solve.stability" in lapwood.solve("solve: {kind: states, stability: false}", status=2).stderr


@pytest.mark.parametrize(
    "case, more, is_hinted",
    [
        (BELOW, "", True),
        (BELOW, "initial: {temperature: 1 - z + 0.2*cos(pi*x)*sin(pi*z)}", True),
        (BELOW, "study: {accuracy: 1e-3}", True),
        (BELOW.replace("100", "50"), "", False),
        (SIDE_HEATED.replace("20", "500").replace("4", "16"), "", False),
    ],
)
def test_a_plain_solve_says_when_other_states_may_exist(lapwood, case, more, is_hinted):
    assert ("other steady states may exist" in lapwood.solve(more, base=case).stdout) == is_hinted


def test_roots_that_only_a_coarse_mesh_has_are_no_states(lapwood):
    settings = ["mesh={size: [3, 1], cells: [9, 3]}", "discretization={degree: 3, formulation: pressure}"]
    lapwood.solve(STATES, *(f"--set={one}" for one in (*settings, "model.rayleigh=60")), base=BELOW)
    assert listed(lapwood, "stable") == [1, 1, 1, 0, 0]


def test_elders_problem_has_three_stable_states(lapwood):
    """Of one, two and three plumes (van Reeuwijk et al. 2009); the first is that of elder.py."""
    lapwood.solve(STATES, base="""\
mesh: {size: [2, 1], cells: [16, 6], grading: [0, 1.5]}
discretization: {degree: 4}
model: {rayleigh: 400}
boundaries: {bottom: {temperature: (1 - tanh((x - 1)/0.05))/2}, top: {temperature: 0}}
""")
    assert sum(listed(lapwood, "stable")) == 3
    three, two, one = listed(lapwood, "nusselt.bottom")[:3]
    assert one == pytest.approx(3.4670, rel=3e-3) and one + 0.1 < two < three - 0.1
