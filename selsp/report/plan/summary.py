"""A plan's result in words and figures, for the terminal and for the report."""

from typing import NamedTuple

from selsp.core.model import BasePlant
from selsp.core.score import Score
from selsp.report.page import number, percent
from selsp.report.plan.charts import falls_short, weakness
from selsp.tables.reading import listing


class Headline(NamedTuple):
    """One figure that the reader wants first."""

    label: str
    value: str
    note: str


def headlines(plant: BasePlant, score: Score, unit: str) -> list[Headline]:
    """Cost and service."""
    span = "over the forecast" if plant.family == "rolling" else f"per {unit}"
    margin = f"± {number(score.cost_ci, 2)} (95% interval)" if score.cost_ci else ""
    if score.bound and not margin:
        margin = f"no plan costs under {number(score.bound)}"
    worst = min(score.products, key=weakness)
    parts = {"Holding": score.holding_cost, "Setups": score.setup_cost}
    parts |= {"Shortages": score.shortage_cost} if score.shortage_cost else {}
    return [
        Headline(f"Cost {span}", number(score.cost), margin),
        *(
            Headline(name, number(cost), f"{percent(cost / (score.cost or 1), 0)} of the cost")
            for name, cost in parts.items()
        ),
        Headline("Mean service", percent(score.service), _target(score.service_target)),
        Headline(
            "Weakest product",
            percent(worst.service),
            f"{worst.product}, {_target(worst.service_target)}",
        ),
    ]


def _target(target: float | None) -> str:
    return "no target" if target is None else f"target {percent(target)}"


def cautions(plant: BasePlant, score: Score) -> list[str]:
    """What the reader should know before running the plan."""
    found = []
    if missed := [product.product for product in score.products if falls_short(product)]:
        found.append(f"Service is below its target for {listing(missed)}.")
    if (overtime := score.figures.get("overtime", 0)) > 1e-6:
        found.append(f"The plan takes {number(overtime)} units of time beyond capacity.")
    storage, peak = getattr(plant, "storage", None), score.figures.get("peak_space", 0)
    if storage and peak > storage * (1 + 1e-6):
        found.append(
            f"Stock peaks at {number(peak)} units of space, and storage is {number(storage)}."
        )
    elif score.figures.get("overflow_share", 0) > 0.01:
        excess = number(score.figures["storage_overflow"])
        found.append(f"Stock at times exceeds the storage limit, by up to {excess}.")
    return found
