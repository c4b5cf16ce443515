"""The HTML page."""

import base64
from dataclasses import dataclass
from pathlib import Path

import jinja2

from ..data.contents import Contents
from ..data.labels import cell_text
from ..data.results import Study, Table
from ..figures.gallery import BENCHMARKS, COMPARISON, Gallery, Picture
from .publish import FIGURES
from .verdicts import judge, tally


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    paragraphs: list[str]
    tables: list[Table]
    pictures: list[Picture]


def _study_section(number: int, study: Study, pictures: list[Picture]) -> Section:
    backend = f", backend {study.backend}" if study.backend else ""
    paragraphs = [study.description, f"Lapwood {study.version}{backend}, {study.seconds:.3g} s."]
    if not all(run.file("fields") for run in study.finest):
        paragraphs.append("A run that wrote no fields (output.fields: none) has no isotherms, vectors, "
                          "streamlines, midline profiles or eigenmodes.")
    return Section(f"case-{number}", study.name, paragraphs, study.tables, pictures)


def _sections(contents: Contents, gallery: Gallery) -> list[Section]:
    sections = [_study_section(number, study, gallery.sections[study])
                for number, study in enumerate(contents.studies, 1)]
    if pictures := gallery.sections.get(COMPARISON):
        rule = "These cases heat and cool the same walls of domains with the same bounds."
        sections.append(Section(COMPARISON, "Cases compared", [rule], [], pictures))
    if benchmarks := contents.benchmarks:
        machine = f"Measured on {benchmarks.machine}." if benchmarks.machine else ""
        sections.append(Section(BENCHMARKS, "Backend benchmarks", [machine], benchmarks.tables(),
                                gallery.sections[BENCHMARKS]))
    return sections


def render_page(contents: Contents, gallery: Gallery) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True,
        undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters.update(cell=cell_text, base64=lambda data: base64.b64encode(data).decode())
    return environment.get_template("page.html.jinja").render(
        title=contents.title, verdicts=judge(contents, gallery.missing),
        sections=_sections(contents, gallery),
        cases=[(study, tally([study])) for study in contents.studies], figures=FIGURES)
