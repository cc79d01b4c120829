"""Deterministic lot sizes under run-out-time control (Brander, Paper III)."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from selsp.core.model import Name, NonNegative, Positive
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
from selsp.line.simulation.line import line_of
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
    smoothing: Annotated[float, Field(ge=0, le=1)] = 0.0,
    day: Positive | None = None,
    tuning: Tuning = "verified",
    opening_stocks: dict[Name, float] | None = None,
    opening_variances: dict[Name, NonNegative] | None = None,
) -> Plan:
    """Make the product that runs out first, as soon as any coming lot is at risk of being late.

    `day` is the paper's day in the plant's time unit; without it, a thirtieth of the common cycle.
    The plan has one run a product, most frequent first, with its lot at mean demand.

    The paper's `smoothing` is 0.1. It gives a moment of idling the weight of a whole run, so its
    forecasts swing widely on most plants, and lots grow without need as they near full capacity.
    `opening_stocks` and `opening_variances` start each simulation, as the paper's Table 1 does.
    """
    items = certain_items(at_mean_demand(plant))
    day = day or best_period(items.rates, every_period(items.rates)) / DAYS_A_COMMON_CYCLE
    settings = Runout(lots=lots, day=day, smoothing=smoothing, opening_variances=opening_variances)
    if tuning == "verified" and not (smoothing or opening_variances):
        # The tuned reserves are the safety stocks. The paper's would keep a sporadic product at
        # risk while it is far down the list, and all the others would be made meanwhile.
        settings = settings.replace(safety_factor=0.0)
    if (
        SETUP_ALLOWANCE * (items.rates.setup_time / cover_times(items, settings)).sum()
        > items.spare
    ):
        settings = settings.replace(setup_allowance=SETUP_ALLOWANCE)
    covers = cover_times(items, settings)
    if opening_stocks:
        full = np.zeros(len(plant.products))
        full[items.products] = items.demand * covers
        gaps = full - line_of(plant).by_name(opening_stocks, full)
        settings = settings.replace(opening_gaps=dict(zip(plant.names, gaps.tolist(), strict=True)))
    return tuned(plant, runout_plan(plant, items, settings, covers), streams, tuning)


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
