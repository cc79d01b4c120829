"""Which variants serve less than their targets ask, beyond sampling error.

The margins are shares of the shortage that a target allows, 1 - target, so that they are as
strict at 99.9% as at 90%. They leave room for the noise in a method's own tuning.
"""

import polars as pl

from selsp.analysis.paired import t_quantile

MEAN_MARGIN = 0.05
"""For the mean over products and instances: a quarter of a point at a target of 95%."""
PRODUCT_MARGIN = 0.2
"""For one product: one point at a target of 95%."""
MOST_SHORT = 0.05
"""The share of its products on which a variant may overstep `PRODUCT_MARGIN`."""

_ROUNDING = 1e-9


def service_evidence(outcomes: pl.LazyFrame) -> pl.DataFrame:
    """For each key: its replications' count and spread in service, and its short products."""
    services = pl.col("replications").list.eval(pl.element().struct.field("service"))
    counts = outcomes.select(
        "key",
        product_count=pl.col("products").list.len(),
        service_runs=services.list.len(),
        service_sd=services.list.std(),
    ).collect(engine="streaming")
    evidence = counts.join(_short_products(outcomes), on="key", how="left")
    return evidence.with_columns(pl.col("short_count").fill_null(0))


def service_by_variant(solved: pl.DataFrame, evidence: pl.DataFrame) -> pl.DataFrame:
    """A row a variant, over the cells that it solved. `under_serves` is the verdict."""
    cells = solved.select("variant", "key", "service", "service_target", "service_gap")
    runs = pl.col("service_runs").cast(pl.Float64)
    variance = (pl.col("service_sd") ** 2 / runs).fill_nan(None)
    has_target = pl.col("service_target").is_not_null()
    variants = (
        cells.join(evidence, on="key", maintain_order="left")
        .group_by("variant", maintain_order=True)
        .agg(
            pl.col("service").filter(has_target | ~has_target.any()).mean(),
            pl.col("service_target").mean(),
            worst_gap=pl.col("service_gap").min(),
            products=pl.col("product_count").sum(),
            short_products=pl.col("short_count").sum(),
            error=variance.sum().sqrt() / pl.len(),
            freedom=variance.sum() ** 2 / (variance**2 / (runs - 1)).sum(),  # Satterthwaite
        )
        .with_columns(service_ci=pl.col("error") * t_quantile(pl.col("freedom").fill_nan(None)))
    )
    too_many = pl.col("short_products") > MOST_SHORT * pl.col("products")
    verdict = _is_short(MEAN_MARGIN, pl.col("service_ci")) | too_many
    return variants.drop("error", "freedom").with_columns(under_serves=verdict.fill_null(False))


def _short_products(outcomes: pl.LazyFrame) -> pl.DataFrame:
    samples = pl.col("service_by_replication").list
    suspects = (
        outcomes.filter(pl.col("service_gap") < 0)
        .select("key", "products")
        .explode("products")
        .unnest("products")
        .filter(_is_short(PRODUCT_MARGIN, pl.lit(0.0)))
        .select("key", "service", "service_target", runs=samples.len(), sd=samples.std())
        .collect(engine="streaming")
    )
    runs = pl.col("runs").cast(pl.Float64)
    short = suspects.filter(
        _is_short(PRODUCT_MARGIN, t_quantile(runs - 1) * pl.col("sd") / runs.sqrt())
    )
    return short.group_by("key").agg(short_count=pl.len())


def _is_short(margin: float, half_width: pl.Expr) -> pl.Expr:
    """Whether the whole interval lies under the margin. Without an interval, the figure counts."""
    target = pl.col("service_target")
    highest = pl.col("service") + half_width.fill_nan(None).fill_null(0)
    return highest < target - margin * (1 - target) - _ROUNDING
