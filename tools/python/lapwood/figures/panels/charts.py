"""Draws panels of curves, with one legend for them all."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from ...fields.types import Array
from .canvas import Canvas, wrapped

Numbers = Sequence[float] | Array

# The colours are Okabe and Ito's palette. Dashes and markers vary with them, for print in grey.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#777777")
DASHES: tuple[tuple[float, ...], ...] = (
    (), (4, 1.5), (5, 1.5, 1, 1.5), (1, 1.2), (8, 2), (4, 1.2, 1, 1.2, 1, 1.2), (2, 2), (7, 1.5, 3, 1.5))
MARKERS = "os^Dv<>p"
MOST_LARGE_MARKERS = 15
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Pen:
    """A pen with empty `dashes` draws a solid line, and one with None draws no line."""

    colour: str = "black"
    dashes: tuple[float, ...] | None = ()
    marker: str = ""
    is_open: bool = False
    is_thin: bool = False


def line_pen(index: int) -> Pen:
    return Pen(COLOURS[index % len(COLOURS)], DASHES[index % len(DASHES)])


def marked_pen(index: int) -> Pen:
    return replace(line_pen(index), marker=MARKERS[index % len(MARKERS)])


def open_marker(marker: str, colour: str = "black") -> Pen:
    """Returns a pen whose marker is large enough to ring a computed point."""
    return Pen(colour, None, marker, is_open=True)


@dataclass(frozen=True)
class Curve:
    x: Numbers
    y: Numbers
    pen: Pen
    label: str = ""
    error_bars: Numbers | None = None
    remark: str = ""  # The remark stands inside the panel, since it holds for that panel alone.
    band: float = 0  # This is half the height of a band round the curve.


@dataclass
class Panel:
    x_label: str
    y_label: str
    curves: list[Curve] = field(default_factory=list)
    title: str = ""
    log_x: bool = False
    log_y: bool = False
    counts_along_x: bool = False
    marks_zero: bool = False
    least_span: float = 0  # The y axis spans at least this much.
    y_limits: tuple[float, float] | None = None
    is_depth_log: bool = False  # The curves' x is then a depth, which is drawn downwards.


def power_of_ten(exponent: float) -> str:
    return "10" + str(round(exponent)).translate(SUPERSCRIPTS)


def label_logarithms(axis: Axis) -> None:
    """Labels a logarithmic axis in plain text, since Matplotlib's labels are formulas, which are off."""
    low, high = np.log10(axis.get_view_interval())
    is_short = high - low < 2.2

    def label(value: float, _: int) -> str:
        # Evenly spaced ticks may begin at zero, outside the view.
        if value <= 0 or -3.5 < low and high < 4.5:
            return f"{value:g}"
        exponent = math.floor(math.log10(value) + 1e-9)
        factor = f"{value / 10.0**exponent:.3g}×"
        return ("" if factor == "1×" else factor) + power_of_ten(exponent)

    if high - low < 0.7:
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    else:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_short else (1,), numticks=8))
    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_locator(NullLocator())


def _draw_curve(axes: Axes, panel: Panel, curve: Curve) -> Artist:
    pen = curve.pen
    x, y = np.asarray(curve.x, dtype=float), np.asarray(curve.y, dtype=float)
    if panel.log_y:
        y = np.where(y > 0, y, np.nan)
    if panel.is_depth_log:
        x, y = y, x
    style = "none" if pen.dashes is None else (0, pen.dashes) if pen.dashes else "-"
    line, = axes.plot(x, y, color=pen.colour, linestyle=style, marker=pen.marker)
    if pen.is_thin:
        line.set_linewidth(0.7)
    if pen.is_open:
        line.set(markerfacecolor="none", markersize=8, markeredgewidth=0.9, zorder=3)
    if len(x) > MOST_LARGE_MARKERS and pen.dashes is not None:
        line.set_markersize(3)
    if curve.band > 0:
        axes.fill_between(x, y - curve.band, y + curve.band, color=pen.colour, alpha=0.2, linewidth=0)
    if curve.error_bars is not None and np.isfinite(curve.error_bars).any():
        axes.errorbar(x, y, curve.error_bars, fmt="none", ecolor=pen.colour, elinewidth=1, capsize=3)
    return line


def _widen_round_off(axis: Axis, least_span: float) -> None:
    """Widens an axis, so that a constant is drawn as a constant and not as its magnified noise."""
    low, high = axis.get_view_interval()
    middle, set_limits = (low + high) / 2, getattr(axis.axes, f"set_{axis.axis_name}lim")
    if high - low < least_span:
        set_limits(middle - least_span / 2, middle + least_span / 2)
    elif high - low < 1e-8 * abs(middle):
        set_limits(middle - 0.05 * abs(middle), middle + 0.05 * abs(middle))


def _frame_depth_log(axes: Axes, panel: Panel, size: tuple[float, float]) -> None:
    axes.set(xlabel=wrapped(panel.y_label, size[0]), ylabel=wrapped(panel.x_label, size[1]))
    axes.locator_params(axis="x", nbins=3)
    axes.margins(y=0)
    axes.invert_yaxis()


def _draw_panel(axes: Axes, panel: Panel, size: tuple[float, float]) -> dict[str, Artist]:
    lines = [(curve, _draw_curve(axes, panel, curve)) for curve in panel.curves]
    if remarks := {line: curve.remark for curve, line in lines if curve.remark}:
        axes.legend(remarks.keys(), remarks.values(), handlelength=1, labelspacing=0.2, borderaxespad=0.2)
    axes.set(xlabel=wrapped(panel.x_label, size[0]), ylabel=wrapped(panel.y_label, size[1] + 0.3),
             title=wrapped(panel.title, size[0] + 0.2), axisbelow=True)
    axes.grid()
    # An offset would stand where the title does.
    axes.ticklabel_format(axis="y", useOffset=not panel.title)
    axes.locator_params(nbins=6, steps=[1, 2, 5, 10])
    if panel.counts_along_x:
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))
    if panel.marks_zero:
        axes.axhline(0, color="0.4", linewidth=0.7, zorder=1)
    if panel.y_limits:
        axes.set_ylim(panel.y_limits)
    if panel.log_x:
        axes.set_xscale("log")
        label_logarithms(axes.xaxis)
    if panel.log_y and any(np.any(np.asarray(curve.y) > 0) for curve in panel.curves):
        axes.set_yscale("log")
        label_logarithms(axes.yaxis)
    else:
        _widen_round_off(axes.xaxis if panel.is_depth_log else axes.yaxis, panel.least_span)
    if panel.is_depth_log:
        _frame_depth_log(axes, panel, size)
    return {curve.label: line for curve, line in lines if curve.label}


def chart(title: str, panels: Sequence[Panel], columns: int | None = None) -> Figure:
    columns = columns or (len(panels) if len(panels) <= 3 else 2 if len(panels) == 4 else 3)
    size = {1: (4.0, 2.6), 2: (2.8, 2.0)}.get(columns, (2.2, 1.8))
    if panels[0].is_depth_log:
        columns, size = min(len(panels), 4 if len(panels) == 4 else 3), (1.6, 3.0)
    canvas = Canvas(len(panels), columns, size)
    legend: dict[str, Artist] = {}
    for axes, panel in zip(canvas.panels, panels):
        legend |= _draw_panel(axes, panel, size)
    return canvas.finish(title, legend)
