"""Draws every figure of an output folder."""

import functools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from ..data.contents import Contents
from ..data.reader import Reader
from ..data.results import Study
from .canvas import Drawing, rendered, use_style
from .plot_benchmarks import backends
from .plot_branches import bifurcation
from .plot_comparison import comparable_cases, comparison
from .plot_convergence import accuracy, errors, limits
from .plot_fields import isotherms, streamlines, velocity
from .plot_lines import line_samples
from .plot_meshes import final_meshes
from .plot_midlines import midlines
from .plot_series import time_series
from .plot_stability import eigenmodes, spectrum
from .plot_sweeps import sweep
from .plot_walls import local_nusselt
from .workers import map_in_workers

# In the order of the page. Each yields nothing for a study that has nothing for it.
STUDY_PLOTS = (bifurcation, sweep, errors, limits, accuracy, final_meshes, time_series, isotherms, velocity,
               streamlines, local_nusselt, midlines, line_samples, eigenmodes, spectrum)
COMPARISON, BENCHMARKS = "comparison", "benchmarks"


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    inches: tuple[float, float]
    png: bytes
    pdf: bytes


@dataclass
class Gallery:
    sections: dict[Study | str, list[Picture]] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)

    def files(self) -> dict[str, bytes]:
        return {f"{picture.name}.{ending}": data
                for pictures in self.sections.values() for picture in pictures
                for ending, data in (("png", picture.png), ("pdf", picture.pdf))}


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


def _perform(job: Job) -> tuple[list[Picture], list[str]]:
    use_style()
    reader = Reader()
    pictures = []
    try:
        for drawing in job.plot(reader):
            figure = drawing.figure
            inches = (figure.get_figwidth(), figure.get_figheight())
            pictures.append(Picture(drawing.name, drawing.caption, inches,
                                    rendered(figure, "png"), rendered(figure, "pdf")))
    except (LookupError, ValueError, TypeError, ArithmeticError) as error:
        reader.missing.append(f"{job.title}: the data do not make a figure ({type(error).__name__}: {error})")
    return pictures, reader.missing


def _file_stem(taken: set[str], *parts: str) -> str:
    """Takes a name that is safe and new, even where the file system ignores case."""
    words = re.findall("[a-z0-9]+", " ".join(part[:80] for part in parts).lower())
    stem, copy = "-".join(words), 1
    while stem in taken:
        copy += 1
        stem = "-".join([*words, str(copy)])
    taken.add(stem)
    return stem


def draw_gallery(contents: Contents) -> Gallery:
    reader = Reader()
    for study in contents.studies:
        reader.look_for_files(study)
    gallery = Gallery(missing=reader.missing)
    jobs = _jobs(contents)
    taken: set[str] = set()
    for job, (pictures, missing) in zip(jobs, map_in_workers(_perform, jobs)):
        gallery.missing += missing
        gallery.sections.setdefault(job.section, []).extend(
            replace(picture, name=_file_stem(taken, job.prefix, picture.name)) for picture in pictures)
    return gallery
