"""The charts that any study gets."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from selsp.report.page import COLOURS, GREY, INK, RED, is_narrow
from selsp.report.study.chart_parts import (
    Style,
    add_legend,
    name_rows,
    number_axis,
    panels,
    percent_axis,
)
from selsp.report.study.exhibits import shortened

_MOST_STEPS = 200
_KINDS: dict[str, Style] = {
    "ranked": {"color": COLOURS[0], "marker": "o", "linestyle": ""},
    "under-serves": {"color": RED, "marker": "X", "linestyle": ""},
    "solved too few": {"color": GREY, "marker": "s", "linestyle": ""},
}
_CUT: Style = {"color": INK, "marker": ">", "markersize": 4, "linestyle": ""}


def draw_ranking(figure: Figure, table: pl.DataFrame, with_service: bool) -> None:
    """Cost over the leader's, and beside it the service that the cost buys."""
    width = 20 if is_narrow(figure) else 34
    lines = 2 if any(len(name) > width for name in table["variant"]) else 1
    both = panels(figure, 1 + with_service, 0.75 + len(table) * (0.09 + 0.13 * lines))
    for axes in both:
        name_rows(axes, table["variant"].to_list(), width)
    kinds = [_kind(row) for row in table.iter_rows(named=True)]
    reach = float(np.abs(table["over_leader"].to_numpy()).max())
    percent_axis(both[0], "x", "Cost over the leader's", reach)
    is_cut = _draw_intervals(both[0], table.select("over_leader", "low", "high"), kinds)
    if with_service:
        is_cut |= _draw_service(both[1], table, kinds)
        both[1].tick_params(labelleft=is_narrow(figure))
    key = {kind: style for kind, style in _KINDS.items() if kind in kinds}
    key = (key if set(key) != {"ranked"} else {}) | ({"interval goes on": _CUT} if is_cut else {})
    if key:
        add_legend(figure, key)


def draw_profiles(figure: Figure, ratios: pl.DataFrame, curves: dict[str, Style]) -> None:
    """`ratios` names its curve in `label`."""
    (axes,) = panels(figure, 1, 3.0)
    instances = ratios["instance"].n_unique()
    excess = {
        label: np.sort(ratios.filter(label=label)["ratio"].to_numpy()) - 1 for label in curves
    }
    everything = np.concatenate(list(excess.values()))
    start, end = everything.min(initial=0), max(1.1 * everything.max(initial=0), 0.01)
    percent_axis(axes, "x", "Cost over the instance's best", 3 * end)
    percent_axis(axes, "y", "Instances")
    for label, values in excess.items():
        steps = np.unique(np.linspace(0, len(values) - 1, min(len(values), _MOST_STEPS)).round())
        shares = [0, *(steps + 1) / instances, len(values) / instances]
        axes.step(
            [start, *values[steps.astype(int)], end],
            shares,
            where="post",
            markevery=[len(shares) // 2],
            **curves[label],
        )
    axes.set_ylim(0, 1.03)
    axes.set_xlim(1.1 * start - min(end / 100, 0.001), end)
    add_legend(figure, curves)


def draw_effects(
    figure: Figure, effects: pl.DataFrame, curves: dict[str, Style], measure: str
) -> None:
    """A panel a `factor` and a curve a `label`. `measure` is `over_best` or `cost`."""
    factors = effects.partition_by("factor", maintain_order=True)
    for axes, factor in zip(panels(figure, len(factors), 2.3), factors, strict=True):
        if measure == "cost":
            number_axis(axes, "y", "Mean cost")
            axes.sharey(figure.axes[0])  # On one scale, a weak effect looks weak.
        else:
            percent_axis(axes, "y", "Over the best", float(factor[measure].to_numpy().max()))
        for (label,), curve in factor.group_by("label", maintain_order=True):
            axes.plot(curve["order"], curve[measure], **curves[label])
        _name_levels(axes, factor, 38 if is_narrow(figure) else 88 // min(len(factors), 3))
    add_legend(figure, curves)


def _name_levels(axes: Axes, factor: pl.DataFrame, room: int) -> None:
    levels = factor.select("order", "level").unique(maintain_order=True)
    labels = [shortened(level, 19).replace(" to ", " to\n") for level in levels["level"]]
    longest = max(len(line) for label in labels for line in label.splitlines() or [""])
    slanted: Style = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    fits = (longest + 1) * len(labels) <= room
    axes.set_xticks(levels["order"], labels, **({} if fits else slanted))
    axes.set_xlabel(shortened(factor["factor"][0], 36).replace("_", " "))
    axes.margins(x=0.1)


def _kind(row: dict[str, object]) -> str:
    if row["under_serves"]:
        return "under-serves"
    return "solved too few" if row["rank"] is None else "ranked"


def _draw_service(axes: Axes, table: pl.DataFrame, kinds: list[str]) -> bool:
    gap, half = 100 * (pl.col("service") - pl.col("service_target")), 100 * pl.col("service_ci")
    is_cut = _draw_intervals(axes, table.select(gap, low=gap - half, high=gap + half), kinds)
    number_axis(axes, "x", "Service less target, in points")
    low, high = axes.get_xlim()
    axes.set_xlim(min(low, -0.5), max(high, 0.5))
    return is_cut


def _draw_intervals(axes: Axes, figures: pl.DataFrame, kinds: list[str]) -> bool:
    """A dot and its interval a row. Returns whether any interval is cut short.

    One far wider than the dots' spread would squeeze the dots together, so it ends in an arrow.
    """
    middle, low, high = figures.cast(pl.Float64).to_numpy().T
    rows, reach = np.arange(len(kinds)), max(2 * np.abs(middle).max(), 0.25)
    axes.axvline(0, color=INK, linewidth=0.8)
    colours = [_KINDS[kind]["color"] for kind in kinds]
    axes.hlines(rows, low.clip(min=-reach), high.clip(max=reach), colours, linewidth=1.4)
    for kind, style in _KINDS.items():
        own = np.array(kinds) == kind
        axes.plot(middle[own], rows[own], **style)
    ends = (("<", -reach, low < -reach), (">", reach, high > reach))
    for marker, end, is_cut in ends:
        for row in rows[is_cut]:
            arrow: Style = _CUT | {"marker": marker, "color": colours[row]}
            axes.plot(end, row, **arrow)
    return any(is_cut.any() for *_, is_cut in ends)
