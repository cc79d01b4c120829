"""A run's summary, rounded for a terminal."""

from typing import TYPE_CHECKING

import polars as pl

if TYPE_CHECKING:
    from selsp.flows.study import StudyResult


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


def what_if_tables(store: str, result: "StudyResult") -> list[tuple[str, list[dict[str, str]]]]:
    """A title and rows for each plant and method that the run has in several scenarios."""
    if not {"plant", "demand_factor"} <= set(result.results.columns):
        return []
    # Only such a run needs the report's code, which is slow to import.
    from selsp.analysis.stored_run import StoredRun
    from selsp.report.study.sections.what_if import comparisons, without_today
    from selsp.report.what_if import against_first
    from selsp.store.store import Store

    run = StoredRun(Store.existing(store), result.run)
    return [
        (f"What if: {title}.{without_today(outcomes)}", against_first(outcomes))
        for title, outcomes in comparisons(run, run.cells)
    ]


def _percent(column: str) -> pl.Expr:
    return (1_000 * pl.col(column)).round().cast(pl.Int64, strict=False) / 10  # Never -0.
