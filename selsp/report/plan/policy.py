"""A plan of any family as the page and the workbook state it: words, rows and settings.

The rows and the settings are a typed plan, which scores as the plan itself does.
"""

from collections.abc import Iterator
from typing import NamedTuple

from selsp import jobshop, line, rolling
from selsp.report.plan.line_policy import LinePolicy
from selsp.report.plan.meanings import MEANINGS
from selsp.report.plan.result import Result
from selsp.report.plan.rounding import decimals_for, to_digits
from selsp.tables.plans.hours import Hours
from selsp.tables.plans.score_rows import Row, without_empty_columns
from selsp.tables.plans.settings import MOST_LISTED, settings_of

_FLOOR = {
    "fcfs": "Each machine takes its batches in the order in which they come.",
    "sequence": "Each machine takes the batches in the order of their positions, each as soon as "
    "it can, and waits for one that is late.",
    "timetable": "Each machine takes the batches in the order of their positions, and waits for "
    "one that is late. It processes none before its start, which counts from the batch's release.",
}
_REPLANNING = {
    "static_ss": "Each lot ends with the safety stock of the product's usual time between lots.",
    "tbo_ss": "Each lot ends with the safety stock for the time that it has to last.",
    "order_based": "Each lot ends with the safety stock for the time that it has to last, and no "
    "product is made again sooner than was planned when its last lot was made.",
    "stabilized": "Each lot ends with the safety stock for the time that it has to last. A product "
    "is made again sooner than was planned only if its fill rate would fall below the lower "
    "control limit, and gets less safety stock while the rate is above the upper one.",
}
_RULES = {
    "selsp.rules.ambs": "It first makes what has an expected backlog of over param_1 periods of "
    "demand, with at most param_3 setups, and then fills what is set up to param_2 economic lots. "
    "The other parameters give each product's step, then its mean demand, then its economic lot.",
    "selsp.rules.dispatch_periods": "It chooses the lots whose setups, together with the learnt "
    "cost of the stocks that they leave, cost least.",
    "selsp.rules.optimal": "It looks the lots up in a table of every stock and setup.",
}


class Policy(NamedTuple):
    """All that it takes to run a plan."""

    words: list[str]
    rows: list[Row]
    settings: list[Row]


def policy_of(result: Result) -> Policy:
    """The policy of a scored plan."""
    plant, plan = result.plant, result.plan
    settings: list[Row] = [
        {"setting": name, "product": product, "value": value, "meaning": MEANINGS.get(name)}
        for name, value, product in settings_of(plan)
    ]
    settings = without_empty_columns(settings)
    if isinstance(plant, line.Plant) and isinstance(plan, line.Plan):
        stated = LinePolicy(plant, plan, result)
        return Policy(stated.words(), stated.rows(), settings)
    if isinstance(plan, jobshop.Plan):
        return Policy(list(_of_shop(plan, result.hours)), _shop_rows(plan, result.hours), settings)
    assert isinstance(plan, rolling.Plan)
    return Policy(list(_of_lots(plan)), _lot_rows(plan), settings)


def _of_shop(plan: jobshop.Plan, hours: Hours) -> Iterator[str]:
    when = "Once in its review period"
    if plan.is_cyclic:
        period = plan.reviews[0].review_period
        when = f"Every {hours.spell(period)} of work ({period * hours.days:.3g} days)"
    yield (
        f"{when}, each product gets a batch: its base stock less what is on hand or under way, "
        "plus any backorders. An empty batch takes no setup. A batch moves on when it is whole."
    )
    if any(review.offset for review in plan.reviews):
        yield "A product's first review is at its offset."
    ahead = " A free machine sets up for its next batch once that is released." * plan.is_cyclic
    yield f"{_FLOOR[plan.control]}{ahead} Times are hours and minutes of work."


def _shop_rows(plan: jobshop.Plan, hours: Hours) -> list[Row]:
    reviews = {review.product: review for review in plan.reviews}
    has_offsets = any(review.offset for review in plan.reviews)
    rows: list[Row] = []
    for row in plan.rows():
        review, start = reviews[str(row["product"])], float(row.get("start") or 0)
        rows.append(
            {name: row.get(name) for name in ("machine", "position", "product")}
            | {
                "start": hours.spell(start) if plan.control == "timetable" else None,
                "review period": hours.spell(review.review_period),
                "offset": hours.spell(review.offset) if has_offsets else None,
                "base stock": review.base_stock,
                "mean batch": review.quantity or None,
            }
        )
    return without_empty_columns(rows)


def _of_lots(plan: rolling.Plan) -> Iterator[str]:
    if plan.rule is not None:
        yield (
            "These are the lots if demand equals the forecast. In each period a rule looks at the "
            "stocks and decides afresh. To get that period's lots, call selsp.rolling.decide with "
            "this plan, the stocks that you have and the product last made."
        )
        if plan.rule.path in _RULES:
            yield _RULES[plan.rule.path]
        if len(plan.rule.params) > MOST_LISTED:
            yield f"Its {len(plan.rule.params):,} parameters are in plan.json and plan.xlsx."
    elif (policy := plan.policy) is None:
        yield "Make these lots in their periods, whatever the demand turns out to be."
    elif policy.name == "hindsight":
        yield "This policy is told all demand in advance. It is a yardstick that no one can follow."
    elif policy.name == "static_uncertainty":
        yield (
            f"These are the lots if demand equals the forecast. Keep to them for {policy.horizon} "
            "periods, and then plan the next with the stock that you have."
        )
    else:
        yield (
            "These are the lots if demand equals the forecast. Make those of the first period, "
            f"and then plan the next {policy.horizon} periods again with the stock that you have."
        )
        if policy.name in _REPLANNING:
            yield _REPLANNING[policy.name]


def _lot_rows(plan: rolling.Plan) -> list[Row]:
    """Lots that will be decided afresh are whole. Those that are scored keep six digits."""
    decimals = decimals_for([lot.quantity for lot in plan.lots])
    shown = (
        round(lot.quantity, decimals) if plan.follows_demand else to_digits(lot.quantity, 6)
        for lot in plan.lots
    )
    return [lot.model_dump() | {"quantity": it} for lot, it in zip(plan.lots, shown, strict=True)]
