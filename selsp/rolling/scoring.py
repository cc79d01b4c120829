"""The one judge of every lot-sizing plan: on drawn demand, on recorded demand, and as a trace."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from selsp.core.errors import InputError
from selsp.core.score import Score
from selsp.core.timeline import Activity, DemandHistory, Floats, Series, Trace, orders_of
from selsp.rolling.plan import Plan
from selsp.rolling.plant import Plant
from selsp.rolling.settings import Evaluation
from selsp.rolling.simulation.demand import Demand
from selsp.rolling.simulation.period import Interval
from selsp.rolling.simulation.scores import score
from selsp.rolling.simulation.simulator import continues, simulate
from selsp.stochastic.streams import Streams

MAX_REPLAY_PERIODS = 100_000
TRACE_PERIODS = 104


def evaluate(plant: Plant, plan: Plan, streams: Streams, evaluation: Evaluation) -> Score:
    """Score a plan on demand drawn from `streams`, one evaluation interval a replication."""
    if plant.is_certain and not continues(plant, plan):
        exact = score(plant, *simulate(plant, plan, [plant.forecast]))
        return replace(exact, cost_ci=0.0, bound=plan.bound)
    warm_up = evaluation.warm_up if continues(plant, plan) else 0
    count = evaluation.replications
    if plan.policy is not None:
        count = min(count, evaluation.solver_replications or count)
    demands = map(partial(Demand(plant).draw, streams), range(-warm_up, count))
    return score(plant, *simulate(plant, plan, demands, warm_up))


def replay(plant: Plant, plan: Plan, streams: Streams, history: DemandHistory) -> Score:
    """Score a plan on recorded demand, cut into intervals as long as the forecast."""
    demand = _by_period(plant, history)
    demands = np.hsplit(demand, range(plant.periods, demand.shape[1], plant.periods))
    return score(plant, *simulate(plant, plan, demands))


def _by_period(plant: Plant, history: DemandHistory) -> Floats:
    if history.horizon > MAX_REPLAY_PERIODS:
        raise InputError(
            f"The history covers {history.horizon:,.6g} periods; it may cover at most "
            f"{MAX_REPLAY_PERIODS:,}. Check that its time unit is the forecast's period."
        )
    demand = np.zeros((len(plant.names), math.ceil(history.horizon)))
    for row, (times, quantities) in zip(demand, orders_of(history, plant.names), strict=True):
        np.add.at(row, times.astype(int), quantities)
    return demand


def trace(plant: Plant, plan: Plan, streams: Streams) -> Trace:
    """The first periods of one interval. Period 1 runs from time 0 to time 1."""
    (interval,), _ = simulate(plant, plan, [Demand(plant).draw(streams)[:, :TRACE_PERIODS]])
    times = np.arange(interval.periods + 1.0).repeat(2)[1:-1]
    levels = np.stack([interval.stock + interval.demand, interval.stock], axis=2)
    stock = {
        name: Series(times, row.ravel()) for name, row in zip(plant.names, levels, strict=True)
    }
    return Trace(list(_activities(plant, interval)), stock)


def _activities(plant: Plant, interval: Interval) -> Iterator[Activity]:
    """Each period's lots in order, to the scale of its capacity."""
    setups = interval.setups * plant.column("setup_time")[:, None]
    runs = interval.lots * plant.column("unit_time")[:, None]
    for period, places in enumerate(interval.places.T):
        load = setups[:, period].sum() + runs[:, period].sum()
        length, clock = max(plant.capacity[period], load), float(period)
        for row in sorted(np.flatnonzero(places), key=places.__getitem__):
            name, start = plant.products[row].name, float(clock + setups[row, period] / length)
            if setups[row, period]:
                yield Activity("machine", name, "setup", clock, start)
            clock = float(start + runs[row, period] / length)
            yield Activity("machine", name, "run", start, clock)
