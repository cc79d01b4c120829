"""The findings of the quasi-fixed paper, as tests on the results of a wheel study."""

import polars as pl

BOUNDED = ("bounded_runs", "bounded_cycle", "overproduce")
TIGHT = 0.2
"""Strategies 1 to 3 are compared up to this epsilon. Beyond it they all approach strategy 6."""
TIE = 0.005
"""A cost this near to strategy 6's is the same policy with other tuning noise."""


def summary(results: pl.DataFrame) -> pl.DataFrame:
    """A row a generator, control and epsilon, with cost as a ratio to no_idle on the same plant."""
    solved = results.filter(status="ok")
    free = solved.filter(method="no_idle").select("instance", free="cost")
    return (
        solved.join(free, on="instance")
        .group_by("generator", "method", "epsilon")
        .agg(
            pl.col("cycle_cv", "idle_time", "repeated_groups").mean(),
            cost=(pl.col("cost") / pl.col("free")).mean(),
            service_excess=(pl.col("service") - pl.col("service_target")).mean(),
            instances=pl.len(),
        )
        .sort("generator", "method", "epsilon")
    )


def findings(results: pl.DataFrame) -> dict[str, bool]:
    """Each finding for each generator on which all six controls were run."""
    return {
        f"{generator}: {finding}": holds
        for (generator,), rows in summary(results).group_by("generator")
        if rows["method"].n_unique() == 6
        for finding, holds in _findings(rows).items()
    }


def _findings(rows: pl.DataFrame) -> dict[str, bool]:
    tight = rows.filter(pl.col("epsilon").fill_null(0) <= TIGHT)
    means = tight.group_by("method").agg(pl.col("cost", "cycle_cv").mean())
    cost, variation = (dict(means.select("method", name).rows()) for name in ("cost", "cycle_cv"))
    curves = [rows.filter(method=method) for method in BOUNDED]
    idling = cost["bounded_runs"], cost["bounded_cycle"]
    return {
        "strategy 6 is cheapest": all(rows["cost"] > 1 - TIE),
        "3 is cheaper than 1 and 2": cost["overproduce"] < min(idling),
        "1 is cheaper than 2": cost["bounded_runs"] < cost["bounded_cycle"],
        "a tight epsilon is dearer and steadier": all(
            curve["cost"][0] > curve["cost"][-1] and curve["cycle_cv"][0] < curve["cycle_cv"][-1]
            for curve in curves
        ),
        "4 and 5 are dearer and steadier than 6": all(
            cost[name] > 1 and variation[name] < variation["no_idle"]
            for name in ("cycle_clock", "run_clock")
        ),
        "5 is cheaper and steadier than 4": all(
            figure["run_clock"] < figure["cycle_clock"] for figure in (cost, variation)
        ),
    }
