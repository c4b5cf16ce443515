#!/usr/bin/env python3
"""Runs the petsc backend on more and more ranks, and prints time, memory, messages and iterations.

It needs Open MPI, and for --peer the packages of 'tools/setup peers'. Times are of whole processes.
"""
import argparse
import json
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from compare_peers import HERE, WORKLOADS, measure

BRICK = [
    "mesh.size=[1, 1, 1]",
    "solve.steps=3",
    "boundaries.front={flow: no-slip}",
    "boundaries.back={flow: no-slip}",
    "initial.temperature=1 - z + 0.2*cos(pi*x)*cos(pi*y)*sin(pi*z)",
    "output.fields=none",
]


@dataclass(frozen=True)
class Scaling:
    seconds: float
    peak_megabytes: float
    all_megabytes: float
    sent_megabytes: float
    unknowns: int
    darcy_iterations: float
    heat_iterations: float
    answer: float


def launcher(ranks: int) -> list[str]:
    return ["mpiexec", "--oversubscribe", "-n", str(ranks)]


def run_on(ranks: int, settings: list[str], build: Path) -> Scaling:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # Open MPI counts every message, hypre's among them.
        counting = [
            "--mca",
            "pml_monitoring_enable",
            "1",
            "--mca",
            "pml_monitoring_enable_output",
            "3",
            "--mca",
            "pml_monitoring_filename",
            str(folder / "messages"),
        ]
        seconds = measure(
            [
                *launcher(ranks),
                *counting,
                "/usr/bin/time",
                "-f",
                "%M",
                "-a",
                "-o",
                str(folder / "peaks"),
                str(build / "bin/lapwood"),
                "run",
                str(HERE / "workload-a.yaml"),
                "--output",
                name,
                "--threads",
                "1",
                *(f"--set={setting}" for setting in settings),
            ]
        ).seconds
        peaks = [int(line) / 1000 for line in (folder / "peaks").read_text().split()]
        sent = sum(
            int(line.split()[3])
            for file in folder.glob("messages.*")
            for line in file.read_text().splitlines()
            if line.startswith("E\t")
        )
        run = json.loads((folder / "results.json").read_text())["runs"][0]
    quantities, timings = run["quantities"], run["timings"]
    return Scaling(
        seconds,
        max(peaks),
        sum(peaks),
        sent / 1e6,
        quantities["dofs.flow"] + quantities["dofs.temperature"],
        timings["iterations.darcy"] / timings["solves.darcy"],
        timings["iterations.heat"] / timings["solves.heat"],
        quantities["nusselt.bottom"],
    )


def halves_side_by_side(cells: int, build: Path) -> float:
    """Two half problems that never talk: what two ranks would take if sharing the work cost nothing."""
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        command = [str(build / "bin/lapwood"), "run", str(HERE / "workload-a.yaml"), "--backend=petsc"]
        command += ["--threads=1", "--set=solve.steps=10", "--set=mesh.size=[2, 1]"]
        command += [f"--set=mesh.cells=[{cells}, {cells // 2}]"]
        runs = pool.map(measure, ([*command, f"--output={folder}/{half}"] for half in (0, 1)))
        return max(run.seconds for run in runs)


def print_series(title: str, runs: dict[int, Scaling], must_agree: bool) -> None:
    print(
        f"\n{title}\n{'ranks':>5}{'unknowns':>10}{'seconds':>9}{'speed / 1':>11}{'peak MB':>9}"
        f"{'peak / 1':>10}{'kB / unknown':>14}{'sent MB':>9}{'Darcy its':>11}{'heat its':>10}"
    )
    for ranks, run in runs.items():
        if must_agree and not abs(run.answer / runs[1].answer - 1) <= 1e-8:
            sys.exit(f"error: {ranks} ranks give {run.answer}, and one gives {runs[1].answer}")
        print(
            f"{ranks:5}{run.unknowns:10}{run.seconds:9.2f}{runs[1].seconds / run.seconds:11.2f}"
            f"{run.peak_megabytes:9.0f}{run.peak_megabytes / runs[1].peak_megabytes:10.2f}"
            f"{1000 * run.all_megabytes / run.unknowns:14.2f}{run.sent_megabytes:9.1f}"
            f"{run.darcy_iterations:11.1f}{run.heat_iterations:10.1f}",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--ranks", default="1,2,4", help="times mean nothing beyond the cores of this machine"
    )
    parser.add_argument("--cells", type=int, default=256, help="a side in 2D; 256 is workload B")
    parser.add_argument("--brick", type=int, default=24, help="cells a side in 3D")
    parser.add_argument("--peer", action="store_true", help="also DOLFINx on two ranks")
    parser.add_argument("--build", type=Path, default=HERE.parent / "build")
    options = parser.parse_args()
    counts = sorted({1, *map(int, options.ranks.split(","))})
    print(f"{len(os.sched_getaffinity(0))} cores")

    def series(settings: dict[int, list[str]]) -> dict[int, Scaling]:
        return {ranks: run_on(ranks, settings[ranks], options.build) for ranks in counts}

    strong = series({ranks: [f"mesh.cells={options.cells}", "solve.steps=10"] for ranks in counts})
    print_series("Strong scaling in 2D", strong, True)
    halves = halves_side_by_side(options.cells, options.build)
    print(f"Two independent halves: {halves:.2f} s, a bound of {strong[1].seconds / halves:.2f} on two ranks")
    if options.peer:
        script = ["/usr/bin/python3", "-B", str(HERE / "peers/case_one.py")]
        measure([*script, "8", "500", "0.01", "1"])
        peer = measure([*launcher(2), *script, str(options.cells), *WORKLOADS["B"].arguments[1:]])
        print(
            f"DOLFINx, 2 ranks: {peer.seconds:.2f} s, {peer.seconds / strong[2].seconds:.2f} times as long"
        )
    weak = series(
        {
            ranks: [f"mesh.cells={round(options.cells / 2 * ranks ** 0.5)}", "solve.steps=10"]
            for ranks in counts
        }
    )
    print_series("Weak scaling in 2D", weak, False)
    print_series(
        "Strong scaling in 3D",
        series({ranks: [*BRICK, f"mesh.cells={options.brick}"] for ranks in counts}),
        True,
    )


if __name__ == "__main__":
    main()
