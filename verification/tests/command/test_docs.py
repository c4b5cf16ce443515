import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = [block for page in PAGES for block in re.findall(r"```yaml\n(.*?)```", page.read_text(), re.S)]


@pytest.mark.parametrize("example", EXAMPLES, ids=range(len(EXAMPLES)))
def test_every_example_is_a_case_that_verifies(lapwood, example):
    lapwood.solve(base=example, command="verify")
    assert lapwood.results()["status"] == "complete"


def test_the_reference_lists_exactly_the_keys_that_are_read():
    source = (ROOT / "core/io/schema.cpp").read_text()
    keys = set(re.findall(r'"([^"]+)"', re.search(r"keys\{\n(.*?)\};", source, re.S)[1]))
    leaves = {key for key in keys if not any(other.startswith(key + ".") for other in keys)}
    first_cells = re.findall(r"^\| (`.*?) \|", (ROOT / "docs/case-format.md").read_text(), re.M)
    listed = {re.sub("NAME|WALL|KEY", "*", key) for key in re.findall("`(.*?)`", " ".join(first_cells))}
    assert leaves <= listed <= keys


def test_links_lead_to_files():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
