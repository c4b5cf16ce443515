import json
import os
import re
import subprocess
from pathlib import Path

import pytest

DATA = Path(__file__).resolve().parents[3] / "cases/data"
MPIEXEC = ["mpiexec", "--oversubscribe", "--allow-run-as-root", "--mca", "btl", "self,vader",
           "--mca", "pml", "ob1", "--mca", "mpi_yield_when_idle", "1", "--mca", "orte_execute_quiet", "1"]
SIDE_HEATED = """\
mesh: {cells: 4}
model: {rayleigh: 20}
boundaries:
  left: {temperature: 1}
  right: {temperature: 0}
"""


def rock(**changes):
    """The section that makes a case one in SI units."""
    values = {"permeability": "1e-15", "conductivity": 2.5, "porosity": 0.2, "density": 1000,
              "heat_capacity": 4200, "viscosity": "1e-3", "expansivity": "3e-4", "solid_density": 2600,
              "solid_heat_capacity": 900, **changes}
    return "physical: {" + ", ".join(f"{key}: {value}" for key, value in values.items()) + "}\n"


class Lapwood:
    """The program, run in a folder of its own."""

    def __init__(self, folder):
        self.program = os.environ["LAPWOOD"]
        self.folder = folder
        self.output = folder / "out"

    def command(self, *arguments, ranks=None):
        return [*([*MPIEXEC, "-n", str(ranks)] if ranks else []), self.program, *map(str, arguments)]

    def __call__(self, *arguments, env=None, ranks=None):
        return subprocess.run(self.command(*arguments, ranks=ranks), cwd=self.folder, capture_output=True,
                              text=True, env={**os.environ, **(env or {})}, timeout=900)

    def require_backend(self, name):
        if not re.search(f"^ *{name} +available", self("backends").stdout, re.M):
            pytest.skip(f"this build has no {name}")

    def case(self, more="", base=SIDE_HEATED, name="case.yaml"):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(base + more)
        return path

    def solve(self, more="", *arguments, base=SIDE_HEATED, command="run", status=0, ranks=None):
        done = self(command, self.case(more, base), "--output", self.output, *arguments, ranks=ranks)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def mesh(self, geometry, dimension):
        subprocess.run(["gmsh", f"-{dimension}", geometry], cwd=self.folder, check=True, capture_output=True)

    def results(self):
        return json.loads((self.output / "results.json").read_text())

    def quantities(self, *arguments, **options):
        """Those of the last run."""
        self.solve(*arguments, **options)
        return self.results()["runs"][-1]["quantities"]


@pytest.fixture
def lapwood(tmp_path):
    return Lapwood(tmp_path)
