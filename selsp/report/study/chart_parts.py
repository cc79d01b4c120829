"""Axes, panels and legends that the charts of a study share."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import (
    FuncFormatter,
    Locator,
    MaxNLocator,
    NullLocator,
    SymmetricalLogLocator,
)

from selsp.report.page import COLOURS, PAPER, is_narrow
from selsp.report.study.exhibits import MINUS, shortened

MOST_PANELS = 6

Style = dict[str, Any]

_MARKERS = "os^Dv<>PXh"
_WIDEST_LINEAR = 0.6
_INCHES = 0.85
"""The unit of a panel's height."""
_LETTER = 0.64
"""The width of a digit over the size of its font."""


def styles(names: Iterable[str], dashed: Iterable[str] = ()) -> dict[str, Style]:
    """A colour and a marker for each name, so that a print in grey can be read too."""
    broken = set(dashed)
    return {
        name: {"color": colour, "marker": marker, "markersize": 4.5, "linewidth": 1.4}
        | ({"linestyle": "--", "markerfacecolor": "white"} if name in broken else {})
        for name, colour, marker in zip(names, cycle(COLOURS), cycle(_MARKERS))
    }


def panels(figure: Figure, count: int, height: float = 2.6, across: int = 3) -> list[Axes]:
    """Equal panels, one under the other on a phone. The figure takes the height they need."""
    rows = count if is_narrow(figure) else math.ceil(count / across)
    figure.set_figheight(rows * height * _INCHES)
    figure.set_layout_engine("constrained", hspace=0.08, wspace=0.05)
    return [figure.add_subplot(rows, math.ceil(count / rows), n + 1) for n in range(count)]


def add_legend(figure: Figure, entries: dict[str, Style]) -> None:
    """A legend under the panels, in as many columns as fit."""
    room = 54 if is_narrow(figure) else 116
    labels = [shortened(label, min(room - 4, 60)) for label in entries]
    columns = max(1, min(len(labels), room // (max(map(len, labels), default=0) + 8)))
    handles = [Line2D([], [], **style) for style in entries.values()]
    figure.set_figheight(figure.get_figheight() + 0.17 * math.ceil(len(labels) / columns) + 0.1)
    figure.legend(handles, labels, loc="outside lower center", ncols=columns)


def name_rows(axes: Axes, names: Sequence[str], width: int) -> None:
    """A row a name, from the top down."""
    labels = [textwrap.fill(shortened(name, 2 * width - 8), width) for name in names]
    axes.set_yticks(range(len(names)), labels)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)


def percent_axis(axes: Axes, side: Literal["x", "y"], label: str, reach: float = 0.0) -> None:
    """Show fractions in percent: on a log scale beyond 1%, if they reach far. Call it first."""
    axis = axes.xaxis if side == "x" else axes.yaxis
    if reach > _WIDEST_LINEAR:
        label += " (log scale)"
        set_scale = axes.set_xscale if side == "x" else axes.set_yscale
        set_scale("symlog", linthresh=0.01, linscale=0.4)
        steps = [1, 3] if reach < 5 else [1]
        axis.set_major_locator(_Uncrowded(SymmetricalLogLocator(None, steps, 0.01, 10)))
    else:
        axis.set_major_locator(_Uncrowded(MaxNLocator(6, steps=[1, 2, 5, 10])))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{_plain(100 * value)}%"))
    axis.set_label_text(label)
    axis.set_minor_locator(NullLocator())
    axes.grid(axis=side)


def number_axis(axes: Axes, side: Literal["x", "y"], label: str, whole: bool = False) -> None:
    """Ticks in full, with no offset or power of ten to overlook."""
    axis = axes.xaxis if side == "x" else axes.yaxis
    axis.set_major_locator(_Uncrowded(MaxNLocator(5, steps=[1, 2, 5, 10], integer=whole)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: _plain(value)))
    axis.set_label_text(label)
    axes.grid(axis=side)


class _Uncrowded(Locator):
    """Another locator's ticks, without those whose labels would touch. Those near zero stay."""

    def __init__(self, ticks: Locator) -> None:
        self._ticks = ticks

    def __call__(self) -> Sequence[float]:
        axis = self.axis
        assert isinstance(axis, Axis)
        self._ticks.set_axis(axis)
        low, high = sorted(axis.get_view_interval())
        ticks = [tick for tick in self._ticks() if low - 1e-12 <= tick <= high + 1e-12]
        is_across, write = isinstance(axis, XAxis), axis.get_major_formatter()
        scale = axis.get_transform().transform
        start, end, *places = scale(np.array([low, high, *ticks], dtype=float))
        box = axis.axes.bbox
        letters = (box.width if is_across else box.height) * 72 / axis.axes.figure.dpi / PAPER.font
        kept: dict[float, tuple[float, float]] = {}
        for tick, place in sorted(zip(ticks, places, strict=True), key=lambda pair: abs(pair[0])):
            middle = letters * (place - start) / (end - start)
            half = (_LETTER * (len(write(tick)) + 1.5) if is_across else 1.25) / 2
            if all(abs(middle - other) >= half + its for other, its in kept.values()):
                kept[tick] = middle, half
        return sorted(kept)


def _plain(value: float) -> str:
    return f"{round(value, 12) + 0.0:,.8g}".replace("-", MINUS)
