"""A run's summary, rounded for a terminal."""

import polars as pl


def readable(summary: pl.DataFrame) -> pl.DataFrame:
    """Fractions as percentages, and no column for an outcome that no cell had."""
    outcomes = [name for name in ("infeasible", "failed") if summary[name].sum()]
    return summary.select(
        *(["generators"] if summary["generators"].n_unique() > 1 else []),
        "method",
        "ok",
        *outcomes,
        pl.col("cost").round_sig_figs(5),
        _percent("over_best").alias("over best %"),
        _percent("service").alias("service %"),
        _percent("service_target").alias("target %"),
        _percent("service_gap").alias("worst gap"),
        pl.col("seconds").round_sig_figs(2),
    )


def _percent(column: str) -> pl.Expr:
    return (1_000 * pl.col(column)).round().cast(pl.Int64, strict=False) / 10  # Never -0.
