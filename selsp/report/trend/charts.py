"""One method's cost, service and time over a study's runs."""

import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from selsp.report.page import COLOURS, GREY
from selsp.report.study.chart_parts import number_axis, panels

_MEASURES = {"cost": "Cost", "service": "Service, %", "seconds": "CPU seconds a cell"}
_LINE, _BASELINE = COLOURS[:2]
_LEAST_SPAN = 0.01
"""An axis covers at least this share of its values, so that rounding looks like no trend."""


def draw_method(rows: pl.DataFrame, commits: list[int], count: int, figure: Figure) -> None:
    """`commits` are the numbers of the runs that had a new commit, out of `count`."""
    rows = rows.drop_nulls("cost").with_columns(pl.col("service") * 100)
    for axes, (measure, title) in zip(panels(figure, 3, 1.8), _MEASURES.items(), strict=True):
        for number in commits:
            axes.axvline(number, color=GREY, linewidth=0.7, linestyle=":")
        _draw_measure(axes, rows, measure)
        axes.set_title(title)
        number_axis(axes, "y", "")
        number_axis(axes, "x", "Run", whole=True)
        axes.grid(False, axis="x")
        axes.set_xlim(min(rows["number"], default=1) - 0.5, count + 0.5)


def _draw_measure(axes: Axes, rows: pl.DataFrame, measure: str) -> None:
    size = 4 if len(rows) < 40 else 1.5
    for line in rows.partition_by("field"):
        axes.plot(line["number"], line[measure], color=_LINE, marker="o", markersize=size)
    for number, value in rows.filter("is_baseline").select("number", measure).iter_rows():
        axes.axhline(value, color=_BASELINE, linewidth=1, linestyle="--")
        axes.plot(number, value, color=_BASELINE, marker="D", markersize=6)
    low, high = min(rows[measure], default=0), max(rows[measure], default=1)
    margin = max(0.12 * (high - low), _LEAST_SPAN * high / 2) or 1
    limits = (0, 1.12 * high or 1) if measure == "seconds" else (low - margin, high + margin)
    axes.set_ylim(*limits)
