"""Run a schedule against demand. A period's lots arrive first, and then its demand."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from selsp.core.timeline import Floats
from selsp.rolling.plan import Plan
from selsp.rolling.plant import Plant
from selsp.rolling.simulation.hindsight import Hindsight
from selsp.rolling.simulation.rolling_schedule import RollingSchedule
from selsp.rolling.simulation.schedule import FixedLots, Log, Schedule
from selsp.rolling.simulation.static_schedule import StaticSchedule
from selsp.stochastic.streams import Streams


class Interval(NamedTuple):
    """What happened in one evaluation interval, by product and period."""

    demand: Floats
    lots: Floats
    filled: Floats
    """The demand that was met from stock at once."""
    stock: Floats
    """Net stock at the end of the period."""

    @property
    def periods(self) -> int:
        return int(self.demand.shape[1])

    @property
    def fill_rates(self) -> Floats:
        """By product, and 1 where there was no demand."""
        demand = self.demand.sum(axis=1)
        rates: Floats = np.ones_like(demand)
        np.divide(self.filled.sum(axis=1), demand, out=rates, where=demand > 0)
        return rates

    def holding_costs(self, plant: Plant) -> Floats:
        costs: Floats = plant.column("holding_cost") * np.maximum(self.stock, 0).sum(axis=1)
        return costs

    def setup_cost(self, plant: Plant) -> float:
        return float(plant.column("setup_cost") @ np.count_nonzero(self.lots, axis=1))


def draw_demand(plant: Plant, streams: Streams, interval: int) -> Floats:
    """Normal demand about the forecast, cut off at zero."""
    errors = [streams.generator(interval, name).normal(size=plant.periods) for name in plant.names]
    return np.maximum(plant.forecast + plant.demand_sd * np.array(errors), 0)


def carries_over(plant: Plant, plan: Plan) -> bool:
    """Whether an interval begins where the last one ended, and not from the initial stock."""
    return plant.repeats and plan.policy is not None


def simulate(
    plant: Plant, plan: Plan, demands: Sequence[Floats], warm_up: int = 0
) -> tuple[list[Interval], Log]:
    """One interval for each demand, leaving out those of the warm-up."""
    schedule = _schedule(plant, plan, demands)
    intervals: list[Interval] = []
    for demand in demands:
        if len(intervals) == warm_up:
            schedule.log = Log()
        if intervals and carries_over(plant, plan):
            stock = intervals[-1].stock[:, -1].copy()
        else:
            stock = plant.column("initial_stock")
            schedule.restart()
        intervals.append(run_interval(schedule, stock, demand))
    return intervals[warm_up:], schedule.log


def _schedule(plant: Plant, plan: Plan, demands: Sequence[Floats]) -> Schedule:
    if plan.policy is None:
        return FixedLots(plan.quantities(plant))
    if plan.policy.name == "hindsight":
        return Hindsight(plant, plan.policy, demands)
    if plan.policy.name == "static_uncertainty":
        return StaticSchedule(plant, plan.policy)
    return RollingSchedule(plant, plan.policy)


def run_interval(schedule: Schedule, stock: Floats, demand: Floats) -> Interval:
    """Demand that stock cannot meet is backordered, and is served first from the next lot."""
    interval = Interval(demand, *np.zeros((3, *demand.shape)))
    rounding = 1e-10 * demand.sum(axis=1)
    for period, wanted in enumerate(demand.T):
        interval.lots[:, period] = schedule.lots(period, stock)
        stock = stock + interval.lots[:, period] - wanted
        stock[np.abs(stock) < rounding] = 0.0
        interval.stock[:, period] = stock
        interval.filled[:, period] = np.maximum(wanted + np.minimum(stock, 0), 0)
        schedule.observe(period, wanted, interval.filled[:, period])
    return interval
