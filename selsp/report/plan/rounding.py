"""A plan in whole units and minutes. It is rounded first, so what is printed is scored."""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from statistics import fmean
from typing import Any

from selsp import jobshop, line
from selsp.core.model import BasePlan, BasePlant, Model
from selsp.line.cycles.items import before_each_run
from selsp.tables.plans.hours import Hours
from selsp.tables.plans.settings import DISPATCH

_FINEST = 250
"""A cycle has at least so many of the steps to which its times are rounded."""


def printable(plant: BasePlant, plan: BasePlan, hours: Hours) -> BasePlan:
    """The plan with figures that a person can type. Base stocks are rounded up.

    Where nothing is random, a plan has no safety stock to absorb a change, and keeps its times.
    """
    if isinstance(plant, line.Plant) and isinstance(plan, line.Plan) and plan.has_base_stocks:
        plan = _with_whole_runs(plant, plan)
        return (
            plan
            if plant.is_certain
            else _with_short_settings(_with_whole_idling(plant, plan, hours))
        )
    if isinstance(plant, jobshop.Plant) and isinstance(plan, jobshop.Plan):
        plan = _with_whole_reviews(plan)
        return plan if plant.is_certain else _with_whole_times(plan, hours)
    return plan


def decimals_for(quantities: Sequence[float]) -> int:
    """None where quantities are in the hundreds, and otherwise enough for three digits."""
    size = fmean(map(abs, quantities)) if quantities else 0.0
    return max(2 - math.floor(math.log10(size)), 0) if size else 0


def to_digits(value: float, digits: int = 4) -> float:
    """With so many significant digits, or all those before the point."""
    return float(round(value) if abs(value) >= 10**digits else f"{value:.{digits}g}")


def _up(value: float, decimals: int) -> float:
    return float(math.ceil(round(value * 10**decimals, 9)) / 10**decimals)


def _with_whole_runs(plant: line.Plant, plan: line.Plan) -> line.Plan:
    decimals = decimals_for([run.base_stock or run.quantity for run in plan.runs])
    runs = [
        run.replace(
            base_stock=None if run.base_stock is None else _up(run.base_stock, decimals),
            quantity=run.quantity if plant.products[at].least_lot else _up(run.quantity, decimals),
        )
        for run, at in zip(plan.runs, plan.sequence(plant), strict=True)
    ]
    return plan.replace(runs=runs)


def _with_whole_idling(plant: line.Plant, plan: line.Plan, hours: Hours) -> line.Plan:
    """The running total is rounded, so that the cycle keeps its length."""
    setups = before_each_run(plant.round_the_clock().setup_times(), plan.sequence(plant))
    totals = list(accumulate((run.idle for run in plan.runs), initial=0.0))
    if (step := _step(float(setups.sum()) + totals[-1], hours)) is None:
        return plan
    counts = [round(total / hours.lasting(step)) for total in totals]
    idle = [hours.lasting(step * (after - before)) for before, after in pairwise(counts)]
    return plan.replace(runs=[run.replace(idle=i) for run, i in zip(plan.runs, idle, strict=True)])


def _with_short_settings(plan: line.Plan) -> line.Plan:
    """A user's rule keeps its parameters, whose meaning only the user knows."""
    if rule := plan.rule:
        params = tuple(map(to_digits, rule.params)) if rule.path == DISPATCH else rule.params
        return plan.replace(rule=rule.replace(params=params))
    return plan.replace(control=_short(plan.control))


def _short(value: Any) -> Any:
    if isinstance(value, Model):
        return value.replace(**{name: _short(part) for name, part in value})
    if isinstance(value, dict):
        return {name: _short(part) for name, part in value.items()}
    return to_digits(value) if isinstance(value, float) else value


def _with_whole_reviews(plan: jobshop.Plan) -> jobshop.Plan:
    decimals = decimals_for([review.base_stock for review in plan.reviews])
    reviews = [
        review.replace(
            base_stock=_up(review.base_stock, decimals), quantity=round(review.quantity, decimals)
        )
        for review in plan.reviews
    ]
    return plan.replace(reviews=reviews)


def _with_whole_times(plan: jobshop.Plan, hours: Hours) -> jobshop.Plan:
    """A period is never shortened, so its batches still fit."""
    if (step := _step(min(review.review_period for review in plan.reviews), hours)) is None:
        return plan

    def whole(time: float, rounded: Callable[[float], int] = round) -> float:
        return hours.lasting(step * rounded(round(time / hours.lasting(step), 6)))

    reviews = [
        review.replace(
            review_period=whole(review.review_period, math.ceil), offset=whole(review.offset)
        )
        for review in plan.reviews
    ]
    slots = [slot.replace(start=whole(slot.start)) for slot in plan.slots]
    return plan.replace(reviews=reviews, slots=slots)


def _step(cycle: float, hours: Hours) -> int | None:
    """A minute or a second, in seconds; None if even that is too coarse."""
    return next((step for step in (60, 1) if cycle >= hours.lasting(_FINEST * step)), None)
