"""The look of every figure: fonts, title, legend and layout."""

import io
import math
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

DOTS_AN_INCH = 180
LETTERS_AN_INCH = 13

STYLE = {
    # Names come from the user and are never formulas; the report's own symbols are Unicode.
    "text.parse_math": False,
    # Journals refuse the default, Type 3.
    "pdf.fonttype": 42,
    "figure.dpi": DOTS_AN_INCH, "font.size": 9, "axes.titlesize": 9, "axes.titley": 1.0,
    "axes.linewidth": 0.7, "axes.formatter.limits": (-4, 5), "axes.formatter.offset_threshold": 6,
    "xtick.labelsize": 8, "ytick.labelsize": 8, "legend.fontsize": 8, "legend.frameon": False,
    "lines.linewidth": 1.4, "lines.markersize": 4.5, "grid.color": "0.9", "grid.linewidth": 0.6,
}


@dataclass(frozen=True)
class Drawing:
    name: str
    caption: str
    figure: Figure


def use_style() -> None:
    matplotlib.rcdefaults()
    matplotlib.rcParams.update(STYLE)
    warnings.filterwarnings("ignore", "Glyph .* missing from")


def wrapped(text: str, inches: float) -> str:
    return textwrap.fill(text, int(inches * LETTERS_AN_INCH), max_lines=3, placeholder=" …")


def grid_of_axes(count: int, columns: int, panel: tuple[float, float],
                 margin: float = 0) -> tuple[Figure, list[Axes]]:
    """`panel` is the width and height of each in inches, labels included; `margin` adds to the width."""
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(columns * panel[0] + margin, rows * panel[1]), layout="compressed")
    FigureCanvasAgg(figure)
    grid = figure.add_gridspec(rows, columns)
    return figure, [figure.add_subplot(grid[place]) for place in range(count)]


def _add_legend(figure: Figure, entries: Sequence[tuple[str, Artist]]) -> float:
    """Returns the height in inches."""
    width = figure.get_figwidth()
    labels = [wrapped(label, width - 0.5) for label, _ in entries]
    widest = 0.65 + max(map(len, labels)) / 16
    rows = math.ceil(len(labels) / max(1, int(width / widest)))
    # matplotlib drops an entry whose label starts with an underscore, so the labels come afterwards.
    legend = figure.legend([handle for _, handle in entries], ["-"] * len(labels), loc="lower center",
                           ncol=math.ceil(len(labels) / rows), handlelength=3, columnspacing=1.5)
    for text, label in zip(legend.get_texts(), labels):
        text.set_text(label)
    return float(legend.get_window_extent().height) / DOTS_AN_INCH + 0.08


def finish(figure: Figure, title: str, legend: Sequence[tuple[str, Artist]] = ()) -> Figure:
    """Adds the title above and the legend below, where neither hides data, and fixes the layout."""
    title = wrapped(title, 0.85 * figure.get_figwidth())
    above = 0.1 + 0.17 * (1 + title.count("\n"))
    below = _add_legend(figure, legend) if legend else 0
    panels = figure.get_figheight()
    height = below + panels + above
    figure.set_figheight(height)
    figure.text(0.5, 1 - 0.06 / height, title, ha="center", va="top", size=10)
    engine = figure.get_layout_engine()
    engine.set(rect=(0, below / height, 1, panels / height), w_pad=0.06, h_pad=0.05)
    engine.execute(figure)
    # Otherwise each file format would lay the figure out again.
    figure.set_layout_engine(None)
    return figure


def rendered(figure: Figure, file_format: str) -> bytes:
    stream = io.BytesIO()
    # Without a date, the same results give the same bytes.
    metadata = {"CreationDate": None} if file_format == "pdf" else None
    figure.savefig(stream, format=file_format, metadata=metadata)
    return stream.getvalue()
