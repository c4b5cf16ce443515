"""The manual's Python runs, and its generated parts are current."""
import re
import subprocess
import sys
from pathlib import Path

import lapwood
import pytest
import yaml
from support import ROOT


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_its_python_runs(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)
    assert blocks
    exec("\n".join(blocks), {})


def test_the_fit_finds_the_permeability_behind_its_data():
    printed = subprocess.check_output([sys.executable, ROOT / "examples/fit-permeability/fit.py"], text=True)
    permeability, percent, misfit = map(float, re.findall(r" (\d[\d.e-]+) ", printed))
    assert abs(permeability / 2.5e-13 - 1) < 3 * percent / 100 < 0.05
    assert misfit == pytest.approx(0.05, rel=0.5)


def test_the_keys_and_the_cookbook_are_what_the_command_writes():
    def without_results(file):
        """The last digits are the machine's."""
        case, _, answer = file.read_text().partition("## Answer")
        return case, re.sub(r"[-−]?\d[\d.e+−-]*", "#", answer)

    subprocess.run([ROOT / "tools/manual", "--output", "docs"], check=True)
    written = list(Path("docs").rglob("*.*"))
    assert {file.name for file in (ROOT / "docs/cookbook").iterdir()} < {file.name for file in written}
    for file in written:
        assert (ROOT / file).exists()
        if file.suffix != ".png":
            assert without_results(file) == without_results(ROOT / file), "run tools/manual"


def test_the_citation_is_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == lapwood.__version__
