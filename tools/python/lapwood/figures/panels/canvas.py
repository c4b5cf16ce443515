"""Sets the appearance of every figure: fonts, title, legend and layout."""

import io
import math
import os
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

DOTS_AN_INCH = 150
LETTERS_AN_INCH = 14
LINE_HEIGHT = 0.16
NARROWEST_TITLE = 1.4
TIE = "\N{NO-BREAK SPACE}"

# Journals refuse the Type 3 fonts that Matplotlib embeds by default.
TRUETYPE_FONTS = {"pdf.fonttype": 42, "ps.fonttype": 42}
STYLE = {
    # Names come from the user and are never formulas; the report's own symbols are Unicode.
    "text.parse_math": False,
    "figure.dpi": DOTS_AN_INCH, "font.size": 9, "axes.titlesize": 9, "axes.titley": 1.0,
    "axes.linewidth": 0.7, "axes.formatter.limits": (-4, 5), "axes.formatter.offset_threshold": 6,
    "xtick.labelsize": 8, "ytick.labelsize": 8, "legend.fontsize": 8, "legend.frameon": False,
    "lines.linewidth": 1.4, "lines.markersize": 4.5, "grid.color": "0.9", "grid.linewidth": 0.6,
}

# Matplotlib has one set of settings. Two threads that changed it at once would restore each other's changes.
_settings_lock = threading.RLock()
os.register_at_fork(before=_settings_lock.acquire, after_in_parent=_settings_lock.release,
                    after_in_child=_settings_lock.release)


@dataclass(frozen=True)
class Drawing:
    name: str
    caption: str
    figure: Figure
    play: Callable[[], Iterator[None]] | None = None  # An animation puts each frame in the figure with this.


class Sheet(Figure):  # type: ignore[misc]
    """A sheet is a figure that a notebook shows, though pyplot does not know it."""

    def savefig(self, fname: Any, **options: Any) -> None:
        """Embeds TrueType fonts. All other settings are the caller's."""
        # PdfPages embeds its fonts when it is closed, and their type must be the one that the pages assumed.
        is_whole_file = isinstance(fname, str | os.PathLike) or hasattr(fname, "write")
        with _settings_lock, matplotlib.rc_context(TRUETYPE_FONTS if is_whole_file else {}):
            super().savefig(fname, **options)

    def _repr_png_(self) -> bytes:
        return rendered(self, "png")


@contextmanager
def styled() -> Iterator[None]:
    """Applies the report's style, and restores the caller's own settings afterwards."""
    with _settings_lock, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def wrapped(text: str, inches: float) -> str:
    """Wraps text to a width, and ends no line between a name and its value."""
    tied = text.replace(" = ", f"{TIE}={TIE}").replace("max |", f"max{TIE}|")
    lines = textwrap.fill(tied, int(inches * LETTERS_AN_INCH), max_lines=3, placeholder=" …")
    return lines.replace(TIE, " ")


def _lines_in(text: str) -> int:
    return text.count("\n") + 1 if text else 0


def _room_for_y_axis(axes: Axes) -> float:
    low, high = sorted(axes.get_ylim())
    ticks = axes.yaxis.get_majorticklocs()
    labels = axes.yaxis.get_major_formatter().format_ticks(ticks)
    letters = max((len(label) for tick, label in zip(ticks, labels) if low <= tick <= high), default=0)
    return 0.28 + 0.07 * letters + LINE_HEIGHT * _lines_in(axes.get_ylabel())


class Canvas:
    """A canvas is a grid of panels whose size is given in inches, and a figure that grows round them.

    Margins come from counting letters: matplotlib's layout engines take as long as all the drawing.
    """

    def __init__(self, count: int, columns: int, panel: tuple[float, float],
                 projection: str | None = None, least_width: float = NARROWEST_TITLE) -> None:
        self._figure = Sheet()
        self._least_width = least_width
        FigureCanvasAgg(self._figure)
        self._columns, self._rows, self._panel = columns, math.ceil(count / columns), panel
        self._colour_bar: Axes | None = None
        self.panels = [self._figure.add_axes((0, 0, 1, 1), projection=projection) for _ in range(count)]

    def add_colour_bar(self, colours: ScalarMappable, label: str) -> Axes:
        self._colour_bar = self._figure.add_axes((0, 0, 1, 1))
        is_tall = self._rows * self._panel[1] > 1.2
        ticks = MaxNLocator(5 if is_tall else 2, steps=[1, 2, 5, 10])
        self._figure.colorbar(colours, cax=self._colour_bar, label=label, ticks=ticks)
        return self._colour_bar

    def _add_legend(self, entries: dict[str, Artist], width: float) -> float:
        """Adds the legend, and returns its height in inches."""
        labels = [wrapped(label, width - 0.5) for label in entries]
        widest = 0.65 + max(map(len, labels)) / 16
        rows = math.ceil(len(labels) / max(1, int(width / widest)))
        # matplotlib drops an entry whose label starts with an underscore, so the labels come afterwards.
        legend = self._figure.legend(entries.values(), ["-"] * len(labels), loc="lower center",
                                     ncol=math.ceil(len(labels) / rows), handlelength=3, columnspacing=1.5)
        for text, label in zip(legend.get_texts(), labels):
            text.set_text(label)
        return float(legend.get_window_extent().height) / DOTS_AN_INCH + 0.05

    def finish(self, title: str, legend: dict[str, Artist] | None = None) -> Figure:
        """Adds the title above and the legend below, where neither hides data, and places the panels."""
        wide, high = self._panel
        left = max(map(_room_for_y_axis, self.panels))
        below = 0.32 + LINE_HEIGHT * max(_lines_in(axes.get_xlabel()) for axes in self.panels)
        above = 0.12 + LINE_HEIGHT * max(_lines_in(axes.get_title()) for axes in self.panels)
        column, row = left + max(wide, self._least_width) + 0.12, below + high + above
        bar = 0.2 + _room_for_y_axis(self._colour_bar) if self._colour_bar else 0.1
        width = self._columns * column + bar
        title = wrapped(title, 0.85 * width)
        floor = self._add_legend(legend, width) if legend else 0
        height = floor + self._rows * row + 0.08 + LINE_HEIGHT * _lines_in(title)
        self._figure.set_size_inches(width, height)
        self._figure.text(0.5, 1 - 0.07 / height, title, ha="center", va="top", size=10)

        def place(axes: Axes, x: float, y: float, across: float, up: float) -> None:
            axes.set_position((x / width, (floor + below + y) / height, across / width, up / height))

        for index, axes in enumerate(self.panels):
            from_top, from_left = divmod(index, self._columns)
            place(axes, from_left * column + left + max(0, self._least_width - wide) / 2,
                  (self._rows - 1 - from_top) * row, wide, high)
        if self._colour_bar:
            place(self._colour_bar, self._columns * column + 0.08, 0, 0.13, (self._rows - 1) * row + high)
        return self._figure


def rendered(figure: Figure, file_format: str) -> bytes:
    stream = io.BytesIO()
    # Without a date, the same results give the same bytes.
    metadata = {"CreationDate": None} if file_format == "pdf" else None
    figure.savefig(stream, format=file_format, metadata=metadata)
    return stream.getvalue()
