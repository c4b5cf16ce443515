#!/usr/bin/env python3
"""Times a turbulent layer (C), Gmsh meshes (D, E), time runs on them (F, G) and the stability analysis.

Times are of whole processes; the programs take turns, and the best of the rounds counts. Unless --no-peers
is given, C needs the packages of 'tools/setup peers', and D to G need DOLFINx 0.11:

    micromamba create -y -p DIR -c conda-forge fenics-dolfinx=0.11 mpich meshio gxx_linux-64
    micromamba run -p DIR /usr/bin/python3 compare_workloads.py --python DIR/bin/python
"""
import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from compare_peers import HERE, Measurement, measure

SQUARE, CUBE = "Rectangle(1) = {0, 0, 0, 1, 1};", "Box(1) = {0, 0, 0, 1, 1, 1};"
SHAPES = {"D": (2, SQUARE, 0.01), "E": (3, CUBE, 0.06), "F": (2, SQUARE, 0.016), "G": (3, CUBE, 0.08)}
# A time run has its Rayleigh number, the length of its steps and their number.
TIME_RUNS = {"F": (400, 1e-4, 100), "G": (100, 5e-4, 50)}


@dataclass
class Bench:
    options: argparse.Namespace
    folder: Path

    def lapwood(self, label: str, case: str, *settings: str) -> list[str]:
        return [str(self.options.build / "bin/lapwood"), "run", str(HERE / case), "--output",
                str(self.folder / label), *(f"--set={setting}" for setting in settings)]

    def dolfinx(self, script: str, *arguments: Any) -> dict[str, list[str]]:
        if self.options.no_peers:
            return {}
        peer = [self.options.python, "-B", str(HERE / "peers" / script), *map(str, arguments)]
        # DOLFINx compiles its forms on first use, which is not held against it.
        measure(peer)
        return {"peer on 1": peer, "peer on 2": ["mpiexec", "-n", "2", *peer]}

    def quantities(self, label: str) -> dict[str, Any]:
        return dict(json.loads((self.folder / label / "results.json").read_text())["runs"][-1]["quantities"])

    def race(self, title: str, commands: dict[str, list[str]]) -> dict[str, Measurement]:
        rounds = [{label: measure(command) for label, command in commands.items()}
                  for _ in range(self.options.rounds)]
        best = {label: min((each[label] for each in rounds), key=lambda m: m.seconds) for label in commands}
        print(f"\n{title}")
        for label, measured in best.items():
            print(f"  {label:18}{measured.seconds:8.2f} s{measured.megabytes:7.0f} MB", flush=True)
        return best

    def mesh(self, name: str, coarser: float) -> Path:
        dimension, shape, size = SHAPES[name]
        script, file = self.folder / "shape.geo", self.folder / f"{name}-{coarser:g}.msh"
        script.write_text(f'SetFactory("OpenCASCADE");\n{shape}\n')
        subprocess.run(["gmsh", f"-{dimension}", "-clmax", str(size * coarser * self.options.coarser),
                        script, "-o", file], check=True, stdout=subprocess.DEVNULL)
        return file


def require_agreement(what: str, ours: float, theirs: float, tolerance: float) -> None:
    if not abs(ours / theirs - 1) <= tolerance:
        sys.exit(f"error: {what} is {ours} in Lapwood, and {theirs} in the peer")
    print(f"  {what}: {ours:.8g}, and {theirs:.8g} in the peer")


def print_cost_of_verdict(best: dict[str, Measurement]) -> None:
    ratio = best["with its verdict"].seconds / best["lapwood"].seconds
    print(f"  with the stability analysis against without: {ratio:.2f}")


def layer_settings(coarser: float, *more: str) -> list[str]:
    """Ra falls with the cells, so that they resolve it alike."""
    return [f"mesh.cells=[{round(128 / coarser)}, {max(2, round(24 / coarser))}]",
            f"model.rayleigh={4000 / coarser}", *more]


def compare_layer(bench: Bench) -> None:
    coarser = bench.options.coarser
    commands = {"lapwood": bench.lapwood("lapwood", "workload-c.yaml", *layer_settings(coarser))}
    if bench.options.no_peers:
        bench.race("Workload C", commands)
        return
    peer = bench.folder / "layer"
    subprocess.run(["g++", "-std=c++20", "-O3", "-march=native", "-fopenmp", HERE / "peers/layer.cpp",
                    "-lfftw3", "-o", peer], check=True)
    arguments = [4000 / coarser, 2, round(512 / coarser), round(96 / coarser), 40, 240]
    for threads in (1, 2):
        commands[f"peer on {threads}"] = ["env", f"OMP_NUM_THREADS={threads}", *map(str, [peer, *arguments])]
    best = bench.race("Workload C", commands)
    found = bench.quantities("lapwood")
    # Two averages over 200 advective units scatter by a per cent or so.
    require_agreement("the mean Nu", (found["average.nusselt.bottom"] + found["average.nusselt.top"]) / 2,
                      float(best["peer on 1"].printed.split()[-1]), 0.03)
    fastest = min(best[f"peer on {threads}"].seconds for threads in (1, 2))
    print(f"  time against the peer's best: {best['lapwood'].seconds / fastest:.2f}")


def compare_cavity(bench: Bench, name: str) -> None:
    mesh = bench.mesh(name, 1)
    commands = {label: bench.lapwood(label, "workload-d.yaml", f"mesh.file={mesh}", f"solve.stability={flag}")
                for label, flag in (("lapwood", "false"), ("with its verdict", "true"))}
    commands |= bench.dolfinx("gmsh_cavity.py", mesh, 100)
    best = bench.race(f"Workload {name}", commands)
    ours = best["lapwood"]
    print_cost_of_verdict(best)
    if bench.options.no_peers:
        return
    require_agreement("the heat flow", bench.quantities("lapwood")["heat_flow.hot"],
                      float(best["peer on 1"].printed.split()[-1]), 1e-7)
    fastest = min(best[f"peer on {ranks}"].seconds for ranks in (1, 2))
    print(f"  speed against the peer's best: {fastest / ours.seconds:.2f}; "
          f"memory against one rank: {ours.megabytes / best['peer on 1'].megabytes:.2f}")


def compare_time_run(bench: Bench, name: str) -> None:
    mesh, (rayleigh, dt, steps) = bench.mesh(name, 1), TIME_RUNS[name]
    schemes = "semi-implicit", "bdf2"
    commands = {scheme: bench.lapwood(
        scheme, "workload-d.yaml", f"mesh.file={mesh}", f"model.rayleigh={rayleigh}", "initial.temperature=0",
        f"solve={{kind: transient, scheme: {scheme}, dt: {dt}, steps: {steps}}}") for scheme in schemes}
    best = bench.race(f"Workload {name}",
                      commands | bench.dolfinx("gmsh_transient.py", mesh, rayleigh, dt, steps))
    if bench.options.no_peers:
        return
    fastest = min(best[f"peer on {ranks}"].seconds for ranks in (1, 2))
    # The peer's scheme is the semi-implicit one, from which bdf2 differs by the error of the steps.
    for scheme, tolerance in zip(schemes, (1e-5, 1e-3)):
        require_agreement(f"the mean temperature by {scheme}", bench.quantities(scheme)["mean_temperature"],
                          float(best["peer on 1"].printed.split()[-1]), tolerance)
        print(f"  speed against the peer's best: {fastest / best[scheme].seconds:.2f}")


def compare_verdict(bench: Bench) -> None:
    search = [f"model.rayleigh={1200 / bench.options.coarser ** 2}", "mesh={cells: 8}", "discretization=null",
              "study.accuracy=1e-6"]
    best = bench.race("study.accuracy on a box", {
        label: bench.lapwood(label, "time-to-answer.yaml", *search, f"solve.stability={flag}")
        for label, flag in (("lapwood", "false"), ("with its verdict", "true"))})
    print_cost_of_verdict(best)


def show_scaling(bench: Bench) -> None:
    for name in "CDE":
        commands = {}
        for share in (0.25, 1, 4):
            label, coarser = f"{name} times {share:g}", share ** (-1 / 3 if name == "E" else -1 / 2)
            if name == "C":
                commands[label] = bench.lapwood(label, "workload-c.yaml", *layer_settings(
                    coarser * bench.options.coarser, "solve.end_time=30/Ra", "output.average=null"))
            else:
                mesh = bench.mesh(name, coarser)
                commands[label] = bench.lapwood(label, "workload-d.yaml", f"mesh.file={mesh}")
        for label, measured in bench.race(f"Scaling of {name}", commands).items():
            found = bench.quantities(label)
            nodes = found["dofs.temperature"]
            print(f"  {nodes:9.0f} nodes: {1e6 * measured.seconds / nodes / found.get('steps', 1):.3g} us "
                  f"for each node{' and step' * (name == 'C')}, {1e3 * measured.megabytes / nodes:.2f} kB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workloads", default="C,D,E,F,G,verdict,scaling")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--coarser", type=float, default=1, help="multiplies the size of all cells")
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--python", default="python3", help="the one that has DOLFINx 0.11")
    parser.add_argument("--build", type=Path, default=HERE.parent / "build")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options, Path(folder))
        for name in options.workloads.split(","):
            if name in TIME_RUNS:
                compare_time_run(bench, name)
            elif name in SHAPES:
                compare_cavity(bench, name)
            else:
                {"C": compare_layer, "verdict": compare_verdict, "scaling": show_scaling}[name](bench)


if __name__ == "__main__":
    main()
