"""The analysis of Van Nyen, Bertrand and Van Ooijen (section 5), from a study's `results`.

A relative difference is (method - baseline) / baseline, as a fraction.
"""

from itertools import combinations

import numpy as np
import polars as pl
from scipy.special import fdtrc

from selsp.core.timeline import Floats

CYCLICAL = ("cpp", "cpp_active", "cpp_search")
PAIRS = (*((method, "cbc") for method in CYCLICAL), ("cpp_search", "cpp"))
MEASURES = (
    "cost",
    "setup_cost",
    "wip_cost",
    "stock_cost",
    "cycle",
    "throughput_time",
    "throughput_scv",
)
FACTORS = ("net_utilisation", "mean_setup_time", "mean_setup_cost", "target_fill_rate")
BLOCK = "configuration"
SIGNIFICANCE = 0.05
FARTHEST = 1.0
"""The paper's figure 5 leaves out costs of more than twice CBC's."""

_ANOVA = pl.Schema(
    {"effect": pl.String(), "freedom": pl.Int64()}
    | dict.fromkeys(("sum_of_squares", "f", "p"), pl.Float64())
    | {"significant": pl.Boolean()}
)


def relative_differences(
    results: pl.DataFrame, method: str = "cpp", baseline: str = "cbc"
) -> pl.DataFrame:
    """A row for each instance that the baseline solved, with its factors and `d_<measure>`.

    The differences are null where the method found no plan. Of a method that ran at several
    settings, the first counts.
    """
    factors = [name for name in (*FACTORS, BLOCK) if name in results.columns]
    bases = _cells(results, baseline).filter(pl.col("status") == "ok")
    pairs = _cells(results, method).join(
        bases, on=["instance", "seed"], suffix="_base", maintain_order="left"
    )
    differences = {f"d_{name}": pl.col(name) / pl.col(f"{name}_base") - 1 for name in MEASURES}
    return pairs.select("instance", *factors, "status").with_columns(
        pairs.select(**{name: pl.when(d.is_finite()).then(d) for name, d in differences.items()})
    )


def summary(results: pl.DataFrame) -> pl.DataFrame:
    """A row for each pair of methods. Shares are of the solved instances, except `infeasible`."""
    cost = pl.col("d_cost")
    rows = (
        relative_differences(results, method, baseline).select(
            method=pl.lit(method),
            baseline=pl.lit(baseline),
            instances=pl.len(),
            infeasible=(pl.col("status") == "infeasible").mean(),
            cheaper=(cost < 0).mean(),
            best=cost.min(),
            worst=cost.max(),
            **{f"median_{name}": pl.col(f"d_{name}").median() for name in MEASURES},
        )
        for method, baseline in PAIRS
    )
    return pl.concat(rows).filter(pl.col("instances") > 0)


def analysis_of_variance(differences: pl.DataFrame) -> pl.DataFrame:
    """Of `d_cost`: the factors, their pairwise interactions, and the basic configuration.

    Unsolved instances unbalance the design, so the sums of squares are of type II: each effect
    is added last to all those that do not contain it. Empty if the data cannot test any.
    """
    solved = differences.drop_nulls("d_cost")
    varied = [n for n in (*FACTORS, BLOCK) if n in solved.columns and solved[n].n_unique() > 1]
    effects: list[tuple[str, ...]] = [(name,) for name in varied]
    effects += combinations([name for name in varied if name != BLOCK], 2)
    error, freedom = _fit(solved, effects) if effects else (0.0, 0)
    rows = []
    for effect in effects if freedom and error else ():
        others = [other for other in effects if not set(effect) <= set(other)]
        (without, more), (within, fewer) = _fit(solved, others), _fit(solved, [*others, effect])
        if more > fewer:
            squares = max(without - within, 0.0)
            f = squares / (more - fewer) / (error / freedom)
            p = float(fdtrc(more - fewer, freedom, f))
            rows.append((" x ".join(effect), more - fewer, squares, f, p, p < SIGNIFICANCE))
    return pl.DataFrame(rows, schema=_ANOVA, orient="row")


def _cells(results: pl.DataFrame, method: str) -> pl.DataFrame:
    cells = results.filter(pl.col("method") == method)
    absent = {name: pl.lit(None, pl.Float64) for name in MEASURES if name not in results.columns}
    return cells.filter(pl.col("params") == pl.col("params").first()).with_columns(**absent)


def _fit(solved: pl.DataFrame, effects: list[tuple[str, ...]]) -> tuple[float, int]:
    """The residual sum of squares of a model with these effects, and its degrees of freedom."""
    response = solved["d_cost"].to_numpy()
    design = np.hstack([np.ones((len(solved), 1)), *(_indicators(solved, e) for e in effects)])
    coefficients, _, rank, _ = np.linalg.lstsq(design, response, rcond=1e-10)
    return float(np.sum((response - design @ coefficients) ** 2)), len(solved) - int(rank)


def _indicators(solved: pl.DataFrame, effect: tuple[str, ...]) -> Floats:
    levels = solved.select(pl.struct(effect).rank("dense"))
    return levels.to_dummies().to_numpy().astype(float)
