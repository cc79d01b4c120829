"""Performance profiles of cost (Dolan and More, 2002)."""

from collections.abc import Collection

import polars as pl

from selsp.analysis.ranking import comparable

MARGINS = (0.0, 0.01, 0.05, 0.2)

_TIE = 1e-9


def ratios_to_best(cells: pl.DataFrame, under_serving: Collection[str]) -> pl.DataFrame:
    """The solved cells, each with its `ratio` to the instance's cheapest plan.

    A variant that under-serves sets that standard only where no other has a plan.
    """
    cost = pl.col("cost")
    fair = pl.when(~pl.col("variant").is_in(list(under_serving))).then(cost)
    best = pl.coalesce(fair.min().over("instance"), cost.min().over("instance"))
    return comparable(cells).with_columns(ratio=cost / best)


def profile_table(ratios: pl.DataFrame) -> pl.DataFrame:
    """The share of instances on which each variant is within each margin of the best."""
    instances, ratio = ratios["instance"].n_unique(), pl.col("ratio")
    shares = {
        f"within_{100 * margin:g}_percent": (ratio <= 1 + margin + _TIE).sum() / instances
        for margin in MARGINS
    }
    return ratios.group_by("variant", maintain_order=True).agg(**shares, worst=ratio.max() - 1)
