"""A score as rows for a table, under the names that the store's tables use."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import NamedTuple

import polars as pl

from selsp.core.model import BasePlan, Scalar
from selsp.core.score import Score
from selsp.stochastic.intervals import half_width

Row = dict[str, Scalar]


class Scored(NamedTuple):
    """A plan with its result."""

    name: str
    plan: BasePlan
    score: Score


def summary_row(plan: BasePlan, score: Score) -> Row:
    """The plan's result, with the family's own figures last."""
    names = (
        "cost",
        "cost_ci",
        "holding_cost",
        "setup_cost",
        "shortage_cost",
        "service",
        "service_target",
        "service_gap",
        "bound",
    )
    figures = {name: getattr(score, name) for name in names}
    return {"method": plan.method, **figures, "estimate": plan.cost, **score.figures}


def product_rows(score: Score) -> list[Row]:
    """Each product's result, without the measures that no product has."""
    rows = [asdict(product) | {"service_by_replication": None} for product in score.products]
    return without_empty_columns(rows)


def without_empty_columns(rows: list[Row]) -> list[Row]:
    """The rows with only the keys for which some row has a value."""
    filled = {name for row in rows for name, value in row.items() if value is not None}
    return [{name: value for name, value in row.items() if name in filled} for row in rows]


def plans_frame(scored: Sequence[Scored]) -> pl.DataFrame:
    """A row a plan. Of several, each has its `difference` in cost from the first."""
    first, rows = scored[0].score, []
    for name, plan, score in scored:
        rows.append({"plan": name, **summary_row(plan, score)})
        if len(scored) > 1:
            rows[-1]["difference"], rows[-1]["difference_ci"] = cost_difference(score, first)
    return pl.DataFrame(rows, infer_schema_length=None)


def products_frame(scored: Sequence[Scored]) -> pl.DataFrame:
    """A row for each plan and product."""
    rows = [{"plan": name, **row} for name, _, score in scored for row in product_rows(score)]
    return pl.DataFrame(rows, infer_schema_length=None)


def cost_difference(score: Score, first: Score) -> tuple[float, float | None]:
    """With its 95% half-width. Plans meet the same demand, so that is of paired differences."""
    pairs = zip(score.replications, first.replications, strict=False)
    margin = half_width([own.cost - other.cost for own, other in pairs])
    return score.cost - first.cost, margin
