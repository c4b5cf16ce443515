import json
import shutil
import sys

import pytest
from harness import BOTTOM_HEATED, HOSTILE, PROGRAM, case, report, solve

sys.dont_write_bytecode = True
sys.path.insert(0, str(PROGRAM))

LINE = {"from": [0, 0.25], "to": [1, 0.25], "points": 9}
MANUFACTURED = {"velocity": ["sin(pi*x)", "-pi*z*cos(pi*x)"], "pressure": "sin(pi*x)*cos(pi*z)",
                "temperature": "sin(pi*(x + z))"}
SWEEP = {"sweep": {"model.rayleigh": [0, 20]}}

# Between them these call for every kind of figure.
CASES = {
    "hostile": case(
        name=HOSTILE, description="described " + HOSTILE, study=SWEEP, solve={"stability": True, "modes": 2},
        output={"lines": {"$a$ <b>": LINE}},
        checks=[{"quantity": "nusselt.left", "expect": [1, 1.26], "rtol": 0.05, "source": "$s$ <i>",
                 "printed": [None, 2], "discrepancy": "misprinted " + HOSTILE,
                 "compare": {"_theirs $c$": [1, 1.3]}}]),
    "layered": case(name="_layered", model={"resistivity": "1 + z"},
                    study={"sweep": {"model.rayleigh": [10, 20]}}),
    "exact": case(model={"rayleigh": 1}, boundaries={}, manufactured=MANUFACTURED, solve={"kind": "picard"},
                  study={"refine": 3}, output={"fields": "none", "lines": {"low": LINE}}),
    "refined": case(mesh={"size": [2, 1], "cells": 4}, study={"refine": 3}),
    "accurate": case(mesh={"size": [1, 1.5], "cells": 4}, study={"accuracy": 1e-3}),
    "branch": case(boundaries=BOTTOM_HEATED, solve={"kind": "continuation", "to": 50, "modes": 1}),
    "solid": case(mesh={"size": [1, 1, 1], "cells": 2}, solve={"kind": "transient", "dt": 0.01, "steps": 3},
                  output={"probes": {"$p$": [0.2, 0.2, 0.2]}}),
}


def benchmark_rows(name):
    rows = [{"name": f"{name}/{cells}/real_time", "real_time": 3.0 * cells, "time_unit": "ms",
             "unknowns": cells**2, "solver_iterations": 1, "residual": 1e-12} for cells in (16, 32)]
    return rows + [{"name": f"{name}/real_time_BigO", "aggregate_name": "BigO", "big_o": "NlgN"},
                   {"name": f"{name}/real_time_RMS", "aggregate_name": "RMS", "rms": 0.1}]


@pytest.fixture(scope="session")
def benchmarks():
    rows = benchmark_rows("DarcySolve/tensor/degree:2") + benchmark_rows("DarcySolve/eigen/degree:2")
    return json.dumps({"benchmarks": rows})


@pytest.fixture(scope="session")
def gallery(tmp_path_factory, benchmarks):
    """The reported output of all the cases."""
    output = solve(tmp_path_factory.mktemp("gallery"), CASES)
    (output / "benchmarks.json").write_text(benchmarks)
    report(output)
    return output


@pytest.fixture
def small(gallery, tmp_path):
    """The output of one small case, to be damaged."""
    return shutil.copytree(gallery / "_layered", tmp_path / "output")
