#!/usr/bin/python3
"""Times a steady solve of the side-heated square with each further law, against heat alone."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PLAIN = "heat alone"
LAWS: dict[str, dict[str, Any]] = {
    PLAIN: {},
    "solute": {"solute": {"lewis": 2, "rayleigh": 50}},
    "viscosity": {"model": {"viscosity": "exp(-2*temperature)"}},
    "forchheimer": {"model": {"forchheimer": 0.05}},
    "brinkman": {"model": {"darcy_number": 1e-3}},
}


def case_of(law: str, cells: int, options: argparse.Namespace) -> dict[str, Any]:
    walls: dict[str, dict[str, Any]] = {"left": {}, "right": {}, "bottom": {}, "top": {}}
    for field in ("temperature", "concentration")[:2 if law == "solute" else 1]:
        walls["left"][field], walls["right"][field] = 1, 0
    for wall in walls.values() if law == "brinkman" else ():
        wall["flow"] = "no-slip"
    return LAWS[law] | {
        "mesh": {"cells": cells}, "model": {"rayleigh": 100} | LAWS[law].get("model", {}),
        "boundaries": walls, "discretization": {"formulation": options.formulation},
        "backend": options.backend, "solve": {"stability": False}, "output": {"fields": "none"}}


def timings_of(case: dict[str, Any], program: Path) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.yaml").write_text(json.dumps(case))
        subprocess.run([program, "run", folder / "case.yaml", "--output", folder, "--threads", "1",
                        "--quiet"], check=True, stdout=subprocess.DEVNULL)
        return dict(json.loads((folder / "results.json").read_text())["runs"][0]["timings"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build/bin/lapwood")
    parser.add_argument("--cells", type=int, nargs="+", default=[32, 64, 128])
    parser.add_argument("--backend", default="tensor")
    parser.add_argument("--formulation", default="taylor-hood")
    parser.add_argument("--repeats", type=int, default=5, help="the fastest counts")
    options = parser.parse_args()
    laws = [law for law in LAWS if law != "brinkman" or options.formulation == "taylor-hood"]
    print("cells  law          seconds  ratio  iterations: coupled  flow")
    for cells in options.cells:
        # The laws take turns, so that a slow spell of the machine meets all alike.
        rounds = [{law: timings_of(case_of(law, cells, options), options.program) for law in laws}
                  for _ in range(options.repeats)]
        seconds = {law: min(each[law]["seconds.total"] for each in rounds) for law in laws}
        for law, timings in rounds[0].items():
            print(f"{cells:5}  {law:11}  {seconds[law]:7.3f}  {seconds[law] / seconds[PLAIN]:5.1f}  "
                  f"{timings['iterations.heat']:19.0f}  {timings['iterations.darcy']:4.0f}")


if __name__ == "__main__":
    main()
