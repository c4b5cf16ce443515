#!/usr/bin/env python3
"""Times each stage of a solve on each backend, and prints them side by side."""
import argparse
import json
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
WIDTH = 44


def describe(run: dict[str, Any], fastest: float) -> str:
    text = f"{run['real_time']:9.2f} {run['real_time'] / fastest:5.1f}x"
    text += f" {run['unknowns_per_second'] / 1e6:7.2f}"
    text += f" {run['solver_iterations']:5.0f}" if "solver_iterations" in run else ""
    return text + (f" {run['residual']:8.0e}" if "residual" in run else "")


def print_row(label: str, cells: list[str]) -> None:
    print((f"{label:24}" + "".join(cell.rjust(9).ljust(WIDTH) for cell in cells)).rstrip())


def print_comparison(runs: list[dict[str, Any]], backends: list[str]) -> None:
    timed: dict[tuple[str, str], dict[int, dict[str, Any]]] = defaultdict(lambda: defaultdict(dict))
    fitted = {}
    for run in runs:
        stage, backend, degree, *rest = run["name"].split("/")
        if run["run_type"] == "iteration":
            timed[stage, degree][int(rest[0])][backend] = run
        elif "big_o" in run:
            fitted[stage, degree, backend] = f"O({run['big_o']})"

    print("For each backend: ms, times the fastest, million unknowns a second, iterations, true residual")
    for (stage, degree), sizes in timed.items():
        print()
        print_row(f"{stage}, {degree.replace(':', ' ')}", backends)
        for cells, row in sizes.items():
            fastest = min(run["real_time"] for run in row.values())
            print_row(f"{cells:>8} cells a side", [describe(row[backend], fastest) for backend in backends])
        print_row(f"{'fitted':>21}", [fitted.get((stage, degree, backend), "") for backend in backends])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", default="16,32,64,128", help="a side at degree 2; 2/k of it at degree k")
    parser.add_argument("--degrees", default="2,4")
    parser.add_argument("--dimension", default="2", choices=["2", "3"])
    parser.add_argument("--formulation", default="taylor-hood", choices=["taylor-hood", "pressure"])
    parser.add_argument("--backends", default="tensor,eigen,petsc")
    parser.add_argument("--stages", default=".", help="a regular expression")
    parser.add_argument("--seconds", default="0.2", help="the least time for each measurement")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--output", type=Path, default=Path("results/benchmarks"))
    options = parser.parse_args()

    options.output.mkdir(parents=True, exist_ok=True)
    record = options.output / "benchmarks.json"
    subprocess.run([options.build / "bin/lapwood_stages", f"--cells={options.cells}",
                    f"--degrees={options.degrees}", f"--backends={options.backends}",
                    f"--dimension={options.dimension}", f"--formulation={options.formulation}",
                    f"--benchmark_filter={options.stages}", f"--benchmark_min_time={options.seconds}",
                    f"--benchmark_out={record}"],
                   check=True, stdout=subprocess.DEVNULL)
    print_comparison(json.loads(record.read_text())["benchmarks"], options.backends.split(","))
    print(f"\n'lapwood report {options.output}' draws these.")


if __name__ == "__main__":
    main()
