"""Draws the problem as Lapwood understood it: the rock, the mesh, the walls' conditions and the site."""

import re
from collections.abc import Iterator

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm, Normalize, to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from ...data.problem import Problem, Property, Wall
from ...data.reader import Reader
from ...data.results import Study
from ...data.selection import MOST_CURVES, spread
from ...fields.types import AXES, Array
from ..panels.canvas import Canvas, Drawing
from ..panels.charts import COLOURS, label_logarithms
from ..panels.clouds import frame_space
from ..panels.maps import Scale, space_ticks, stretch_of, with_exaggeration
from ..panels.marks import MOST_NAMES, STYLES, draw_marks, legend_of, marks_on

CLOSED = "0.45"
WALL_COLOURS = (COLOURS[1], COLOURS[0], *COLOURS[2:7])
FIXED_VALUE = re.compile(r"(?:temperature|concentration) (-?[\d.]+(?:e[-+]\d+)?)")
# A property whose extremes have a greater ratio than this gets a logarithmic scale.
WIDE_RANGE = 30
# A domain with a greater ratio of height to width than this is drawn squeezed.
STEEPEST = 4
# Matplotlib orders the surfaces of a solid itself, and anything with this order comes after them.
ABOVE_SURFACES = 100


def _legend_of(walls: list[Wall]) -> tuple[dict[str, Artist], dict[str, str], str]:
    """Returns the legend, its colours and a remark. Walls with the same conditions share an entry."""
    names: dict[str, list[str]] = {}
    for wall in walls:
        names.setdefault(wall.conditions, []).append(wall.name)
    idle = [text for text in names
            if all(part.startswith("no ") or part == "impermeable" for part in text.split(", "))][:1]
    # The highest fixed value is red, and the lowest blue.
    levels = {text: float(found[1]) for text in names if (found := FIXED_VALUE.match(text))}
    ranked = sorted(levels, key=levels.__getitem__)
    others = [text for text in names if text not in idle and text not in levels]
    active = list(dict.fromkeys((ranked[1:][-1:] or others[:1]) + ranked + others))
    colours = {text: WALL_COLOURS[index % len(WALL_COLOURS)] for index, text in enumerate(active)}
    colours |= dict.fromkeys(idle, CLOSED)
    shown, remark = spread(list(colours), MOST_CURVES, "kinds of wall in the legend")
    return ({f"{', '.join(names[text])}: {text}": Line2D([], [], color=colours[text], linewidth=3)
             for text in shown}, colours, remark)


def _draw_rock(canvas: Canvas, problem: Problem, rock: Property) -> None:
    low, high = rock.limits
    is_wide = 0 < WIDE_RANGE * low < high
    colours = Scale("", np.zeros(0), "copper_r", (0, 0.8), paleness=0.45).colour_map
    pixels = canvas.panels[0].pcolormesh(*problem.pixels, rock.values, cmap=colours, rasterized=True,
                                         norm=(LogNorm if is_wide else Normalize)(low, high))
    bar = canvas.add_colour_bar(pixels, rock.unit.label(rock.name))
    if is_wide:
        label_logarithms(bar.yaxis)


def _draw_gravity(axes: Axes, problem: Problem, stretch: float) -> None:
    if problem.gravity[1] != -1 and problem.plane_axes != "xy":
        drawn = problem.gravity * [1, stretch]
        axes.annotate("g", (0.5, 0.5), xycoords="axes fraction", xytext=-30 * drawn / np.hypot(*drawn),
                      ha="center", va="center", textcoords="offset points", arrowprops={"arrowstyle": "->"})


def _draw_mesh_and_walls(axes: Axes, problem: Problem, is_whole: bool) -> dict[str, Artist]:
    legend, colours, _ = _legend_of(problem.walls)
    axes.add_collection(LineCollection(problem.sides, colors="0.3", linewidths=0.3, alpha=0.6), autolim=False)
    for wall in problem.walls:
        axes.add_collection(LineCollection(wall.facets, colors=colours[wall.conditions], linewidths=3,
                                           clip_on=not is_whole, zorder=4), autolim=False)
    return legend if is_whole else {}


def _plane(title: str, problem: Problem, rock: Property | None, has_mesh: bool = True,
           window: Array | None = None) -> Figure:
    frame = np.array([problem.lower, problem.lower + problem.size])[:, [0, -1]] if window is None else window
    shape = float(1 / np.divide(*np.ptp(frame, axis=0)))
    stretch = float(f"{STEEPEST / shape:.1g}") if shape > STEEPEST else stretch_of(frame)
    aspect = shape * stretch
    width = min(5.5, 3.2 / aspect)
    canvas = Canvas(1, 1, (width, width * aspect), least_width=4)
    axes, labels = canvas.panels[0], list(map(problem.length.label, problem.plane_axes))
    axes.set(xlabel=with_exaggeration(labels, stretch), ylabel=labels[1], xlim=frame[:, 0], ylim=frame[:, 1])
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_position(("outward", 5))
    space_ticks(axes, frame, width, aspect, stretch)
    if rock:
        _draw_rock(canvas, problem, rock)
    legend = _draw_mesh_and_walls(axes, problem, window is None) if has_mesh else {}
    if has_mesh:
        _draw_gravity(axes, problem, stretch)
    marks = marks_on(problem.site, "xz", dict(zip(AXES[len(problem.size)], problem.lower + problem.size / 2)))
    figure = canvas.finish(title, legend | legend_of(marks))
    draw_marks(axes, marks)
    return figure


def _draw_site_in_space(axes: Axes, problem: Problem) -> dict[str, Artist]:
    site, legend = problem.site, {}
    for facets in site.faults.values():
        axes.add_collection3d(Poly3DCollection(facets, facecolors=STYLES["fault"]["color"], alpha=0.4,
                                               linewidths=0, rasterized=True))
        legend["fault"] = Line2D([], [], **STYLES["fault"])
    places = [*(("well screen", name, well.screen) for name, well in site.wells.items()),
              *(("probe", name, point[None]) for name, point in site.probes.items())]
    for kind, _, points in places:
        legend[kind], = axes.plot(*points.T, zorder=ABOVE_SURFACES, **STYLES[kind])
    named = [*((name, well.screen[0]) for name, well in site.wells.items()),
             *((name, facets.mean(axis=(0, 1))) for name, facets in site.faults.items() if len(facets))]
    for name, point in named[:MOST_NAMES]:
        axes.text(*point, name, size=7, ha="center", va="bottom", zorder=ABOVE_SURFACES)
    return legend


def _solid(title: str, problem: Problem) -> Figure:
    canvas = Canvas(1, 1, (4, 3.4), projection="3d")
    axes = canvas.panels[0]
    legend, colours, _ = _legend_of(problem.walls)
    facets: list[Array] = [facet for wall in problem.walls for facet in wall.facets]
    faces = [(*to_rgb(colour), 0.06 if colour == CLOSED else 0.6) for wall in problem.walls
             for colour in [colours[wall.conditions]] * len(wall.facets)]
    axes.add_collection3d(Poly3DCollection(facets, facecolors=faces, linewidths=0.25,
                                           edgecolors=(0, 0, 0, 0.1 if problem.site.wells else 0.3),
                                           rasterized=True))
    axes.grid(False)
    legend |= _draw_site_in_space(axes, problem)
    section = np.array([[0, 0], [problem.size[:2].max(), problem.size[2]]])
    stretch = stretch_of(section) if problem.length.name else 1
    frame_space(axes, problem.lower, problem.lower + problem.size, list(map(problem.length.label, "xyz")),
                stretch)
    axes.set_title(with_exaggeration(["", "z"], stretch).strip())
    return canvas.finish(title, legend)


def _caption(problem: Problem) -> str:
    which = f" in its first run, {problem.run}" if problem.run else ""
    mesh = "The search for the accuracy starts from" if problem.is_searched else "The mesh has"
    text = f"The problem as Lapwood understood it{which}. {mesh} {problem.cell_count} cells."
    if len(problem.size) == 2 and not len(problem.sides):
        text += " They are too many to draw."
    if uniform := [rock.unit.after(f"{rock.name} {rock.limits[0]:.4g}") for rock in problem.rock
                   if not rock.varies]:
        text += f" Uniform: {', '.join(uniform)}."
    return text + " A side that has no wall is periodic." * problem.is_periodic + _legend_of(problem.walls)[2]


def problem(study: Study, reader: Reader) -> Iterator[Drawing]:
    if (given := reader.problem(study)) is None:
        return
    varying, is_solid = [rock for rock in given.rock if rock.varies], len(given.size) == 3
    first = varying.pop(0) if varying and not is_solid else None
    yield Drawing("problem", _caption(given),
                  _solid(study.name, given) if is_solid else _plane(study.name, given, first))
    if not is_solid and (ends := given.site.surroundings(given.lower, given.lower + given.size)):
        yield Drawing("problem-wells", "The rock and the mesh round the wells.",
                      _plane(study.name, given, first, window=np.column_stack(list(ends.values()))))
    for rock in varying:
        place = " on the vertical mid-plane" if is_solid else ""
        yield Drawing(f"problem-{rock.name}", f"The {rock.name}{place}.",
                      _plane(study.name, given, rock, has_mesh=False))
