#!/usr/bin/python3
"""Times the solve of examples/fit-permeability from Python, with its samples, against the same from C++."""

import argparse
import importlib
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CASE = ROOT / "examples/fit-permeability/aquifer.yaml"
WELL = [[50, height] for height in range(5, 100, 10)]


def seconds_in_python(count: int) -> float:
    case, seconds = importlib.import_module("lapwood").Case.from_file(CASE), []
    for _ in range(count):
        start = time.perf_counter()
        case.set("physical.permeability", 2e-13).run(threads=1).runs[-1].sample("temperature", WELL)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--count", type=int, default=200, help="solves in each of three rounds")
    options = parser.parse_args()
    sys.path.insert(0, str(options.build / "share/lapwood/python"))
    loop = [options.build / "bin/lapwood_solve_loop", CASE, str(options.count)]
    rounds = [(float(subprocess.check_output(loop)), seconds_in_python(options.count)) for _ in range(3)]
    native, python = (1e3 * min(seconds) for seconds in zip(*rounds))
    print(f"C++ {native:.2f} ms, Python {python:.2f} ms: "
          f"{python - native:+.2f} ms, {python / native:.2f} times")


if __name__ == "__main__":
    main()
