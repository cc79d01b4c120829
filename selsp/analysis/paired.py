"""Student's intervals for many means at once."""

import polars as pl
from scipy.special import stdtrit

CONFIDENCE = 0.95


def t_quantile(freedom: pl.Expr) -> pl.Expr:
    """The multiple of a standard error that gives a half-width; null without a degree."""

    def quantile(degrees: pl.Series) -> pl.Series:
        distinct = degrees.drop_nulls().unique()
        values = pl.Series(stdtrit(distinct.to_numpy(), (1 + CONFIDENCE) / 2), dtype=pl.Float64)
        return degrees.replace_strict(distinct, values, default=None, return_dtype=pl.Float64)

    return freedom.cast(pl.Float64).map_batches(quantile, pl.Float64).fill_nan(None)


def mean_intervals(values: pl.DataFrame, *by: str) -> pl.DataFrame:
    """For each group, the count `pairs` and the `mean` of `value`, between `low` and `high`."""
    value = pl.col("value")
    means = values.group_by(*by, maintain_order=True).agg(
        pairs=value.count(), mean=value.mean(), error=value.std() / value.count().sqrt()
    )
    half = pl.col("error") * t_quantile(pl.col("pairs").cast(pl.Int64) - 1)
    return means.with_columns(low=pl.col("mean") - half, high=pl.col("mean") + half).drop("error")


def ratio_intervals(ratios: pl.DataFrame, *by: str) -> pl.DataFrame:
    """The same for the geometric mean of `ratio`, less one. Swapping the two sides inverts it."""
    logs = mean_intervals(ratios.with_columns(value=pl.col("ratio").log()), *by)
    return logs.with_columns(pl.col("mean", "low", "high").exp() - 1)
