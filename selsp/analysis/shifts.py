"""Student's tests of whether a measure has shifted between two runs, in a cell or in a method."""

import numpy as np
import polars as pl
from scipy.special import stdtr

_ROUNDING = 1e-9
_LEAST_CELLS_FOR_NOISE = 5
_MAD_TO_SD = 1.4826
_MAD_EFFICIENCY = 0.37

_METHOD = ("what", "method", "family_after", "evaluation_after")
"""Costs compare only within a family, and two evaluations of a plant share their demand."""
_CHANGE, _VARIANCE, _FREEDOM = pl.col("change"), pl.col("variance"), pl.col("freedom")


def with_errors(samples: pl.DataFrame) -> pl.DataFrame:
    """Add the `change` from `before` to `after`, its sampling `variance`, and their `freedom`.

    `sample` and `sample_after` have a value a replication, or none if the figure is exact. Where
    they are equally long they are paired, which cancels the luck of any demand that they share.
    """
    old, new = pl.col("sample"), pl.col("sample_after")
    sizes = [sample.list.len().cast(pl.Float64) for sample in (old, new)]
    is_paired = sizes[0] == sizes[1]
    differences = pl.when(is_paired).then(new) - pl.when(is_paired).then(old)
    parts = [(s.list.var() / n).fill_null(0) for s, n in zip((old, new), sizes, strict=True)]
    degrees = [(size - 1).clip(lower_bound=1) for size in sizes]
    welch = _satterthwaite(*zip(parts, degrees, strict=True))
    variance = pl.when(is_paired).then(differences.list.var() / sizes[0]).otherwise(sum(parts))
    scale = pl.col("scale")
    return samples.with_columns(
        change=(pl.col("after") - pl.col("before")) / scale,
        variance=variance.fill_null(0) / scale / scale,
        freedom=pl.when(is_paired).then(degrees[0]).otherwise(welch).fill_nan(1.0),
        is_reseeded=pl.col("seed") != pl.col("seed_after"),
    ).drop("sample", "sample_after")


def cell_tests(cells: pl.DataFrame) -> pl.DataFrame:
    """The cells that have moved at all, each with its `p_value`.

    A new seed also changes the plans, which no replication shows. That variance is read off the
    spread of a method's changes about their median, which leaves a few moved cells to be found.
    """
    spread = _MAD_TO_SD * (_CHANGE - _CHANGE.median()).abs().median()
    excess = (spread**2 - _VARIANCE.median()).clip(lower_bound=0)
    plants = pl.col("instance").n_unique().cast(pl.Float64)
    is_known = pl.col("is_reseeded") & (pl.len() >= _LEAST_CELLS_FOR_NOISE)
    cells = cells.with_columns(
        noise=pl.when(is_known).then(excess).otherwise(0.0).over(*_METHOD, "is_reseeded"),
        noise_freedom=(_MAD_EFFICIENCY * plants).clip(lower_bound=1).over(_METHOD),
    )
    noise = pl.col("noise"), pl.col("noise_freedom")
    return _with_p_values(
        cells.with_columns(
            variance=_VARIANCE + noise[0], freedom=_satterthwaite((_VARIANCE, _FREEDOM), noise)
        )
    )


def method_tests(cells: pl.DataFrame) -> pl.DataFrame:
    """The same for each method's mean change, which shows a shift too small for any one cell.

    Cells with one plant and seed share their demand, so they count as one draw whose error is the
    mean of theirs. Under a new seed the error is the spread between draws, plans included.
    """
    means = pl.col("before", "after", "change").mean()
    draws = cells.group_by(*_METHOD, "fingerprint_after", "seed_after").agg(
        means,
        pl.col("is_reseeded", "matters").any(),
        variance=_VARIANCE.sqrt().mean() ** 2,
        freedom=_FREEDOM.min(),
    )
    count, is_reseeded = pl.len().cast(pl.Float64), pl.col("is_reseeded").any()
    pooled = _VARIANCE.sum() ** 2 / (_VARIANCE**2 / _FREEDOM).sum()
    within = _VARIANCE.sum() / count**2
    methods = draws.group_by(_METHOD).agg(
        means,
        pl.col("matters").any(),
        draws=count,
        variance=pl.when(is_reseeded).then(_CHANGE.var() / count).otherwise(within),
        freedom=pl.when(is_reseeded).then(count - 1).otherwise(pooled),
    )
    # An exact figure or a lone draw leaves nothing to add to the cells' own tests.
    return _with_p_values(methods.filter(pl.col("draws") > 1, _VARIANCE > 0).sort(_METHOD))


def holm(p_values: pl.Series) -> pl.Series:
    """P-values such that the chance of any false one below a level is at most that level."""
    values = p_values.to_numpy()
    order = np.argsort(values)
    adjusted = np.empty(len(values))
    adjusted[order] = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    return pl.Series(adjusted.clip(max=1))


def _with_p_values(tests: pl.DataFrame) -> pl.DataFrame:
    moved = tests.filter(_CHANGE.abs() > _ROUNDING)
    change, variance, freedom = (moved[c].to_numpy() for c in ("change", "variance", "freedom"))
    with np.errstate(divide="ignore", invalid="ignore"):
        p_values = 2 * stdtr(freedom, -np.abs(change) / np.sqrt(variance))
    return moved.with_columns(p_value=pl.Series(np.where(np.isnan(p_values), 0.0, p_values)))


def _satterthwaite(*parts: tuple[pl.Expr, pl.Expr]) -> pl.Expr:
    """The degrees of freedom of a sum of variances, each given with its own."""
    total = pl.sum_horizontal(variance for variance, _ in parts)
    return total**2 / pl.sum_horizontal(variance**2 / freedom for variance, freedom in parts)
