"""One row a product: how much stock the plan holds, what for, and how well that serves."""

import numpy as np

from selsp import jobshop, line, rolling
from selsp.core.timeline import Floats
from selsp.report.page import number, percent
from selsp.report.plan.result import Result
from selsp.report.plan.rounding import decimals_for, to_digits
from selsp.tables.plans.score_rows import Row, without_empty_columns


def stock_figures(result: Result) -> list[Row]:
    """What the score lacks. Cycle stock and safety stock add up to the mean stock on hand."""
    plant, week = result.plant, 7 / result.hours.days
    means = np.array([product.mean_stock for product in result.score.products])
    if isinstance(plant, rolling.Plant):
        return [
            {"periods_of_cover": float(mean / demand) if demand else None}
            for mean, demand in zip(means, plant.forecast.mean(axis=1), strict=True)
        ]
    runs, safety = _runs_and_safety_stocks(result, means)
    return [
        {
            "description": getattr(product, "description", "") or None,
            "family": getattr(product, "group", None),
            "runs_a_week": float(week * count),
            "cycle_stock": float(mean - reserve),
            "safety_stock": float(reserve),
            "days_of_cover": float(mean / product.mean_demand * result.hours.days)
            if product.mean_demand
            else None,
        }
        for product, mean, count, reserve in zip(
            plant.products, means, runs, safety.clip(0, means), strict=True
        )
    ]


def _runs_and_safety_stocks(result: Result, means: Floats) -> tuple[Floats, Floats]:
    plant, plan = result.plant, result.plan
    if isinstance(plant, jobshop.Plant) and isinstance(plan, jobshop.Plan):
        by_name = {review.product: review.review_period for review in plan.reviews}
        periods = np.array([by_name[name] for name in plant.names])
        return 1 / periods, means - plant.column("mean_demand") * periods / 2
    runs, left = map(result.by_product, (result.usage.runs, result.usage.left))
    return runs, np.divide(left, runs, out=means.copy(), where=runs > 0)


def stock_rows(result: Result) -> list[Row]:
    """The page's table."""
    products, plant = result.score.products, result.plant
    decimals = max(decimals_for([product.mean_stock for product in products]) - 1, 0)
    is_lost = isinstance(plant, line.Plant) and plant.shortage == "lost"
    is_mixed = len({product.service_measure for product in products}) > 1
    has_costs = bool(result.score.shortage_cost)
    rows: list[Row] = []
    for product, figures in zip(products, stock_figures(result), strict=True):
        row: Row = {"product": product.product}
        for name, value in figures.items():
            if name.endswith("_of_cover"):
                row["mean stock"] = round(product.mean_stock, decimals)
            if isinstance(value, float):
                value = round(value, decimals) if name.endswith("_stock") else number(value, 2)
            row[name] = value
        short = (product.units_lost if is_lost else product.mean_backlog) or 0.0
        rows.append(
            row
            | {
                "service": percent(product.service),
                "target": None
                if product.service_target is None
                else percent(product.service_target),
                "measure": product.service_measure if is_mixed else None,
                "holding cost": number(product.holding_cost, 3),
                "units lost" if is_lost else "mean backlog": to_digits(short, 3)
                if is_lost or has_costs
                else None,
                "shortage cost": number(product.shortage_cost, 3) if has_costs else None,
            }
        )
    return without_empty_columns(rows)
