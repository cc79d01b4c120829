"""The table by method that a run ends with."""

import polars as pl


def summarise(results: pl.LazyFrame) -> pl.DataFrame:
    """Means over a method's `ok` cells. `over_best` is the cost over the instance's cheapest."""
    best = pl.col("cost").min().over("instance", "seed", "evaluation")
    return (
        results.with_columns(over_best=pl.when(best > 0).then(pl.col("cost") / best - 1))
        .group_by("family", "method")
        .agg(
            pl.col("generator").unique(maintain_order=True).str.join(",").alias("generators"),
            *((pl.col("status") == s).sum().alias(s) for s in ("ok", "infeasible", "failed")),
            pl.col("cost", "over_best", "service", "service_target").mean(),
            pl.col("service_gap").min(),
            pl.col("seconds").mean(),
        )
        .sort("family", "generators", "over_best", "method", nulls_last=True)
        .collect()
    )
