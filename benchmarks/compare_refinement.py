#!/usr/bin/env python3
"""The unknowns that local refinement needs at a corner, against halving every cell, for the same error."""
import argparse
import json
import math
import subprocess
import tempfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
CASES = HERE.parent / "cases/literature"
# The quantity, and its exact value.
CORNERS = {
    "heater-end": ("heat_flow.heater", 0.8196441885),
    "checkerboard": ("heat_flow.left", math.sqrt(10)),
}


def errors_by_unknowns(program: Path, name: str, *settings: str) -> list[tuple[int, float]]:
    quantity, exact = CORNERS[name]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [
                program,
                "run",
                CASES / f"{name}.yaml",
                "--output",
                folder,
                "--quiet",
                *(f"--set={setting}" for setting in ("solve.stability=false", *settings)),
            ],
            check=True,
            stdout=subprocess.DEVNULL,
        )
        runs: list[Any] = json.loads((Path(folder) / "results.json").read_text())["runs"]
    return [
        (run["quantities"]["dofs.temperature"], abs(run["quantities"][quantity] / exact - 1)) for run in runs
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--levels", type=int, default=7, help="of halving, at degree 3")
    parser.add_argument("--program", type=Path, default=HERE.parent / "build/bin/lapwood")
    options = parser.parse_args()
    for name in CORNERS:
        adapted = errors_by_unknowns(options.program, name)
        uniform = errors_by_unknowns(
            options.program,
            name,
            f"study={{refine: {options.levels}}}",
            "discretization={degree: 3, formulation: pressure}",
        )
        print(f"\n{name}\n     error   halving   adapted   ratio")
        for unknowns, error in uniform:
            needed = next(count for count, own in adapted if own <= error * (1 + 1e-6))
            print(f"{error:10.1e}{unknowns:10}{needed:10}{unknowns / needed:8.1f}")
        print(f"{adapted[-1][1]:10.1e}{'':10}{adapted[-1][0]:10}")


if __name__ == "__main__":
    main()
