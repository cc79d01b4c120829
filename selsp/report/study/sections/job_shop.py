"""Cyclical against non-cyclical control: the job-shop paper's figures 4 and 5, and its tables."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import polars as pl
from matplotlib.figure import Figure

from selsp.analysis.job_shop import (
    CYCLICAL,
    FARTHEST,
    analysis_of_variance,
    relative_differences,
    summary,
)
from selsp.analysis.standings import Standings
from selsp.report.page import INK, is_narrow, number, percent
from selsp.report.study.chart_parts import (
    Style,
    add_legend,
    number_axis,
    panels,
    percent_axis,
    styles,
)
from selsp.report.study.exhibits import Block, Picture, Table, counted, signed

RULE = (
    "Each difference is (method - CBC) / CBC on one instance, so the cyclical plan is cheaper "
    "below zero. Of a method that ran at several settings, the first counts."
)

_PARTS = {
    "d_cost": "Total cost",
    "d_setup_cost": "Setup cost",
    "d_wip_cost": "WIP cost",
    "d_stock_cost": "Stock cost",
}
_LEAST_TO_DRAW = 4
_MOST_DOTS = 1_000

Differences = dict[str, pl.DataFrame]
"""For each cyclical method's label, its solved instances from `relative_differences`."""


def blocks(standings: Standings, drawn: bool) -> Iterator[Block]:
    if standings.contest.family != "jobshop" or standings.instance_count < 2:
        return
    every = {method: relative_differences(standings.cells, method) for method in CYCLICAL}
    solved = {
        m: table.drop_nulls("d_cost") for m, table in every.items() if table["d_cost"].count()
    }
    if not solved:
        return
    if drawn and standings.instance_count >= _LEAST_TO_DRAW:
        yield from _pictures({standings.run.label(m): own for m, own in solved.items()}, standings)
    yield _summary(standings)
    for method, differences in solved.items():
        yield from _variance(method, differences, standings)


def draw_histogram(figure: Figure, differences: Differences, colours: dict[str, Style]) -> None:
    """A panel a method. The last bar holds all that lie beyond it."""
    costs = {method: table["d_cost"].to_numpy() for method, table in differences.items()}
    everything = np.concatenate(list(costs.values()))
    low, high = min(everything.min(), 0), min(max(everything.max(), 0), FARTHEST)
    step = next((width for width in (0.01, 0.02) if (high - low) / width <= 40), 0.05)
    edges = step * np.arange(np.floor(low / step), np.floor(high / step) + 2)
    both = panels(figure, len(costs), 2.4)
    for axes, (method, values) in zip(both, costs.items(), strict=True):
        bars = {"color": colours[method]["color"], "rwidth": 0.9}
        axes.hist(values.clip(max=edges[-1] - step / 2), edges.tolist(), **bars)
        axes.axvline(0, color=INK, linewidth=0.8)
        percent_axis(axes, "x", "Cost over CBC's")
        number_axis(axes, "y", "Instances", whole=True)
        axes.grid(axis="x", visible=False)
        axes.set_title(f"{method}\ncheaper on {np.sum(values < 0):,} of {len(values):,} solved")


def draw_scatters(figure: Figure, differences: Differences, colours: dict[str, Style]) -> None:
    small: Style = {"linestyle": "", "markersize": 3, "alpha": 0.6}
    dots = {method: colours[method] | small for method in differences}
    four = panels(figure, len(_PARTS), 2.1 if is_narrow(figure) else 2.5, across=2)
    for axes, (part, title) in zip(four, _PARTS.items(), strict=True):
        for method, table in differences.items():
            near = table.filter(pl.col("d_cost") <= FARTHEST)
            near = near.gather_every(len(near) // _MOST_DOTS + 1)
            axes.plot(near["d_cycle"], near[part], **dots[method])
        axes.axhline(0, color=INK, linewidth=0.8)
        percent_axis(axes, "x", "Cycle over CBC's mean review period")
        percent_axis(axes, "y", f"{title} over CBC's")
    add_legend(figure, {method: dot | {"markersize": 5} for method, dot in dots.items()})


def _pictures(solved: Differences, standings: Standings) -> Iterator[Picture]:
    suffix = standings.suffix
    colours = styles(
        map(standings.run.label, standings.variants["method"].unique(maintain_order=True))
    )
    far = sum(int((table["d_cost"] > FARTHEST).sum()) for table in solved.values())
    dear = f"{counted(far, 'plan')} of more than twice CBC's cost"
    caption = "Differences in cost." + f" The last bar holds {dear}." * bool(far)
    yield Picture(
        f"cbc-histogram{suffix}",
        caption,
        partial(draw_histogram, differences=solved, colours=colours),
    )
    caption = (
        "Costs against the cycle's length. WIP is work in process."
        + f" Without {dear}." * bool(far)
    )
    yield Picture(
        f"cbc-scatter{suffix}", caption, partial(draw_scatters, differences=solved, colours=colours)
    )


def _summary(standings: Standings) -> Table:
    table = summary(standings.cells)
    pairs = {
        " against ".join(map(standings.run.label, (row["method"], row["baseline"]))): row
        for row in table.iter_rows(named=True)
    }
    formats = {"instances": number, "infeasible": percent, "cheaper": percent}
    rows = [
        {"figure": name.replace("_", " ")}
        | {pair: formats.get(name, signed)(row[name]) for pair, row in pairs.items()}
        for name in table.drop("method", "baseline").columns
    ]
    caption = "Relative differences. Best and worst are of cost; scv is the squared variation."
    return Table(f"cbc-differences{standings.suffix}", caption, table, rows)


def _variance(method: str, differences: pl.DataFrame, standings: Standings) -> Iterator[Table]:
    table = analysis_of_variance(differences)
    rows = [
        {
            "effect": row["effect"],
            "degrees of freedom": number(row["freedom"]),
            "F": f"{row['f']:,.2f}",
            "p": "<0.001" if row["p"] < 0.001 else f"{row['p']:.3f}",
            "at 5%": "significant" * row["significant"],
        }
        for row in table.iter_rows(named=True)
    ]
    if rows:
        caption = f"Analysis of variance of the cost of {standings.run.label(method)} over CBC's."
        yield Table(f"variance-{method}{standings.suffix}", caption, table, rows, folded=True)
