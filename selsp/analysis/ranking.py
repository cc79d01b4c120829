"""Rank variants by cost, paired on what they all met.

`cells` has a row a variant and instance: `variant`, `instance`, `status`, `cost` and `cost_ci`.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import polars as pl

from selsp.analysis.paired import mean_intervals, ratio_intervals

LEAST_COMMON = 0.75
"""The share of the solved instances that the ranked variants must have in common."""

ReplicationCosts = Callable[[pl.DataFrame], pl.DataFrame]
"""Gives each cell's `variant` and `costs`, a list with an item a replication."""

_DIGITS = 9
_IS_DEARER = pl.col("ratio").round(_DIGITS) > 1


@dataclass(frozen=True)
class Ranking:
    """`table` has a row a variant, best first, with its cost over the leader's as a fraction.

    `pairs` counts the instances or replications compared, and `dearer` the instances lost.
    """

    table: pl.DataFrame
    leader: str
    common: list[str]
    """The instances that every ranked variant solved."""
    costless: int
    """Instances left out because a plan for them costs nothing, which gives no ratio."""


def comparable(cells: pl.DataFrame) -> pl.DataFrame:
    """The solved cells of the instances on which ratios of cost exist."""
    return cells.filter(status="ok").filter(pl.col("cost").min().over("instance") > 0)


def rank(
    cells: pl.DataFrame, under_serving: Collection[str], replication_costs: ReplicationCosts
) -> Ranking | None:
    """None if no cost can be compared. A variant that under-serves gets no rank."""
    solved = comparable(cells)
    if solved.is_empty():
        return None
    entered, common = _common_ground(solved, under_serving)
    is_entered = pl.col("variant").is_in(entered)
    paired = solved.filter(pl.col("instance").is_in(common))
    leader = _cheapest(paired.filter(is_entered))
    if paired["instance"].n_unique() == 1:
        differences = _by_replication(paired, leader, replication_costs(paired))
    else:
        differences = _by_instance(paired, leader)
    table = (
        _counts(cells)
        .join(differences, on="variant", how="left", maintain_order="left")
        .rename({"mean": "over_leader"})
        .with_columns(under_serves=pl.col("variant").is_in(list(under_serving)))
    )
    costless = cells.filter(status="ok")["instance"].n_unique() - solved["instance"].n_unique()
    return Ranking(_in_order(table, is_entered), leader, common, costless)


def _common_ground(
    solved: pl.DataFrame, under_serving: Collection[str]
) -> tuple[list[str], list[str]]:
    """Enter variants, those that solved most first, while enough instances stay common to all."""
    fair = solved.filter(~pl.col("variant").is_in(list(under_serving)))
    field = solved if fair.is_empty() else fair
    sets = field.lazy().group_by("variant", maintain_order=True).agg("instance").collect()
    sets = sets.sort(pl.col("instance").list.len(), descending=True, maintain_order=True)
    needed = LEAST_COMMON * field["instance"].n_unique()
    entered, common = [], set(sets["instance"][0])
    for variant, instances in sets.iter_rows():
        shared = common.intersection(instances)
        if len(shared) >= min(needed, len(common)):
            entered.append(variant)
            common = shared
    return entered, sorted(common)


def _cheapest(cells: pl.DataFrame) -> str:
    logs = cells.select("variant", pl.col("cost").log())
    means = logs.group_by("variant", maintain_order=True).mean()
    return str(means.sort(pl.col("cost").round(12), maintain_order=True)["variant"][0])


def _by_instance(cells: pl.DataFrame, leader: str) -> pl.DataFrame:
    """Ratios, since instances differ in scale."""
    own = cells.filter(variant=leader).select("instance", leading="cost")
    pairs = cells.lazy().select("variant", "instance", "cost")
    pairs = pairs.join(own.lazy(), on="instance", maintain_order="left")
    ratio = pl.col("cost") / pl.col("leading")
    ratios = pairs.select("variant", "cost", ratio=ratio).collect(engine="streaming")
    costs = ratios.group_by("variant").agg(pl.col("cost").mean(), dearer=_IS_DEARER.sum())
    return costs.join(ratio_intervals(ratios, "variant"), on="variant")


def _by_replication(cells: pl.DataFrame, leader: str, costs: pl.DataFrame) -> pl.DataFrame:
    """Differences on the same demand, as a share of the leader's cost."""
    count = costs.select(pl.col("costs").list.len().max()).item() or 0
    exact = pl.when(pl.col("cost_ci") == 0).then(pl.col("cost").repeat_by(count))
    samples = cells.select("variant", "cost", "cost_ci").join(costs, on="variant")
    samples = samples.with_columns(
        costs=pl.when(pl.col("costs").list.len() == count).then("costs").otherwise(exact)
    )
    long = samples.select("variant", "costs", number=pl.int_ranges(pl.col("costs").list.len()))
    long = long.explode("costs", "number")
    own = long.filter(variant=leader).select("number", leading="costs")
    scale = cells.filter(variant=leader)["cost"][0]
    pairs = long.join(own, on="number").with_columns(
        value=(pl.col("costs") - pl.col("leading")) / scale
    )
    means = cells.select("variant", "cost", mean=pl.col("cost") / scale - 1)
    means = means.with_columns(dearer=pl.lit(None, pl.UInt32))
    return means.join(mean_intervals(pairs, "variant").drop("mean"), on="variant", how="left")


def _counts(cells: pl.DataFrame) -> pl.DataFrame:
    outcomes = cells.select("variant", solved=pl.col("status") == "ok")
    return outcomes.group_by("variant", maintain_order=True).agg(
        instances=pl.len(), solved=pl.col("solved").sum()
    )


def _in_order(table: pl.DataFrame, is_entered: pl.Expr) -> pl.DataFrame:
    figures = pl.col("over_leader", "low", "high")
    ranked = pl.when(is_entered & ~pl.col("under_serves")).then(pl.col("over_leader"))
    table = table.with_columns(figures.round(_DIGITS) + 0.0).with_columns(rank=ranked.rank("min"))
    first = ("rank", "variant", "instances", "solved", "under_serves", "cost", "over_leader")
    ordered = table.sort("rank", "over_leader", nulls_last=True, maintain_order=True)
    return ordered.select(*first, "low", "high", "pairs", "dearer")
