"""Cost and fill rate by evaluation interval: the rolling-schedules paper's figures 4 to 6."""

import json
from collections.abc import Iterator
from functools import partial

import numpy as np
import polars as pl
from matplotlib.figure import Figure

from selsp.analysis.standings import Standings
from selsp.report.page import INK, is_narrow, number, percent
from selsp.report.study.chart_parts import (
    MOST_PANELS,
    Style,
    add_legend,
    name_rows,
    number_axis,
    panels,
    percent_axis,
    styles,
)
from selsp.report.study.exhibits import Block, Picture, Table, shortened

RULE = (
    "A mean fill rate on target can hide intervals far from it. These show every product in every "
    "evaluation interval of one instance: the most loaded, with mixed cycles if there is one."
)

Lines = dict[str, list[float]]
"""Fill rates to mark, by their name in `_LINES`."""

_MOST_DOTS = 600
_LEAST_SPREAD = 1e-4
_LINES: dict[str, Style] = {
    "target": {"color": INK, "linewidth": 0.8},
    "control limits": {"color": INK, "linewidth": 0.8, "linestyle": "--"},
}


def blocks(standings: Standings, drawn: bool) -> Iterator[Block]:
    simulated = standings.solved.filter(pl.col("cost_ci") > 0).drop_nulls("service_target")
    if standings.contest.family != "rolling" or simulated.is_empty():
        return
    instance = _showcase(simulated)
    cells = standings.shown(simulated.filter(instance=instance), MOST_PANELS)
    points = _intervals(standings, cells)
    if points.is_empty() or np.ptp(points["fill_rate"].to_numpy()) < _LEAST_SPREAD:
        return
    if drawn:
        names = points["variant"].unique(maintain_order=True).to_list()
        palette = styles(standings.curves if set(names) <= set(standings.curves) else names)
        colours, margins = {name: palette[name] for name in names}, _control_margins(cells)
        lines = _lines(margins, points)
        caption = f"Fill rate against cost on {instance}: a dot for each product and interval."
        if "control limits" in lines and len(set(margins.values())) > 1:
            caption += f" The control limits are those of {next(iter(margins))}."
        draw = partial(draw_dots, points=points, colours=colours, lines=lines)
        yield Picture(f"fill-rate{standings.suffix}", caption, draw)
        caption = "The same as box plots. Whiskers reach up to 1.5 times the box's length."
        draw = partial(draw_boxes, points=points, colours=colours, lines=lines)
        yield Picture(f"box-plots{standings.suffix}", caption, draw)
    yield _quartiles(points, instance, standings.suffix, drawn)


def draw_dots(
    figure: Figure, points: pl.DataFrame, colours: dict[str, Style], lines: Lines
) -> None:
    (axes,) = panels(figure, 1, 3.6)
    dots: dict[str, Style] = {
        variant: style | {"linestyle": ""} for variant, style in colours.items()
    }
    for (variant,), own in points.group_by("variant", maintain_order=True):
        some = own.sample(min(len(own), _MOST_DOTS), seed=0)
        small: Style = {"markersize": 3, "alpha": 0.55, "markeredgewidth": 0}
        axes.plot(some["cost"], some["fill_rate"], **dots[variant] | small)
    for name, levels in lines.items():
        for level in levels:
            axes.axhline(level, **_LINES[name])
    number_axis(axes, "x", "Cost of the interval")
    percent_axis(axes, "y", "Fill rate")
    add_legend(figure, dots | {name: _LINES[name] for name in lines})


def draw_boxes(
    figure: Figure, points: pl.DataFrame, colours: dict[str, Style], lines: Lines
) -> None:
    groups = points.partition_by("variant", maintain_order=True)
    names = [group["variant"][0] for group in groups]
    fill, cost = panels(figure, 2, 0.8 + 0.36 * len(groups))
    for axes, samples in (
        (fill, [group["fill_rate"].to_numpy() for group in groups]),
        (cost, [group.unique("interval")["cost"].to_numpy() for group in groups]),
    ):
        drawn = axes.boxplot(
            samples,
            positions=range(len(groups)),
            orientation="horizontal",
            widths=0.55,
            patch_artist=True,
            medianprops={"color": INK},
            flierprops={"markersize": 2.5, "markeredgewidth": 0.5},
        )
        for box, fliers, style in zip(
            drawn["boxes"], drawn["fliers"], colours.values(), strict=True
        ):
            box.set(facecolor=style["color"], linewidth=0.6)
            fliers.set_markevery(len(np.asarray(fliers.get_xdata())) // _MOST_DOTS + 1)
        name_rows(axes, names, 20 if is_narrow(figure) else 34)
    for name, levels in lines.items():
        for level in levels:
            fill.axvline(level, **_LINES[name])
    percent_axis(fill, "x", "Fill rate")
    number_axis(cost, "x", "Cost of the interval")
    cost.tick_params(labelleft=is_narrow(figure))


def _showcase(cells: pl.DataFrame) -> str:
    """The paper draws mixed cycles at its highest utilisation."""

    def merit(row: tuple[str, str]) -> tuple[bool, float]:
        factors = json.loads(row[1])
        load = factors.get("utilisation")
        return factors.get("tbo") == "mixed", load if isinstance(load, int | float) else 0

    instances = cells.select("instance", "factors").unique(maintain_order=True)
    return str(max(instances.iter_rows(), key=merit)[0])


def _intervals(standings: Standings, cells: pl.DataFrame) -> pl.DataFrame:
    """A row for each variant, product and interval."""
    costs = pl.col("replications").list.eval(pl.element().struct.field("cost"))
    nested = standings.run.outcomes(cells).select("key", "products", cost=costs).collect()
    products = cells.select("variant", "key").join(nested, on="key", maintain_order="left")
    products = products.explode("products").unnest("products")
    count = pl.col("cost").list.len()
    return (
        products.filter(pl.col("service_by_replication").list.len() == count)
        .drop_nulls("service_target")
        .select(
            *("variant", "product", "service_target", "cost"),
            interval=pl.int_ranges(count),
            fill_rate="service_by_replication",
        )
        .explode("interval", "cost", "fill_rate")
    )


def _control_margins(cells: pl.DataFrame) -> dict[str, float]:
    """By variant, the best first, for those that have one."""
    margins = {
        variant: json.loads(params).get("control_margin")
        for variant, params in cells.select("variant", "params").iter_rows()
    }
    return {variant: margin for variant, margin in margins.items() if isinstance(margin, float)}


def _lines(margins: dict[str, float], points: pl.DataFrame) -> Lines:
    """The target, if all products share one, and the best stabilized cycle's limits around it."""
    if points["service_target"].n_unique() > 1:
        return {}
    target, margin = points["service_target"][0], next(iter(margins.values()), None)
    limits = {"control limits": [target - margin, target + margin]} if margin else {}
    return {"target": [target], **limits}


def _quartiles(points: pl.DataFrame, instance: str, suffix: str, folded: bool) -> Table:
    shares = {"lowest": 0, "first quartile": 0.25, "median": 0.5, "third quartile": 0.75}
    rows = []
    for (variant,), own in points.group_by("variant", maintain_order=True):
        for figure, values, written in (
            ("fill rate", own["fill_rate"], percent),
            ("cost", own.unique("interval")["cost"], number),
        ):
            rows.append(
                {"method": variant, "figure": figure}
                | {
                    name: written(values.quantile(share, "linear"))
                    for name, share in (shares | {"highest": 1}).items()
                }
            )
    caption = f"Fill rate and cost by interval on {shortened(instance, 80)}. The CSV has each."
    return Table(f"intervals{suffix}", caption, points, rows, folded=folded)
