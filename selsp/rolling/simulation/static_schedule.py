"""Static uncertainty: setups and lots are fixed for a whole horizon, whatever demand does.

The model is Tempelmeier's (2011) stochastic CLSP, with a fill rate for every cycle. What a
cycle needs depends on its first and last period alone, so it is a `Problem` like any re-plan.
"""

from itertools import pairwise

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats
from selsp.rolling.plan import Policy
from selsp.rolling.plant import Plant
from selsp.rolling.simulation.safety_stock import by_cycle_length, expected_backlog
from selsp.rolling.simulation.schedule import SolvedSchedule
from selsp.rolling.solvers.problem import (
    Cycles,
    Problem,
    Rates,
    Solution,
    require_few_cycles,
    with_past,
)
from selsp.rolling.solvers.solver import uses_overtime


class StaticSchedule(SolvedSchedule):
    """Plans once a horizon. A plan never reaches past the end of an evaluation interval."""

    def __init__(self, plant: Plant, policy: Policy) -> None:
        super().__init__(plant)
        self._policy = policy
        self._horizon = min(policy.horizon, plant.periods)
        require_few_cycles(len(plant.products), plant.periods, self._horizon)
        self._rates, self._capacity = Rates.of(plant), np.array(plant.capacity)
        self._demand, self._variance = plant.forecast, plant.demand_sd**2
        self._safety_stocks = {
            period: self._safety_stocks_from(period)
            for period in range(0, plant.periods, self._horizon)
        }

    def lots(self, period: int, stock: Floats, setup: int) -> Floats:
        if period % self._horizon == 0:
            self._lots = self._plan(self.problem(period, stock))
            self.log.plans_below_target += self.misses_a_fill_rate(period, stock, self._lots[:, 1:])
        return self._lots[:, 1 + period % self._horizon :]

    def problem(self, period: int, stock: Floats) -> Problem:
        """The stochastic CLSP from the start of a period."""
        ahead = slice(period, period + self._horizon)
        demand, safety_stock = with_past(self._demand[:, ahead]), self._safety_stocks[period]
        requirement = demand.cumsum(axis=1) - stock[:, None]
        variance = with_past(self._variance[:, ahead]).cumsum(axis=1)
        extra_stock = _stock_from_uncertainty(safety_stock, requirement, variance)
        cycles = Cycles(safety_stock, extra_stock * self._rates.holding_cost[:, None, None])
        return Problem(self._rates, stock, demand, with_past(self._capacity[ahead]), cycles)

    def misses_a_fill_rate(self, period: int, stock: Floats, lots: Floats) -> bool:
        """Whether, with these lots from this period on, some cycle expects too many backorders."""
        ahead = slice(period, period + lots.shape[1])
        due = with_past(self._demand[:, ahead]).cumsum(axis=1)
        variance = with_past(self._variance[:, ahead]).cumsum(axis=1)
        supply = stock[:, None] + lots.cumsum(axis=1)
        for row, product in enumerate(self.plant.products):
            for start, end in pairwise(np.union1d([0, lots.shape[1]], np.flatnonzero(lots[row]))):
                before, after = (
                    expected_backlog(variance[row, time], supply[row, start] - due[row, time])
                    for time in (start, end)
                )
                allowed = (1 - product.planned_fill_rate) * (due[row, end] - due[row, start])
                if after - before > allowed + 1e-6 * due[row, -1]:
                    return True
        return False

    def _safety_stocks_from(self, period: int) -> Floats:
        """By product, first period and length. They grow with the time since the plan was made."""
        ahead = slice(period, period + self._horizon)
        demand, variance = with_past(self._demand[:, ahead]), with_past(self._variance[:, ahead])
        products, periods = demand.shape
        stocks = np.full((products, periods, periods + 1), np.inf)
        for row, start in np.ndindex(products, periods):
            product, earlier = self.plant.products[row], variance[row, :start].sum()
            stocks[row, start, 1 : periods - start + 1] = by_cycle_length(
                demand[row, start:], variance[row, start:], earlier, product.planned_fill_rate
            )[1:]
            if self.plant.repeats:  # The plan hands over the stock that the first one was given.
                last = row, start, periods - start
                stocks[last] = max(stocks[last], product.initial_stock)
        stocks[:, 0, 1] = -np.inf
        return stocks

    def _plan(self, problem: Problem) -> Floats:
        solution = self._solve(problem, self._policy)
        if not uses_overtime(problem, solution):
            return solution.lots
        self.log.infeasible_plans += 1
        return cut_to_capacity(problem, solution)


def cut_to_capacity(problem: Problem, solution: Solution) -> Floats:
    """Cut an overloaded period's lots in proportion, and add the rest to the next lots."""
    lots, owed = solution.lots.copy(), np.zeros(len(problem.stock))
    for period in range(1, problem.horizon + 1):
        is_set_up = lots[:, period] > 0
        wanted = (lots[:, period] + owed) * is_set_up
        room = max(problem.capacity[period] - problem.rates.setup_time @ is_set_up, 0.0)
        load = problem.rates.unit_time @ wanted
        lots[:, period] = wanted * room / load if load > room else wanted
        owed += solution.lots[:, period] - lots[:, period]
    return lots


@kernel
def _stock_from_uncertainty(safety_stock: Floats, requirement: Floats, variance: Floats) -> Floats:
    """By how much each cycle's expected stock on hand exceeds its stock under mean demand."""
    extra = np.zeros(safety_stock.shape)
    for product, start, length in np.ndindex(safety_stock.shape):
        if safety_stock[product, start, length] < np.inf:
            end = start + length
            made = max(safety_stock[product, start, length] + requirement[product, end - 1], 0.0)
            for period in range(start, end):
                distance = abs(made - requirement[product, period])
                extra[product, start, length] += expected_backlog(
                    variance[product, period], distance
                )
    return extra
