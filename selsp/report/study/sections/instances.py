"""The report's view across instances and settings: profiles, effects and other figures."""

from collections.abc import Callable, Iterator
from functools import partial

import polars as pl

from selsp.analysis.effects import factor_effects, parameter_effects
from selsp.analysis.profiles import MARGINS, profile_table
from selsp.analysis.standings import MOST_CURVES, Standings
from selsp.report.page import number, percent
from selsp.report.study.chart_parts import MOST_PANELS, Style, styles
from selsp.report.study.charts import draw_effects, draw_profiles
from selsp.report.study.exhibits import DASH, Block, Picture, Table, counted, signed, span
from selsp.report.study.sections.ranking import omissions

PROFILE_RULE = (
    "The share of instances on which a method's cost is within a margin of the best plan that any "
    "method found. Higher is better. A method that under-serves is left out, since it saves cost "
    "by missing its target. Every instance counts: a curve ends below 100% by the share that its "
    "method did not solve."
)
EFFECT_RULE = (
    "Cost over the instance's best plan, as a geometric mean at each level of one factor or "
    "parameter. Each method counts on the instances that it solved. One without a rival shows its "
    "mean cost instead."
)
FIGURE_RULE = "What else the methods and the simulator report, as means on the ranking's instances."

_LEAST_GRID = 3
"""The ranking says all there is to say of fewer settings."""
_MOST_COLUMNS = 10
_MOST_LEVEL_ROWS = 120


def profile_blocks(standings: Standings, drawn: bool) -> Iterator[Block]:
    if standings.ratios["instance"].n_unique() < 2 or len(standings.variants) < 2:
        return
    ratios = standings.ratios.filter(~pl.col("variant").is_in([*standings.under_serving]))
    if ratios["variant"].n_unique() > 1:
        yield from _profiles(standings, ratios, drawn)
    if standings.instance_count <= _MOST_COLUMNS:
        yield _costs_by_instance(standings)


def _profiles(standings: Standings, ratios: pl.DataFrame, drawn: bool) -> Iterator[Block]:
    name, table = f"profiles{standings.suffix}", profile_table(ratios)
    short = len(standings.under_serving)
    left_out = f" Left out for under-serving: {counted(short, 'variant')}." * bool(short)
    curves = {
        variant: style
        for variant, style in styles(standings.curves).items()
        if variant not in standings.under_serving
    }
    if drawn and curves:
        caption = f"Performance profiles of cost.{_choice(standings)}{left_out}"
        labelled = ratios.select("instance", "ratio", label="variant")
        yield Picture(name, caption, partial(draw_profiles, ratios=labelled, curves=curves))
    shown = standings.shown(table)
    heads = [f"within {margin:.0%}" if margin else "best" for margin in MARGINS]
    rows = [
        {"method": variant}
        | {head: percent(share, 0) for head, share in zip(heads, shares, strict=True)}
        | {"at worst": signed(worst)}
        for variant, *shares, worst in shown.iter_rows()
    ]
    caption = "Share of instances near the best cost." + omissions(standings, shown, len(table))
    if rows:
        yield Table(name, caption + left_out, table, rows, folded=drawn)


def effect_blocks(standings: Standings, drawn: bool) -> Iterator[Block]:
    if not standings.ratios.is_empty():
        yield from _factor_blocks(standings, drawn)
        yield from _parameter_blocks(standings, drawn)


def figure_blocks(standings: Standings, drawn: bool) -> Iterator[Block]:
    if standings.ranking is None:
        return
    cells = standings.solved.filter(pl.col("instance").is_in(standings.ranking.common))
    means = standings.run.figure_means(cells)
    shown = means.filter(pl.col("variant").is_in(standings.curves))
    rows = [
        {"name of figure": name} | _by_variant(own, "mean", number, standings)
        for (name,), own in shown.group_by("figure", maintain_order=True)
    ]
    if rows:
        caption = "Other figures by method." + _choice(standings)
        name = f"figures{standings.suffix}"
        yield Table(name, caption, means, rows[:_MOST_LEVEL_ROWS], folded=True)


def _by_variant(
    table: pl.DataFrame, column: str, written: Callable[[float | None], str], standings: Standings
) -> dict[str, str]:
    values = dict(table.select("variant", column).iter_rows())
    return {variant: written(values.get(variant)) for variant in standings.curves}


def _factor_blocks(standings: Standings, drawn: bool) -> Iterator[Block]:
    effects = factor_effects(standings.ratios)
    shown = effects.filter(pl.col("variant").is_in(standings.curves))
    if shown.is_empty():
        return
    name, is_alone = f"factors{standings.suffix}", len(standings.variants) == 1
    measure, subject = ("cost", "Mean cost") if is_alone else ("over_best", "Cost over the best")
    caption = f"{subject}, by the instances' factors.{_choice(standings)}"
    if drawn:
        labelled = shown.with_columns(label=_label(standings))
        yield _effects_picture(name, caption, labelled, _curves(standings), measure)
    rows = [
        {"level of factor": f"{factor} = {level}"}
        | _by_variant(own, measure, number if is_alone else signed, standings)
        for (factor, level), own in shown.group_by("factor", "level", maintain_order=True)
    ]
    yield Table(name, caption, effects.drop("order"), rows[:_MOST_LEVEL_ROWS], folded=drawn)


def _parameter_blocks(standings: Standings, drawn: bool) -> Iterator[Block]:
    grids = standings.ratios.filter(pl.col("variant").n_unique().over("method") >= _LEAST_GRID)
    if grids.is_empty() or (effects := parameter_effects(grids)).is_empty():
        return
    effects = effects.sort("method", maintain_order=True)
    name = f"parameters{standings.suffix}"
    caption = (
        "Cost over the best, by a method's parameters. On the instances that it solved at every "
        "setting; settings that under-serve count too."
    )
    if drawn:
        label = pl.col("method").replace(standings.run.labels)
        labelled = effects.with_columns(factor=pl.format("{} of {}", "factor", label), label=label)
        curves = styles(standings.variants.select(label.unique(maintain_order=True)).to_series())
        yield _effects_picture(name, caption, labelled, curves, "over_best")
    rows = [
        {
            "method": standings.run.label(row["method"]),
            "setting": f"{row['factor']} = {row['level']}",
            "over best": signed(row["over_best"]),
            "95% interval": span(row["low"], row["high"]),
            "instances": number(row["instances"]),
        }
        for row in effects.head(_MOST_LEVEL_ROWS).iter_rows(named=True)
    ]
    data = effects.drop("order").rename({"factor": "parameter", "level": "value"})
    yield Table(name, caption, data, rows, folded=drawn)


def _effects_picture(
    name: str, caption: str, effects: pl.DataFrame, curves: dict[str, Style], measure: str
) -> Picture:
    """The factors along which a curve moves most, if there are more than panels."""
    moves = effects.group_by("factor", "label").agg(pl.col(measure).max() - pl.col(measure).min())
    strength = moves.group_by("factor").agg(pl.col(measure).mean())
    kept = strength.sort(measure, "factor", descending=True)["factor"].head(MOST_PANELS)
    if len(kept) < len(strength):
        caption += f" The {len(kept)} strongest of {len(strength)} effects."
    shown = effects.filter(pl.col("factor").is_in(kept.to_list()))
    curves = {label: style for label, style in curves.items() if label in shown["label"]}
    draw = partial(draw_effects, effects=shown, curves=curves, measure=measure)
    return Picture(name, caption, draw)


def _costs_by_instance(standings: Standings) -> Table:
    data = standings.cells.select("variant", "instance", "status", "cost", "cost_ci", "bound")
    cells = {
        (variant, instance): number(cost, 5) if status == "ok" else DASH
        for variant, instance, status, cost, *_ in standings.shown(data).iter_rows()
    }
    instances = data["instance"].unique(maintain_order=True)
    rows = [
        {"method ": standings.label(variant)}  # The space keeps it apart from any instance's name.
        | {instance: cells.get((variant, instance), DASH) for instance in instances}
        for variant in dict.fromkeys(variant for variant, _ in cells)
    ]
    caption = f"Cost {standings.cost_unit} on each instance."
    return Table(f"costs{standings.suffix}", caption, data, rows, folded=True)


def _curves(standings: Standings) -> dict[str, Style]:
    dashed = map(standings.label, standings.under_serving)
    return styles(map(standings.label, standings.curves), dashed)


def _label(standings: Standings) -> pl.Expr:
    return pl.col("variant").replace({name: standings.label(name) for name in standings.curves})


def _choice(standings: Standings) -> str:
    count = len(standings.variants)
    if count <= MOST_CURVES:
        return ""
    return f" {len(standings.curves)} of {count:,} variants, the best of each method first."
