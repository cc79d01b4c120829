"""Cost against cycle variation: the picture of the quasi-fixed cycles paper (figures 5 to 10)."""

import json
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import polars as pl
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from selsp.analysis.standings import MOST_CURVES, Standings
from selsp.analysis.stored_run import with_variants
from selsp.report.page import number
from selsp.report.study.chart_parts import (
    MOST_PANELS,
    Style,
    add_legend,
    number_axis,
    panels,
    styles,
)
from selsp.report.study.exhibits import Block, Picture, Table, shortened

RULE = (
    "A steadier cycle is easier to work with and usually costs more. Variation is the standard "
    "deviation of the cycle's length over its mean. A line joins a method's values of epsilon, "
    "the bound on the cycle; a hollow mark under-serves."
)

_MOST_ROWS = 200
_LEAST_SPREAD = 0.002
_LOG_SCALE_FROM = 5


def blocks(standings: Standings, drawn: bool) -> Iterator[Block]:
    cells, ranking = standings.solved, standings.ranking
    if ranking is None or cells.schema.get("cycle_cv") != pl.Float64:
        return
    points = trade_off(cells.filter(pl.col("instance").is_in(ranking.common)), standings.run.labels)
    points = points.with_columns(under_serves=pl.col("variant").is_in([*standings.under_serving]))
    if points["variant"].n_unique() < 3 or np.ptp(points["cycle_cv"].to_numpy()) < _LEAST_SPREAD:
        return
    name = f"cycle-variation{standings.suffix}"
    caption = (
        f"Mean cost {standings.cost_unit} against cycle variation, on the ranking's instances."
    )
    if drawn:
        shown = _drawable(points, standings)
        omitted = " The table has more." * (len(shown) < len(points))
        yield Picture(name, caption + omitted, partial(draw_trade_off, points=shown))
    rows = [
        {"instances": row["generator"], "method": standings.label(row["variant"])}
        | {"cycle variation": f"{row['cycle_cv']:.3f}", "mean cost": number(row["cost"], 5)}
        for row in points.head(_MOST_ROWS).iter_rows(named=True)
    ]
    yield Table(name, caption, points.drop("curve"), rows, folded=drawn)


def trade_off(solved: pl.DataFrame, labels: Mapping[str, str] | None = None) -> pl.DataFrame:
    """A row for each generator and each variant that has a cycle on all of its instances."""
    means = solved.group_by("generator", "variant", "method", "params", maintain_order=True).agg(
        pl.col("cost", "cycle_cv").mean(), instances=pl.col("cycle_cv").is_finite().sum()
    )
    whole = pl.col("instances") == pl.col("instances").max().over("generator")
    means = means.filter(whole, pl.col("cycle_cv").is_finite())
    epsilons = [json.loads(text).get("epsilon") for text in means["params"]]
    return means.drop("method", "params").with_columns(
        curve=with_variants(means, labels, ignored="epsilon")["variant"],
        epsilon=pl.Series(epsilons, dtype=pl.Float64, strict=False),
    )


def draw_trade_off(figure: Figure, points: pl.DataFrame) -> None:
    curves = styles(points["curve"].unique(maintain_order=True))
    for (name,), curve in points.group_by("curve"):
        if curve["variant"].n_unique() == 1:
            curves[name] |= {"linestyle": "", "markersize": 7}
    groups = points.sort("generator").partition_by("generator", maintain_order=True)
    across = 2 if len(groups) == 4 else 3
    for axes, group in zip(panels(figure, len(groups), 2.9, across), groups, strict=True):
        for (name,), curve in group.sort("epsilon").group_by("curve", maintain_order=True):
            axes.plot(curve["cycle_cv"], curve["cost"], **curves[name])
            if len(short := curve.filter("under_serves")):
                hollow: Style = curves[name] | {"linestyle": "", "markerfacecolor": "white"}
                axes.plot(short["cycle_cv"], short["cost"], **hollow)
        number_axis(axes, "x", "Cycle variation")
        costs = group["cost"].to_numpy()
        is_wide = bool(0 < _LOG_SCALE_FROM * costs.min() < costs.max())
        axes.set_yscale("log" if is_wide else "linear")
        number_axis(axes, "y", "Cost" + " (log scale)" * is_wide)
        if is_wide:
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axes.minorticks_off()
        axes.set_title(shortened(group["generator"][0], 40))
    add_legend(figure, curves)


def _drawable(points: pl.DataFrame, standings: Standings) -> pl.DataFrame:
    best_first = standings.variants.join(points, on="variant", maintain_order="left")
    curves = best_first["curve"].unique(maintain_order=True).head(MOST_CURVES)
    generators = points["generator"].unique(maintain_order=True).head(MOST_PANELS)
    return best_first.filter(
        pl.col("curve").is_in(curves.to_list()), pl.col("generator").is_in(generators.to_list())
    ).head(10 * _MOST_ROWS)
