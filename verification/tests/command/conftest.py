import json
import os
import subprocess

import pytest

SIDE_HEATED = """\
mesh: {cells: 4}
model: {rayleigh: 20}
boundaries:
  left: {temperature: 1}
  right: {temperature: 0}
"""


class Lapwood:
    """The program, run in a folder of its own."""

    def __init__(self, folder):
        self.program = os.environ["LAPWOOD"]
        self.folder = folder
        self.output = folder / "out"

    def __call__(self, *arguments, env=None):
        return subprocess.run([self.program, *map(str, arguments)], cwd=self.folder, capture_output=True,
                              text=True, env={**os.environ, **(env or {})})

    def case(self, more="", base=SIDE_HEATED, name="case.yaml"):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(base + more)
        return path

    def solve(self, more="", *arguments, base=SIDE_HEATED, command="run", status=0):
        done = self(command, self.case(more, base), "--output", self.output, *arguments)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def results(self):
        return json.loads((self.output / "results.json").read_text())


@pytest.fixture
def lapwood(tmp_path):
    return Lapwood(tmp_path)
