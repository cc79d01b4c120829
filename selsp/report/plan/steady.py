"""The cheapest plan beside a steady wheel, and what steadiness costs."""

from selsp.report.page import number, percent
from selsp.report.plan.result import Result
from selsp.report.what_if import kind_of
from selsp.tables.plans.score_rows import Row, cost_difference


def price_of_steadiness(cheapest: Result, steady: Result) -> str:
    """A sentence. The interval is the 95% one of the paired differences."""
    extra, margin = cost_difference(steady.score, cheapest.score)
    way = "more" if extra >= 0 else "less"
    share = f", or {percent(abs(extra) / cheapest.score.cost)}" if cheapest.score.cost else ""
    interval = f" (±{number(margin, 2)})" if margin else ""
    return (
        f"The best steady wheel that was found costs {number(abs(extra), 3)}{interval} {way} "
        f"{steady.cost_span}{share}."
    )


def side_by_side(cheapest: Result, steady: Result) -> list[Row]:
    """A row a figure, and a column a plan."""
    own, other = _figures(cheapest), _figures(steady)
    return [{"": name, "this plan": own[name], "steady wheel": other[name]} for name in own]


def _figures(result: Result) -> dict[str, str]:
    score, hours = result.score, result.hours
    cycle = None if result.variation is None else score.figures.get("cycle_length")
    return {
        "Kind of plan": kind_of(result.plan.model_dump(mode="json")),
        f"Cost {result.cost_span}": number(score.cost),
        "Mean service": percent(score.service),
        "Mean stock": number(result.stock, 3),
        "Runs a week": number(7 / hours.days * float(result.usage.runs.sum()), 3),
        "Changeover hours a week": number(hours.a_week * result.changeovers["line"], 3),
        "Days a cycle": number(cycle and cycle * hours.days, 3),
        "Variation in the time between a product's runs": percent(
            score.figures.get("interval_cv"), 0
        ),
    }
