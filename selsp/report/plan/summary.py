"""A plan's result in words and figures, for the terminal and for the report."""

from collections.abc import Iterator
from typing import NamedTuple

from selsp import jobshop, line, rolling
from selsp.core.model import BasePlant
from selsp.core.score import Score
from selsp.report.page import number, percent
from selsp.report.plan.charts import falls_short, weakness
from selsp.report.plan.result import Result
from selsp.report.what_if import load_of
from selsp.tables.reading import listing


class Headline(NamedTuple):
    """One figure that the reader wants first."""

    label: str
    value: str
    note: str


def headlines(result: Result) -> list[Headline]:
    """Cost, service and stock, and then where the hours go."""
    score = result.score
    margin = f"± {number(score.cost_ci, 2)} (95% interval)" if score.cost_ci else ""
    if score.bound and not margin:
        margin = f"no plan costs under {number(score.bound)}"
    worst = min(score.products, key=weakness)
    return [
        Headline(f"Cost {result.cost_span}", number(score.cost), margin),
        Headline("Mean service", percent(score.service), _target(score.service_target)),
        Headline(
            "Weakest product",
            percent(worst.service),
            f"{worst.product}, {_target(worst.service_target)}",
        ),
        Headline("Mean stock", number(result.stock, 3), _cover(result)),
        *_hours(result),
    ]


def cost_split(score: Score) -> str:
    """A sentence on the parts of the cost."""
    parts = {"holding stock": score.holding_cost, "setups": score.setup_cost}
    parts = {n: cost for n, cost in (parts | {"shortages": score.shortage_cost}).items() if cost}
    if len(parts) < 2:
        return "".join(f"All of the cost is for {name}." for name in parts)
    shares = (
        f"{number(cost)} ({percent(cost / score.cost, 0)}) for {n}" for n, cost in parts.items()
    )
    return f"The cost is {' and '.join(shares)}."


def _cover(result: Result) -> str:
    plant = result.plant
    if isinstance(plant, rolling.Plant):
        demand, unit = float(plant.forecast.sum()) / plant.periods, "periods"
    else:
        demand, unit = float(plant.column("mean_demand").sum()) / result.hours.days, "days"
    return f"units, or {number(result.stock / demand, 2)} {unit} of demand" if demand else "units"


def _hours(result: Result) -> Iterator[Headline]:
    plant, week, load = result.plant, result.hours.a_week, load_of(result.plant)
    if isinstance(plant, rolling.Plant):
        yield Headline("Load", percent(load, 0), "of the capacity, for the forecast")
        yield Headline("Setup time", percent(result.changeovers["machine"], 0), "of the capacity")
        return
    is_shifts = isinstance(plant, line.Plant) and plant.calendar
    days = "in the calendar's shifts" if is_shifts else f"{week / 7:.4g} a day, on all 7 days"
    yield Headline("Hours a week", f"{week:.4g}" if is_shifts else number(round(week, 1), 3), days)
    if isinstance(plant, jobshop.Plant):
        machine = max(plant.net_utilisation, key=plant.net_utilisation.__getitem__)
        share = result.changeovers[machine]
        yield Headline("Load", percent(load, 0), f"{machine}: {_a_week(load, week)} processing")
        total = number(week * sum(result.changeovers.values()), 3)
        yield Headline("Setup hours", total, f"a week; {machine} has {_a_week(share, week)}")
        return
    share, runs = result.changeovers["line"], result.usage.runs.sum() * 7 / result.hours.days
    idle = result.score.figures["idle_fraction"]
    yield Headline("Load", percent(load, 0), f"{_a_week(load, week)} of production a week")
    note = f"a week, {percent(share, 0)} of the time, for {number(float(runs), 2)} runs"
    yield Headline("Changeover hours", f"{week * share:.1f}", note)
    yield Headline("Idle hours", f"{week * idle:.1f}", f"a week, {percent(idle, 0)} of the time")


def _a_week(share: float, hours: float) -> str:
    return f"{share * hours:.1f} h"


def tightness(result: Result) -> list[str]:
    """A caution for a line that is as good as never idle, which is easily overlooked."""
    if result.plant.family != "line" or result.score.figures["idle_fraction"] >= 0.01:
        return []
    why = (
        ""
        if result.score.setup_cost
        else (
            " Changeovers cost nothing here, so the plan spends every spare hour on them; "
            "give a setup_cost for fewer and longer runs."
        )
    )
    return [f"The line is busy all the time, with no hours set aside for breakdowns.{why}"]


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
