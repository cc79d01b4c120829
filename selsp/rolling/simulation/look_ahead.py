"""The problem of each re-plan, looking beyond its horizon (section 3.2)."""

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats, Ints
from selsp.rolling.plant import Plant
from selsp.rolling.simulation.safety_stock import by_cycle_length
from selsp.rolling.solvers.problem import (
    LONGEST_CYCLE,
    Cycles,
    Problem,
    Rates,
    require_few_cycles,
    timeline,
    with_past,
)


class Forecast:
    """The plant's forecast with each period's natural cycle and safety stocks, worked out once.

    Its periods count from 0. With `static_stock`, every cycle has the natural one's safety stock.
    """

    def __init__(self, plant: Plant, horizon: int, *, static_stock: bool = False) -> None:
        self._plant, self._static_stock = plant, static_stock
        self._horizon = horizon if plant.repeats else min(horizon, plant.periods)
        self.rates = Rates.of(plant)
        starts = plant.periods + self._horizon
        span = starts + max(LONGEST_CYCLE, self._horizon + 1)
        self.demand = timeline(plant, plant.forecast, span)
        self.variance = timeline(plant, plant.demand_sd**2, span)
        self._capacity = timeline(plant, np.array(plant.capacity), span)
        self._natural = natural_cycles(self.demand, self.rates, starts)
        if not plant.repeats:
            self._natural = np.minimum(self._natural, (plant.periods - np.arange(starts)).clip(1))
        self._longest = max(self._horizon + 1, int(self._natural.max()))
        require_few_cycles(len(self.demand), starts, self._longest)
        self.safety_stocks = np.array(
            [
                [
                    self.stocks_for(row, period, product.planned_fill_rate)
                    for period in range(starts)
                ]
                for row, product in enumerate(plant.products)
            ]
        )
        """By product, first period and length of the cycle, at the target fill rate."""

    def stocks_for(self, product: int, period: int, fill_rate: float) -> Floats:
        """Safety stocks by cycle length. Only a cycle's last period may backlog (equation 18)."""
        span = product, slice(period, period + self._longest)
        stocks = by_cycle_length(self.demand[span], self.variance[span], 0.0, fill_rate)
        if self._static_stock:
            stocks[1:] = stocks[self._natural[product, period]]
        stocks[1:] = np.maximum(stocks[1:], -self.demand[span])
        return stocks

    def horizon(self, period: int) -> int:
        """How many periods a re-plan covers, which is fewer near the end of the forecast."""
        left = self._plant.periods - period
        return self._horizon if self._plant.repeats else min(self._horizon, left)

    def problem(self, period: int, stock: Floats, running: Floats, first: Floats) -> Problem:
        """The re-plan at the start of a period.

        `running` holds the safety stocks of the running cycles by the period of the next setup,
        and `first` those of cycles that start now, by length.
        """
        horizon = self.horizon(period)
        ahead = slice(period, period + horizon)
        safety_stock = np.full((len(stock), horizon + 1, self._longest + 1), np.inf)
        safety_stock[:, 0, 1 : horizon + 2] = running
        safety_stock[:, 1:, 1:] = self.safety_stocks[:, ahead, 1:]
        safety_stock[:, 1, 1:] = first[:, 1:]
        demand = with_past(self.demand[:, period : period + horizon + self._longest])
        cycles = Cycles(safety_stock, np.zeros(safety_stock.shape))
        look_beyond(cycles, demand, self._natural[:, ahead].copy(), self.rates)
        return Problem(self.rates, stock, demand, with_past(self._capacity[ahead]), cycles)


def natural_cycles(demand: Floats, rates: Rates, starts: int) -> Ints:
    """Groff's rule (tau mu): a cycle grows while it saves more setup cost than holding."""
    lengths = np.ones((len(demand), starts), dtype=np.int64)
    for length in range(1, LONGEST_CYCLE):
        saving = rates.setup_cost[:, None] / (length * (length + 1))
        holding = rates.holding_cost[:, None] * demand[:, length : length + starts] / 2
        lengths += (lengths == length) & (saving >= holding)
    return lengths


@kernel
def bonus(demand: Floats, inside: int, setup_cost: float, holding_cost: float) -> float:
    """Equations 28 to 30: a cycle with only so many periods inside the horizon pays their share."""
    whole = charged = setup_cost
    for age in range(len(demand)):
        whole += holding_cost * age * demand[age]
        charged += holding_cost * min(age, inside) * demand[age]
    return inside / len(demand) * whole - charged


@kernel
def look_beyond(cycles: Cycles, demand: Floats, natural: Ints, rates: Rates) -> None:
    """Cycles may pass the horizon, for a bonus, if they are no longer than the natural one."""
    products, periods, lengths = cycles.safety_stock.shape
    for product in range(products):
        setup_cost, holding_cost = rates.setup_cost[product], rates.holding_cost[product]
        for start in range(1, periods):
            inside = periods - start
            for length in range(inside + 1, lengths):
                if length > natural[product, start - 1]:
                    cycles.safety_stock[product, start, length] = np.inf
                else:
                    cycles.extra_cost[product, start, length] = bonus(
                        demand[product, start : start + length], inside, setup_cost, holding_cost
                    )
