#!/usr/bin/env python3
"""Solves a doublet and a heat store with Lapwood and with MODFLOW 6, and compares their times at equal error.

Give --mf6 and --python from an environment that has the peer:

    micromamba create -y -p DIR -c conda-forge modflow6 flopy
    /usr/bin/python3 compare_modflow.py --mf6 DIR/bin/mf6 --python DIR/bin/python

Times are the processor seconds of whole processes on one thread. Writing MODFLOW's input is not counted.
The errors of each program are taken from its own limit, and the two limits must agree.
"""
import argparse
import json
import resource
import shutil
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from compare_peers import HERE, measure

YEAR, PHASE = 365.25 * 86400, 91 * 86400
YEARS = (20, 25, 30, 35, 40)
INJECTED, AMBIENT = 90, 28.2
QUARTER = ("mesh.size=[4000, 1500, 175]", "mesh.cells=[8, 3, 2]",
           "wells.injector.path=[[1500, 1500, 150], [1500, 1500, 175]]", "wells.injector.rate=0.0125",
           "wells.producer.path=[[2500, 1500, 150], [2500, 1500, 175]]", "wells.producer.rate=-0.0125")


@dataclass(frozen=True)
class Run:
    label: str
    answers: Any
    seconds: float
    megabytes: float


def produced_temperatures(times: Any, temperatures: Any, _: bool) -> Any:
    """A cubic through the four nearest steps gives the values between the steps."""
    nearest = [np.argsort(np.abs(times / YEAR - year))[:4] for year in YEARS]
    return np.array([np.polyfit(times[steps] / YEAR - year, temperatures[steps], 3)[-1]
                     for year, steps in zip(YEARS, nearest)])


def recoveries(times: Any, temperatures: Any, is_first_order: bool) -> Any:
    """Backward Euler produces a whole step at its last temperature, and BDF2 needs the trapezoidal rule."""
    means = []
    for start in PHASE * np.arange(2, 20, 4):
        within = (times > start + 1) & (times < start + PHASE + 1)
        ends = temperatures[within]
        starts = ends if is_first_order else np.append(ends[0], ends[:-1])
        means.append(np.average((starts + ends) / 2, weights=np.diff(times[within], prepend=start)))
    return (np.array(means) - AMBIENT) / (INJECTED - AMBIENT)


def cost_of(command: list[str]) -> tuple[float, float]:
    """Returns the processor seconds and the megabytes."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    megabytes = measure(command).megabytes
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, megabytes


def in_columns(answers: Any) -> str:
    return "".join(f"{answer:9.4f}" for answer in answers)


@dataclass
class Site:
    options: argparse.Namespace
    folder: Path
    name: str
    well: str
    answers_of: Callable[[Any, Any, bool], Any]
    scheme: str
    ours: list[Run] = field(default_factory=list)
    theirs: list[Run] = field(default_factory=list)

    def record(self, run: Run, unknowns: float, steps: int, race: list[Run] | None) -> Any:
        print(f"  {run.label:48}{in_columns(run.answers)}{unknowns:8.0f} unknowns{steps:5} steps"
              f"{run.seconds:7.1f} s{run.megabytes:6.0f} MB", flush=True)
        if race is not None:
            race.append(run)
        shutil.rmtree(self.folder)
        return run.answers

    def lapwood(self, *settings: str, quarter: bool = False) -> Any:
        cost = cost_of([str(self.options.build / "bin/lapwood"), "run", f"{HERE}/workload-{self.name}.yaml",
                        "--threads", "1", "--output", str(self.folder),
                        *(f"--set={setting}" for setting in QUARTER * quarter + settings)])
        # The row of the start has no values for the wells.
        series: Any = np.genfromtxt(self.folder / "run-1-series.csv", delimiter=",", names=True,
                                    deletechars="")[1:]
        answers = self.answers_of(series["si.time"], series[f"si.well.{self.well}.temperature"], False)
        found = json.loads((self.folder / "results.json").read_text())["runs"][-1]["quantities"]
        label = ", ".join(["Lapwood", *["quarter"] * quarter, *(each.split(".")[-1] for each in settings)])
        return self.record(Run(label, answers, *cost), found["dofs.temperature"], len(series),
                           None if quarter else self.ours)

    def modflow(self, fineness: float, steps: int, change: float = 1e-3, quarter: bool = False) -> Any:
        measure([self.options.python, "-B", str(HERE / "peers/modflow_sites.py"), self.name, str(self.folder),
                 f"--fineness={fineness}", f"--steps={steps}", f"--scheme={self.scheme}",
                 f"--change={change}", *["--quarter"] * quarter])
        plan = json.loads((self.folder / "plan.json").read_text())
        seconds, megabytes = zip(*(cost_of(["env", "-C", str(self.folder / each), str(self.options.mf6)])
                                   for each in plan["simulations"]))
        listings = "".join((self.folder / each / "mfsim.lst").read_text() for each in plan["simulations"])
        if missed := listings.count("Solution Group 1 did not converge"):
            print(f"  in the next run, {missed} steps end before they reach the solver's tolerance")
        series = np.loadtxt(self.folder / "heat/produced.csv", delimiter=",", skiprows=1)
        answers = self.answers_of(series[:, 0], series[:, 1:] @ plan["weights"], True)
        label = f"MODFLOW, {'quarter, ' * quarter}grid {fineness:g}, {steps} steps, {change:g} K"
        return self.record(Run(label, answers, sum(seconds), max(megabytes)), plan["cells"], len(series),
                           None if quarter else self.theirs)

    def report(self, our_limit: Any, their_limit: Any, tolerance: float) -> bool:
        """Returns whether the two limits agree."""
        gap = np.abs(our_limit - their_limit).max()
        print(f"  {'the limit of Lapwood':48}{in_columns(our_limit)}\n"
              f"  {'the limit of MODFLOW':48}{in_columns(their_limit)}\n"
              f"  they differ by {gap:.2g}")

        def error(run: Run) -> float:
            limit = our_limit if run.label.startswith("Lapwood") else their_limit
            return float(np.abs(run.answers - limit).max())

        for run in self.ours + self.theirs:
            print(f"  {run.label:48} error {error(run):8.2g}{run.seconds:7.1f} s{run.megabytes:6.0f} MB")
        # Only a run that no other beats in both time and error shows what the peer can do.
        front = sorted((error(run), run.seconds) for run in self.theirs
                       if not any(error(other) < error(run) and other.seconds < run.seconds
                                  for other in self.theirs))
        errors, seconds = np.log(front).T
        for run in filter(error, self.ours):
            place = np.log(error(run))
            # If no run of the peer is as exact, it needs more time than its longest took.
            bound = "over " if place < errors[0] else "under " if place > errors[-1] else ""
            longest = max(each.seconds for each in self.theirs)
            theirs = longest if bound == "over " else float(np.exp(np.interp(place, errors, seconds)))
            print(f"  at the error of '{run.label}', MODFLOW takes {bound}{theirs:.1f} s, "
                  f"which is {bound}{theirs / run.seconds:.2f} of Lapwood's time", flush=True)
        return bool(gap <= tolerance)


def extrapolated(coarse: Any, fine: Any, gain: float) -> Any:
    """Richardson's rule holds if the error of `fine` is `gain` times smaller."""
    return fine + (fine - coarse) / (gain - 1)


def compare_doublet(options: argparse.Namespace, folder: Path) -> bool:
    print(f"\nThe doublet: the produced temperature in °C after {', '.join(map(str, YEARS))} years")
    site = Site(options, folder, "doublet", "producer", produced_temperatures, "central")
    for fineness, steps in ((1, 40), (1.5, 80), (2, 160), (2.5, 240), (3, 400)):
        site.modflow(fineness, steps)
    site.lapwood()
    site.lapwood("solve.time_tolerance=3e-3")

    # The limits are not timed, so they may use the symmetry. The errors of grid and step are taken to add.
    in_time = [site.modflow(2, steps, quarter=True) for steps in (320, 640)]
    in_space = [site.modflow(fineness, 320, quarter=True) for fineness in (3, 4)]
    theirs = extrapolated(in_space[0], in_space[1], (4 / 3) ** 2) + 2 * (in_time[1] - in_time[0])
    in_time = [site.lapwood(f"solve.dt=year/{parts}", quarter=True) for parts in (1, 3)]
    cubic = site.lapwood("solve.dt=year", "discretization.degree=3", quarter=True)
    return site.report(cubic + extrapolated(in_time[0], in_time[1], 3 ** 2) - in_time[0], theirs, 0.15)


def compare_storage(options: argparse.Namespace, folder: Path) -> bool:
    print("\nThe store: the recovery of each cycle")
    site = Site(options, folder, "storage", "store", recoveries, "tvd")
    for fineness, steps in ((1, 15), (1, 30), (1.5, 45)):
        site.modflow(fineness, steps, change=1e-2)
    in_time = [site.modflow(1, steps) for steps in (60, 120)]
    in_space = [site.modflow(fineness, 60) for fineness in (1.5, 2.5)]
    theirs = extrapolated(in_space[0], in_space[1], (2.5 / 1.5) ** 2) + 2 * (in_time[1] - in_time[0])
    site.lapwood()
    site.lapwood("solve.time_tolerance=5e-3")
    return site.report(site.lapwood("solve.time_tolerance=1e-4", "discretization.degree=3"), theirs, 0.005)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--mf6", type=lambda path: Path(path).resolve(), required=True, help="MODFLOW 6")
    parser.add_argument("--python", required=True, help="the one that has flopy")
    parser.add_argument("--workloads", default="doublet,storage")
    parser.add_argument("--build", type=Path, default=HERE.parent / "build")
    options = parser.parse_args()
    comparisons = {"doublet": compare_doublet, "storage": compare_storage}
    with tempfile.TemporaryDirectory() as folder:
        apart = [name for name in options.workloads.split(",")
                 if not comparisons[name](options, Path(folder) / name)]
    if apart:
        sys.exit(f"error: the limits of the two programs disagree for: {', '.join(apart)}")


if __name__ == "__main__":
    main()
