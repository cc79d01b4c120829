"""The findings of Van Nyen, Bertrand and Van Ooijen, as tests on the results of a study.

The paper does not say which kind of schedule CPP samples, so each figure is given for both.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import wraps

import polars as pl

from selsp.analysis.job_shop import (
    BLOCK,
    FACTORS,
    FARTHEST,
    analysis_of_variance,
    relative_differences,
)
from selsp.scoreboard.ties import HOLDS, lower

SAMPLERS = {"non-delay": "cpp", "active": "cpp_active"}
_HARMS_CPP = {"net_utilisation": True, "mean_setup_cost": False}
"""Whether a higher level makes CPP dearer against CBC (section 5.3)."""

Findings = Callable[[pl.DataFrame], Mapping[str, float]]


def _by_sampler(findings: Findings) -> Findings:
    """Turn findings on one sampler's `relative_differences` into findings on a study's results."""

    @wraps(findings)
    def for_each(results: pl.DataFrame) -> dict[str, float]:
        tables = {name: relative_differences(results, method) for name, method in SAMPLERS.items()}
        return {
            f"{label}, {name}": value
            for name, differences in tables.items()
            if differences["d_cost"].count()
            for label, value in findings(differences).items()
        }

    return for_each


@_by_sampler
def cost_findings(differences: pl.DataFrame) -> dict[str, float]:
    """Section 5.1 and figure 6a, as fractions."""
    cost = differences["d_cost"].drop_nulls()
    return {
        "share where CPP is cheaper": _share(_below(cost)),
        "share with no CPP plan": (differences["status"] == "infeasible").sum() / len(differences),
        "largest saving by CPP": -min(cost),
        "largest excess of CPP": max(cost),
        "share with longer throughput times": _share(_above(differences["d_throughput_time"])),
    }


@_by_sampler
def tail_findings(differences: pl.DataFrame) -> dict[str, float]:
    """The two other shares that section 5.2 gives."""
    dear = differences.filter(pl.col("d_cost") > FARTHEST)
    return {
        "share where CPP costs over twice as much": len(dear) / len(differences),
        "share where CBC varies 9 times as much": _share(
            _below(differences["d_throughput_scv"], 1 / 9)
        ),
    }


@_by_sampler
def pattern_findings(differences: pl.DataFrame) -> dict[str, float]:
    """The statements on figures 4, 5a and 6b."""
    cost, drawn = differences["d_cost"].drop_nulls(), _drawn(differences)
    savings = cost.filter(pl.Series(_below(cost)) == HOLDS)
    near, far = (drawn.filter((pl.col("d_cycle") < 0.5) == side) for side in (True, False))
    return {
        "CPP is cheaper in most instances": _most(_below(cost)),
        "most savings are under 10%": _most(_above(savings, 0.9)),
        "the cycle always exceeds the mean review period": _all(_above(differences["d_cycle"])),
        "the cost difference rises with the cycle difference": lower(*_halves(drawn, "d_cost")),
        "CPP mostly wins below a 50% longer cycle": _most(_below(near["d_cost"])),
        "CBC mostly wins above it": _most(_above(far["d_cost"])),
        "throughput times always vary less": _all(_below(differences["d_throughput_scv"])),
    }


@_by_sampler
def build_up_findings(differences: pl.DataFrame) -> dict[str, float]:
    """The statements on figures 5b to 5d."""
    drawn = _drawn(differences)
    near, nearest = (drawn.filter(pl.col("d_cycle") < limit) for limit in (0.5, 0.3))
    return {
        "setups always cost less": _all(_below(drawn["d_setup_cost"])),
        "setup cost falls with the cycle": lower(*_halves(drawn, "d_setup_cost")[::-1]),
        "work in process rises with the cycle": lower(*_halves(drawn, "d_wip_cost")),
        "it is mostly lower below a 50% longer cycle": _most(_below(near["d_wip_cost"])),
        "finished stock rises with the cycle": lower(*_halves(drawn, "d_stock_cost")),
        "it is sometimes lower below a 30% longer cycle": max(
            _below(nearest["d_stock_cost"]), default=math.nan
        ),
    }


@_by_sampler
def significant_effects(differences: pl.DataFrame) -> dict[str, float]:
    """Whether each effect on the cost difference is significant, in the paper's direction."""
    effects = dict(analysis_of_variance(differences).select("effect", "significant").iter_rows())
    for factor, harms in _HARMS_CPP.items():
        if effects.get(factor):
            low, high = _at_extreme_levels(differences, factor)
            effects[factor] = lower(low, high) if harms else lower(high, low)
    return effects


def _at_extreme_levels(differences: pl.DataFrame, factor: str) -> tuple[float, float]:
    """CPP's cost over CBC's at a factor's lowest and highest level, on shops solved at both."""
    others = [name for name in (*FACTORS, BLOCK) if name != factor and name in differences.columns]
    solved, level = differences.drop_nulls("d_cost"), pl.col(factor)
    pairs = solved.filter(level == level.min()).join(solved.filter(level == level.max()), others)
    return _mean_ratio(pairs["d_cost"]), _mean_ratio(pairs["d_cost_right"])


def _drawn(differences: pl.DataFrame) -> pl.DataFrame:
    """The instances in figure 5, from the least cycle difference up."""
    return differences.filter(pl.col("d_cost") <= FARTHEST).sort("d_cycle")


def _halves(drawn: pl.DataFrame, name: str) -> tuple[float, float]:
    """CPP's figure over CBC's, in the left and the right half of figure 5's dots."""
    middle = len(drawn) // 2
    return _mean_ratio(drawn[name][:middle]), _mean_ratio(drawn[name][middle:])


def _mean_ratio(differences: pl.Series) -> float:
    count = differences.count()
    return 1 + float(differences.sum()) / count if count else math.nan


def _below(differences: pl.Series, times: float = 1.0) -> list[float]:
    """For each instance, whether CPP's figure is below that many times CBC's."""
    return [lower(1 + difference, times) for difference in differences.drop_nulls()]


def _above(differences: pl.Series, times: float = 1.0) -> list[float]:
    return [lower(times, 1 + difference) for difference in differences.drop_nulls()]


def _share(outcomes: list[float]) -> float:
    return outcomes.count(HOLDS) / len(outcomes) if outcomes else math.nan


def _most(outcomes: list[float]) -> float:
    return lower(0.5, _share(outcomes))


def _all(outcomes: Iterable[float]) -> float:
    return min(outcomes, default=math.nan)
