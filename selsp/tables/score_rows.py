"""A score as rows for a table, under the names that the store's tables use."""

from dataclasses import asdict

from selsp.core.model import BasePlan, Scalar
from selsp.core.score import Score

Row = dict[str, Scalar]


def summary_row(plan: BasePlan, score: Score) -> Row:
    """The plan's result, with the family's own figures last."""
    names = (
        "cost",
        "cost_ci",
        "holding_cost",
        "setup_cost",
        "service",
        "service_target",
        "service_gap",
        "bound",
    )
    figures = {name: getattr(score, name) for name in names}
    return {"method": plan.method, **figures, "estimate": plan.cost, **score.figures}


def product_rows(score: Score) -> list[Row]:
    """Each product's result, without the measures that no product has."""
    rows = [asdict(product) for product in score.products]
    names = [
        name
        for name in rows[0]
        if any(isinstance(row[name], Scalar) and row[name] is not None for row in rows)
    ]
    return [{name: row[name] for name in names} for row in rows]
