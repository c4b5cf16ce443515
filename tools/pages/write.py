"""Writes the parts of the manual that come from the program."""

import argparse
import json
import subprocess
from pathlib import Path

from cookbook import write_cookbook
from keys import with_key_tables
from lapwood.installation import prefix

DOCS = Path(__file__).resolve().parents[2] / "docs"


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/manual", description=__doc__)
    parser.add_argument("part", nargs="?", choices=["keys", "cookbook"], help="[both]")
    parser.add_argument("--output", type=Path, default=DOCS, metavar="DIR", help="[docs]")
    options = parser.parse_args()
    program, output = prefix() / "bin/lapwood", options.output.resolve()
    output.mkdir(exist_ok=True)
    if options.part != "cookbook":
        schema = subprocess.check_output([program, "schema"], text=True)
        page = with_key_tables((DOCS / "case-format.md").read_text(), json.loads(schema))
        (output / "case.schema.json").write_text(schema)
        (output / "case-format.md").write_text(page)
    if options.part != "keys":
        write_cookbook(program, DOCS.parent / "README.md", output)


if __name__ == "__main__":
    main()
