"""Makes the tables of keys in the case format, from the schema that the program prints."""

import re
from collections.abc import Iterator
from typing import Any

Schema = dict[str, Any]

# The first mark names the sections whose keys belong between the two marks.
TABLE = re.compile(r"(<!-- keys: (.*?) -->\n).*?(<!-- end -->)", re.S)
ANY_NAME = {"boundaries.": "WALL", "study.sweep.": "KEY", "regions.NAME.fields.": "FIELD",
            "tables.NAME.coordinates.": "FIELD"}


def _keys(schema: Schema, prefix: str = "") -> Iterator[tuple[str, Schema]]:
    """Yields the keys that take a value, each with its schema."""
    below = dict(schema.get("properties", {}))
    if schema.get("additionalProperties"):
        below[ANY_NAME.get(prefix, "NAME")] = schema["additionalProperties"]
    below |= {entry["title"]: entry for entry in schema.get("patternProperties", {}).values()
              if "title" in entry}
    for name, entry in below.items():
        if "object" not in entry.get("type", []) or "number" in entry["type"]:
            yield prefix + name, entry
        yield from _keys(entry, f"{prefix}{name}.")


def _table(keys: list[tuple[str, Schema]]) -> str:
    # Keys that only repeat another for a region share a row.
    repeated = {key: entry for key, entry in keys if entry["description"].startswith("In place of")}
    rows = []
    for key, entry in (pair for pair in keys if pair[0] not in repeated):
        choices = ", ".join(f"`{word}`" for option in entry.get("anyOf", [])
                            for word in option.get("enum", []))
        meaning = entry["description"] + (f". One of {choices}" if choices else "")
        rows.append([f"`{key}`", entry.get("unit", ""), entry.get("defaultDescription", ""),
                     meaning.replace("|", "\\|")])
    if repeated:
        rows.append([", ".join(f"`{key}`" for key in repeated), "", "the domain's", "The region's own"])
    has_units = any(row[1] for row in rows)
    rows = [["key", "SI unit", "default", "meaning"], ["---"] * 4, *rows]
    return "".join(f"| {' | '.join(row if has_units else row[:1] + row[2:])} |\n" for row in rows)


def with_key_tables(page: str, schema: Schema) -> str:
    def filled(marks: re.Match[str]) -> str:
        keys = [(key, entry) for section in marks[2].split() for key, entry in _keys(schema)
                if key.partition(".")[0] == section]
        return f"{marks[1]}\n{_table(keys)}\n{marks[3]}"

    return TABLE.sub(filled, page)
