"""What moved between two runs of a study by more than sampling error."""

import numpy as np
import polars as pl
from scipy.special import stdtr, stdtrit

from selsp.core.errors import InputError
from selsp.store.store import Store

_CELL = ["instance", "method", "params"]
_ROUNDING = 1e-9
_LEAST_SLOWDOWN_SECONDS = 1.0
_LEAST_CELLS_FOR_NOISE = 5
_MAD_TO_SD = 1.4826
_RANKS = {"ok": 0, "infeasible": 1, "failed": 2}

CHANGES = pl.Schema(
    {
        **dict.fromkeys([*_CELL, "what", "before", "after"], pl.String()),
        "change": pl.Float64(),
        "p_value": pl.Float64(),
        "regression": pl.Boolean(),
    }
)
"""`change` is relative for cost and seconds, and a difference for service."""


def paired_cells(store: Store, before: str, after: str) -> pl.DataFrame:
    """The cells that both runs have, with the later run's columns ending in `_after`."""
    pairs = _measures(store, before).join(_measures(store, after), on=_CELL, suffix="_after")
    return pairs.sort(_CELL).collect()


def find_changes(pairs: pl.DataFrame, alpha: float = 0.05, slower: float = 2.0) -> pl.DataFrame:
    """A row for each change. With no true change, the chance of any row is at most `alpha`.

    Cost and service each get Welch's test, and Holm's method allows for the number of tests.
    """
    if not 0 < alpha < 1 or not slower > 1:
        raise InputError("alpha must lie between 0 and 1, and slower must be above 1.")
    scored = pairs.filter(status="ok", status_after="ok")
    tests = pl.concat([_tested(scored, "cost"), _tested(scored, "service")])
    moved = tests.with_columns(p_value=_holm(tests["p_value"])).filter(pl.col("p_value") < alpha)
    found = pl.concat([_outcomes(pairs), moved, _slowed(scored, slower)])
    return found.sort("regression", descending=True, maintain_order=True)


def _measures(store: Store, run: str) -> pl.LazyFrame:
    services = pl.col("replications").list.eval(pl.element().struct.field("service"))
    count = pl.col("replications").list.len()
    return store.cells(run).select(
        *_CELL,
        *("seed", "status", "cost", "cost_ci", "service", "seconds"),
        freedom=(count.cast(pl.Float64) - 1).clip(lower_bound=1),
        service_variance=services.list.var() / count,
    )


def _tested(pairs: pl.DataFrame, measure: str) -> pl.DataFrame:
    before, after = pairs[measure].to_numpy(), pairs[f"{measure}_after"].to_numpy()
    scale = np.abs(before).clip(min=1e-300) if measure == "cost" else np.ones(len(pairs))
    change = (after - before) / scale
    variances = [_variance(pairs, measure, end) / scale / scale for end in ("", "_after")]
    freedoms = [pairs[f"freedom{end}"].to_numpy() for end in ("", "_after")]
    variance = variances[0] + variances[1]
    noise, noise_freedom = _planning_noise(pairs, change, variance)
    parts = zip([*variances, noise], [*freedoms, noise_freedom], strict=True)
    total = variance + noise
    with np.errstate(divide="ignore", invalid="ignore"):
        freedom = total**2 / sum(part**2 / count for part, count in parts)  # Satterthwaite
        p_value = np.where(total > 0, 2 * stdtr(freedom, -np.abs(change) / np.sqrt(total)), 0.0)
    return _rows(
        pairs,
        measure,
        change=pl.Series(change),
        p_value=pl.Series(np.where(np.abs(change) > _ROUNDING, p_value, 1.0)),
        regression=pl.Series(change > 0 if measure == "cost" else change < 0),
    )


def _variance(pairs: pl.DataFrame, measure: str, end: str) -> np.ndarray:
    if measure == "service":
        return pairs[f"service_variance{end}"].fill_null(0).to_numpy()
    quantile = stdtrit(pairs[f"freedom{end}"].to_numpy(), 0.975)
    return np.asarray((pairs[f"cost_ci{end}"].fill_null(0).to_numpy() / quantile) ** 2)


def _planning_noise(
    pairs: pl.DataFrame, change: np.ndarray, variance: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The variance that a new seed adds by changing the plans, and its degrees of freedom.

    No interval holds it, so it is read off the spread of a method's changes about their median,
    which leaves a shift of the whole method, or of a few cells, to be found.
    """
    is_reseeded = pl.col("seed") != pl.col("seed_after")
    spread = _MAD_TO_SD * (pl.col("change") - pl.col("change").median()).abs().median()
    excess = (spread**2 - pl.col("variance").median()).clip(lower_bound=0)
    counts = is_reseeded & (pl.len() >= _LEAST_CELLS_FOR_NOISE)
    found = pairs.with_columns(change=change, variance=variance).select(
        noise=pl.when(counts).then(excess).otherwise(0.0).over("method"),
        freedom=(0.37 * pl.len()).over("method"),  # The median deviation's efficiency.
    )
    return found["noise"].to_numpy(), found["freedom"].to_numpy()


def _holm(p_values: pl.Series) -> pl.Series:
    values = p_values.to_numpy()
    order = np.argsort(values)
    adjusted = np.empty(len(values))
    adjusted[order] = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    return pl.Series(adjusted.clip(max=1))


def _outcomes(pairs: pl.DataFrame) -> pl.DataFrame:
    before, after = (pl.col(f"status{end}").replace_strict(_RANKS) for end in ("", "_after"))
    return _rows(pairs.filter(before != after), "status", regression=after > before)


def _slowed(pairs: pl.DataFrame, factor: float) -> pl.DataFrame:
    before, after = pl.col("seconds"), pl.col("seconds_after")
    slow = pairs.filter(after > factor * before, after - before >= _LEAST_SLOWDOWN_SECONDS)
    return _rows(slow, "seconds", change=after / before - 1, regression=pl.lit(True))


def _rows(pairs: pl.DataFrame, what: str, **columns: pl.Expr | pl.Series) -> pl.DataFrame:
    def shown(name: str) -> pl.Expr:
        return pl.col(name) if what == "status" else pl.col(name).round_sig_figs(6)

    blank = {"change": pl.lit(None), "p_value": pl.lit(None)}
    named = {"what": pl.lit(what), "before": shown(what), "after": shown(f"{what}_after")}
    return pairs.with_columns(**blank | named | columns).select(CHANGES.names()).cast(CHANGES)
