"""Scenarios against today, as a plan's page, a study's page and the terminal show them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from selsp import jobshop, line, rolling
from selsp.core.model import BasePlant
from selsp.line.control import TRAITS
from selsp.report.page import number, percent
from selsp.report.study.exhibits import DASH, signed

_FLOORS = {"fcfs": "first come, first served", "sequence": "fixed sequences"}


class Outcome(NamedTuple):
    """A scenario under its own plan. One that has no plan has a `reason` and no figures."""

    scenario: str
    cost: float | None = None
    cost_ci: float | None = None
    stock: float | None = None
    """The mean units on hand, of all products."""
    load: float | None = None
    service: float | None = None
    service_target: float | None = None
    kind: str | None = None
    service_if_kept: float | None = None
    """Of today's plan in this scenario."""
    reason: str | None = None


def load_of(plant: BasePlant) -> float:
    """The share of its working time that the busiest machine needs for production alone."""
    if isinstance(plant, jobshop.Plant):
        return max(plant.net_utilisation.values())
    if isinstance(plant, rolling.Plant):
        work = plant.column("unit_time") @ plant.forecast.sum(axis=1)
        return float(work) / (sum(plant.capacity) or 1.0)
    assert isinstance(plant, line.Plant)
    return plant.utilisation


def kind_of(plan: Mapping[str, Any]) -> str:
    """A few words on a plan in its JSON form, which can be read without importing its rule."""
    if plan.get("rule"):
        return "rule, no fixed sequence"
    if "lots" in plan:
        return "lots, planned again" if plan.get("policy") else "fixed lots"
    if "reviews" in plan:
        return str(_FLOORS.get(plan["control"], plan["control"]))
    control = plan["control"]
    if not TRAITS[control["name"]].has_sequence:
        return "first to run out"
    skips = " that skips" * (control.get("skip_below") is not None)
    return f"wheel of {len(plan['runs']):,} run{'s' * (len(plan['runs']) > 1)}{skips}"


def against_first(outcomes: Sequence[Outcome]) -> list[dict[str, str]]:
    """A row a scenario, with the changes in cost and stock from the first."""
    first = outcomes[0]
    rows = [
        {
            "scenario": each.scenario,
            "cost": number(each.cost),
            "±": number(each.cost_ci or None, 2),
            "cost change": DASH if each is first else _change(each.cost, first.cost),
            "stock": number(each.stock, 3),
            "stock change": DASH if each is first else _change(each.stock, first.stock),
            "load": percent(each.load, 0),
            "service": percent(each.service),
            "target": percent(each.service_target),
            "service with today's plan": percent(each.service_if_kept),
            "kind of plan": each.kind or "no plan",
        }
        for each in outcomes
    ]
    filled = {name for row in rows for name, text in row.items() if text != DASH}
    return [{name: text for name, text in row.items() if name in filled} for row in rows]


def without_a_plan(outcomes: Sequence[Outcome]) -> list[str]:
    """Why each such scenario has none."""
    lasts = ((one.scenario, one.reason.strip().splitlines()[-1]) for one in outcomes if one.reason)
    return [f"No plan for {n}: {text.removeprefix('Plant: ').rstrip('.')}." for n, text in lasts]


def _change(value: float | None, first: float | None) -> str:
    return signed(value / first - 1 if value is not None and first else None)
