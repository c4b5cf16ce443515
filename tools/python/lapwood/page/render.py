"""Renders the HTML page."""

import base64
import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2

from ..data.contents import Contents
from ..data.labels import cell_text
from ..data.reader import Reader
from ..data.results import UNSOLVED, Study, Table
from ..figures.gallery import BENCHMARKS, COMPARISON, Gallery, Picture, draw_gallery
from .answers import answer_table, answers_of, leading_kinds
from .publish import FIGURES, publish
from .published import published_of
from .sites import budget_tables, place_tables
from .verdicts import judge, tally


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    paragraphs: list[str]
    tables: list[Table]
    pictures: list[Picture]


@dataclass(frozen=True)
class SiteLead:
    places: list[Table]
    series: Picture | None
    budgets: list[Table]


def _study_section(number: int, study: Study, pictures: list[Picture], of_site: list[Table]) -> Section:
    backend = f", backend {study.backend}" if study.backend else ""
    seconds = "" if study.status == UNSOLVED else f", {study.seconds:.3g} s"
    paragraphs = [study.description, f"Lapwood {study.version}{backend}{seconds}."]
    if not all(run.file("fields") for run in study.finest):
        paragraphs.append("A run that wrote no fields (output.fields: none) has no isotherms, vectors, "
                          "streamlines, midline profiles or eigenmodes.")
    return Section(f"case-{number}", study.name, paragraphs, of_site + study.tables, pictures)


def _sections(contents: Contents, gallery: Gallery, of_sites: dict[Study, list[Table]]) -> list[Section]:
    sections = [_study_section(number, study, gallery.sections[study], of_sites.get(study, []))
                for number, study in enumerate(contents.studies, 1)]
    if pictures := gallery.sections.get(COMPARISON):
        rule = "These cases heat and cool the same walls of domains with the same bounds."
        sections.append(Section(COMPARISON, "Cases compared", [rule], [], pictures))
    if benchmarks := contents.benchmarks:
        machine = f"Measured on {benchmarks.machine}." if benchmarks.machine else ""
        sections.append(Section(BENCHMARKS, "Backend benchmarks", [machine], benchmarks.tables(),
                                gallery.sections[BENCHMARKS]))
    return sections


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True,
        undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters.update(cell=cell_text, base64=lambda data: base64.b64encode(data).decode())
    return environment


def _rendered(template: str, contents: Contents, unread: list[str], **more: Any) -> str:
    answers = answers_of(contents.studies)
    return _environment().get_template(template).render(
        title=contents.title, verdicts=judge(contents, unread), answers=answers,
        answer_table=answer_table(answers), published=published_of(contents.studies), **more)


def render_page(contents: Contents, gallery: Gallery) -> str:
    studies = contents.studies
    lead = next((picture for study in studies if len(studies) == 1 for kind in leading_kinds(study)
                 for picture in gallery.sections[study] if picture.kind == kind), None)
    reader = Reader()
    places = {study: place_tables(study) for study in studies}
    budgets = {study: budget_tables(study, reader) for study in studies}
    # A single site opens the page, and several have their tables in their sections.
    site = SiteLead([], None, [])
    if len(studies) == 1:
        series = next((picture for picture in gallery.sections[studies[0]] if picture.kind == "wells"), None)
        site = SiteLead(places.pop(studies[0]), series, budgets.pop(studies[0]))
    sections = _sections(contents, gallery, {study: places[study] + budgets[study] for study in places})
    missing = gallery.missing + [line for line in reader.missing if line not in gallery.missing]
    return _rendered("page.html.jinja", contents, missing, sections=sections, site=site,
                     cases=[(study, tally([study])) for study in studies], figures=FIGURES, lead=lead,
                     is_unsolved=any(study.status == UNSOLVED for study in studies))


def render_cell(contents: Contents) -> str:
    """Returns the HTML for a notebook, which brings its own style."""
    return _rendered("cell.html.jinja", contents, [], studies=contents.studies, place_tables=place_tables)


def write_report(contents: Contents, folder: Path, may_fork: bool) -> Path:
    gallery = draw_gallery(contents, may_fork)
    return publish(folder, render_page(contents, gallery), gallery.files())
