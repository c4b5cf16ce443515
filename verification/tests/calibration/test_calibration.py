"""How often the error bar of study.accuracy covers the true error, and how tightly; -s prints it."""
import json
import os
import subprocess
from dataclasses import dataclass

import numpy as np
import pytest
from families import FAMILIES, UNTUNED, conductance, spread

PROBLEMS_OF_A_FAMILY = int(os.environ.get("LAPWOOD_CALIBRATION_SIZE", 40))
SEED = int(os.environ.get("LAPWOOD_CALIBRATION_SEED", 2402))


@dataclass
class Outcome:
    status: int
    error: float
    bar: float


def solve(family, number, folder):
    random = np.random.default_rng([SEED, FAMILIES.index(family), number])
    case, quantity, exact = family(random)
    case.setdefault("mesh", {})["cells"] = int(random.integers(3, 7))
    case.setdefault("output", {})["fields"] = "none"
    case["solve"] = {"stability": False}
    case["study"] = {"accuracy": {"target": spread(random, 1e-5, 1e-2), "quantities": [quantity]}}
    file = folder / f"{family.__name__}-{number}.yaml"
    file.write_text(json.dumps(case))
    done = subprocess.run(
        [os.environ["LAPWOOD"], "run", file, "--output", file.with_suffix(""), "--threads", "1"],
        capture_output=True,
        text=True,
    )
    assert done.returncode in (0, 3), done.stderr
    found = json.loads((file.with_suffix("") / "results.json").read_text())["runs"][-1]["quantities"]
    outcome = Outcome(
        done.returncode, abs(found[quantity] - exact), found.get("uncertainty." + quantity, np.inf)
    )
    if outcome.status != 0 or outcome.error > outcome.bar:
        print(file, outcome)
    return outcome


def summary(name, outcomes):
    ratios = np.array([one.bar / max(one.error, 1e-300) for one in outcomes])
    reached = np.mean([one.status == 0 for one in outcomes])
    print(
        f"{name:20}{len(outcomes):5} problems, {reached:7.1%} reached, {np.mean(ratios >= 1):7.1%} covered; "
        f"bar over error: least {ratios.min():.2g}, median {np.median(ratios):.2g}"
    )
    return ratios, reached


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calibration")
    by_family = {}
    for family in FAMILIES:
        by_family[family.__name__] = [solve(family, number, folder) for number in range(PROBLEMS_OF_A_FAMILY)]
        summary(family.__name__, by_family[family.__name__])
    return by_family


@pytest.mark.parametrize("families", [FAMILIES, UNTUNED], ids=["all", "untuned"])
def test_the_bar_covers_the_error_and_is_not_far_above_it(outcomes, families):
    ratios, reached = summary("together", sum((outcomes[family.__name__] for family in families), []))
    assert reached >= 0.95
    assert np.mean(ratios >= 1) >= 0.99
    assert ratios.min() >= 0.5
    assert np.median(ratios) <= 10


@pytest.mark.parametrize("name", ["conformal_maps", "checkerboards", "pinwheels"])
def test_at_corners_the_bar_is_not_far_above_the_error(outcomes, name):
    assert np.median(summary(name, outcomes[name])[0]) <= 10


def test_the_conformal_map_gives_the_values_of_the_bundled_heaters():
    assert abs(conductance(1, 1, (0, 0.5), (0, 1)) - 0.8196441885) < 1e-10
    assert abs(conductance(1, 1, (0, 0.37), (0, 1)) - 0.7243393539) < 1e-10
