"""Deterministic lot sizes under run-out-time control (Brander, Paper III)."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from selsp.core.model import Positive
from selsp.core.timeline import Floats
from selsp.line.control import Control, Runout
from selsp.line.cycles.items import Items
from selsp.line.cycles.periods import best_period, every_period
from selsp.line.plan import Plan, Run
from selsp.line.planners.adapting import Tuning, at_mean_demand, tuned
from selsp.line.planners.certain.frame import certain_items
from selsp.line.planners.certain.schedules import cheapest_rotation
from selsp.line.plant import Plant
from selsp.line.simulation.controls.runout import cover_times
from selsp.stochastic.streams import Streams

DAYS_A_COMMON_CYCLE = 30
"""As in the paper's plant."""
SETUP_ALLOWANCE = 1.25
"""Used only where lots would leave the line too little idle time ever to work off a backlog."""


def runout(
    plant: Plant,
    streams: Streams,
    *,
    lots: Literal["bomberger", "segerstedt"] = "segerstedt",
    smoothing: Annotated[float, Field(ge=0, le=1)] = 0.1,
    day: Positive | None = None,
    tuning: Tuning = "verified",
) -> Plan:
    """Make the product that runs out first, as soon as any coming lot is at risk of being late.

    `day` is the paper's day in the plant's time unit; without it, a thirtieth of the common cycle.
    The plan has one run a product, most frequent first, with its lot at mean demand.
    """
    items = certain_items(at_mean_demand(plant))
    day = day or best_period(items.rates, every_period(items.rates)) / DAYS_A_COMMON_CYCLE
    settings = Runout(lots=lots, day=day, smoothing=smoothing)
    if (
        SETUP_ALLOWANCE * (items.rates.setup_time / cover_times(items, settings)).sum()
        > items.spare
    ):
        settings = settings.replace(setup_allowance=SETUP_ALLOWANCE)
    plan = runout_plan(plant, items, settings, cover_times(items, settings))
    return tuned(plant, plan, streams, tuning)


def runout_plan(plant: Plant, items: Items, settings: Runout, covers: Floats) -> Plan:
    """The plan whose lots last so long, with no reserve."""
    rotation = cheapest_rotation(items)
    order = np.roll(rotation, -int(covers[rotation].argmin()))
    names = plant.names
    runs = tuple(
        Run(product=names[product], quantity=lot, base_stock=lot)
        for product, lot in zip(items.products[order], (items.demand * covers)[order], strict=True)
    )
    control = Control(name="runout", runout=settings, cycle_length=1 / np.mean(1 / covers))
    cost = float((items.rates.setup_cost / covers + items.holding * covers).sum())
    return Plan(control=control, runs=runs, cost=cost)
