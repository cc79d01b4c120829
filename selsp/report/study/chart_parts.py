"""Axes, panels and legends that the charts of a study share."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import Any, Literal

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator, SymmetricalLogLocator

from selsp.report.page import COLOURS, is_narrow
from selsp.report.study.exhibits import MINUS, shortened

MOST_PANELS = 6

Style = dict[str, Any]

_MARKERS = "os^Dv<>PXh"
_WIDEST_LINEAR = 0.6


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
    figure.set_figheight(rows * height)
    figure.set_layout_engine("constrained", hspace=0.08, wspace=0.05)
    return [figure.add_subplot(rows, math.ceil(count / rows), n + 1) for n in range(count)]


def add_legend(figure: Figure, entries: dict[str, Style]) -> None:
    """A legend under the panels, in as many columns as fit."""
    room = 48 if is_narrow(figure) else 130
    labels = [shortened(label, min(room - 4, 60)) for label in entries]
    columns = max(1, min(len(labels), room // (max(map(len, labels), default=0) + 8)))
    handles = [Line2D([], [], **style) for style in entries.values()]
    figure.set_figheight(figure.get_figheight() + 0.19 * math.ceil(len(labels) / columns) + 0.1)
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
        axis.set_major_locator(SymmetricalLogLocator(linthresh=0.01, base=10, subs=steps))
    else:
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{_plain(100 * value)}%"))
    axis.set_label_text(label)
    axis.set_minor_locator(NullLocator())
    axes.grid(axis=side)


def number_axis(axes: Axes, side: Literal["x", "y"], label: str, whole: bool = False) -> None:
    """Ticks in full, with no offset or power of ten to overlook."""
    axis = axes.xaxis if side == "x" else axes.yaxis
    axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=whole))
    axis.set_major_formatter(FuncFormatter(lambda value, _: _plain(value)))
    axis.set_label_text(label)
    axes.grid(axis=side)


def _plain(value: float) -> str:
    return f"{round(value, 12) + 0.0:,.8g}".replace("-", MINUS)
