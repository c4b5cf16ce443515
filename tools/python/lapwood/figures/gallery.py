"""Draws the figures of some results: all of them, or one by its name."""

import functools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ..data.contents import Contents
from ..data.reader import Reader
from ..data.results import Study
from ..errors import refusal, unknown
from .images import gif_of, small_png
from .panels.canvas import Drawing, rendered, styled
from .solutions.animation import animation
from .solutions.expressions import expressions
from .solutions.fields import isotherms, streamlines, velocity
from .solutions.lines import line_samples
from .solutions.meshes import final_meshes
from .solutions.midlines import midlines
from .solutions.problem import problem
from .studies.benchmarks import backends
from .studies.branches import bifurcation
from .studies.comparison import comparable_cases, comparison
from .studies.convergence import accuracy, errors, limits
from .studies.series import time_series
from .studies.stability import eigenmodes, spectrum
from .studies.sweeps import sweep
from .studies.wells import wells_and_probes
from .walls.fluxes import local_nusselt
from .workers import map_in_workers

Plot = Callable[[Study, Reader], Iterator[Drawing]]

# The plots stand in the order of the page, each with the prefixes of its figures' names. A plot yields
# nothing for a study that has no data for it.
STUDY_PLOTS: dict[Plot, tuple[str, ...]] = {
    wells_and_probes: ("wells",), problem: ("problem",),
    bifurcation: ("bifurcation",), sweep: ("nusselt-rayleigh", "sweep"),
    errors: ("convergence-errors",), limits: ("convergence",), accuracy: ("accuracy",),
    final_meshes: ("mesh",), time_series: ("time-series",),
    isotherms: ("isotherms", "concentration", "field-", "head", "pressure"), expressions: ("field-",),
    animation: ("animation",), velocity: ("velocity",), streamlines: ("streamlines",),
    local_nusselt: ("local-",), midlines: ("midlines",), line_samples: ("line-", "exact-"),
    eigenmodes: ("eigenmodes",), spectrum: ("spectrum",)}
COMPARISON, BENCHMARKS = "comparison", "benchmarks"


@dataclass(frozen=True)
class Picture:
    kind: str
    name: str
    caption: str
    inches: tuple[float, float]
    files: dict[str, bytes]  # The keys are the files' endings, and the first is the format on the page.
    on_page: bytes


@dataclass
class Gallery:
    sections: dict[Study | str, list[Picture]] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)

    def files(self) -> dict[str, bytes]:
        return {f"{picture.name}.{ending}": data
                for pictures in self.sections.values() for picture in pictures
                for ending, data in picture.files.items()}


@dataclass(frozen=True)
class Job:
    section: Study | str
    prefix: str
    title: str
    plot: Callable[[Reader], Iterator[Drawing]]


def _jobs(contents: Contents) -> list[Job]:
    jobs = [Job(COMPARISON, COMPARISON, COMPARISON, functools.partial(comparison, group))
            for group in comparable_cases(contents.studies)]
    jobs += [Job(study, study.folder.name, f"{study.name}: {plot.__name__.replace('_', ' ')}",
                 functools.partial(plot, study))
             for study in contents.studies for plot in STUDY_PLOTS]
    if contents.benchmarks:
        jobs.append(Job(BENCHMARKS, BENCHMARKS, BENCHMARKS, functools.partial(backends, contents.benchmarks)))
    return jobs


def picture_of(drawing: Drawing) -> Picture:
    figure = drawing.figure
    if drawing.play:
        files = {"gif": gif_of(figure, drawing.play)}
    else:
        files = {ending: rendered(figure, ending) for ending in ("png", "pdf")}
    inches = (figure.get_figwidth(), figure.get_figheight())
    return Picture(drawing.name, drawing.name, drawing.caption, inches, files,
                   files["gif"] if drawing.play else small_png(figure))


def _perform(job: Job) -> tuple[list[Picture], list[str]]:
    reader = Reader()
    pictures = []
    try:
        with styled():
            for drawing in job.plot(reader):
                pictures.append(picture_of(drawing))
    except (LookupError, ValueError, TypeError, ArithmeticError) as error:
        reader.missing.append(f"{job.title}: the data do not make a figure ({type(error).__name__}: {error})")
    return pictures, reader.missing


def figure_name(*parts: str) -> str:
    """Returns a name that is safe for a file, even where the file system ignores case."""
    return "-".join(re.findall("[a-z0-9]+", " ".join(part[:80] for part in parts).lower()))


def _file_stem(taken: set[str], *parts: str) -> str:
    """Returns a name that is not yet taken, and adds it to `taken`."""
    stem, copy = figure_name(*parts), 1
    while stem in taken:
        copy += 1
        stem = figure_name(*parts, str(copy))
    taken.add(stem)
    return stem


def draw_gallery(contents: Contents, may_fork: bool) -> Gallery:
    reader = Reader()
    for study in contents.studies:
        reader.look_for_files(study)
    gallery = Gallery(missing=reader.missing)
    jobs = _jobs(contents)
    drawn = map_in_workers(_perform, jobs) if may_fork else list(map(_perform, jobs))
    taken: set[str] = set()
    for job, (pictures, missing) in zip(jobs, drawn):
        gallery.missing += missing
        gallery.sections.setdefault(job.section, []).extend(
            replace(picture, name=_file_stem(taken, job.prefix, picture.name)) for picture in pictures)
    return gallery


def drawing_named(studies: Sequence[Study], name: str) -> Drawing:
    """Draws one figure. With several cases its name begins with the case's folder, as in the report."""
    wanted, reader = figure_name(str(name)), Reader()
    prefixes = [study.folder.name if len(studies) > 1 else "" for study in studies]
    with styled():
        for study, prefix in zip(studies, prefixes):
            for plot, beginnings in STUDY_PLOTS.items():
                if wanted.startswith(tuple(figure_name(prefix, begin) for begin in beginnings)):
                    for drawing in plot(study, reader):
                        if figure_name(prefix, drawing.name) == wanted:
                            return drawing
        if reader.missing:
            raise refusal("; ".join(reader.missing), "solve the case again")
        raise unknown("figure", name, [figure_name(prefix, drawing.name)
                                       for study, prefix in zip(studies, prefixes)
                                       for plot in STUDY_PLOTS for drawing in plot(study, reader)])
