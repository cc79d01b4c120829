"""The four strategies that plan afresh in every period and make only that period's lots."""

import numpy as np

from selsp.core.timeline import Floats, Ints
from selsp.rolling.plan import Policy
from selsp.rolling.plant import NO_SETUP, Plant
from selsp.rolling.simulation.control import FillRateControl
from selsp.rolling.simulation.look_ahead import Forecast
from selsp.rolling.simulation.schedule import SolvedSchedule
from selsp.rolling.solvers.problem import Solution


class RollingSchedule(SolvedSchedule):
    """Algorithm 1, of which the other three strategies leave parts out."""

    def __init__(self, plant: Plant, policy: Policy) -> None:
        super().__init__(plant)
        self._policy = policy
        self._forecast = Forecast(plant, policy.horizon, static_stock=policy.name == "static_ss")
        self._control = FillRateControl(plant, policy.control_margin)
        self._freezes_cycles = policy.name in ("order_based", "stabilized")
        self._has_lower_control = policy.name == "stabilized" and policy.lower_control
        self._has_upper_control = policy.name == "stabilized" and policy.upper_control
        self.restart()

    def restart(self) -> None:
        # Each product's running cycle: the safety stocks that it began with, by length, the
        # periods that it has run, and those that it was planned to run still.
        self._safety_stocks = self._forecast.safety_stocks[:, 0].copy()
        self._age = np.zeros(len(self._safety_stocks), dtype=np.int64)
        self._left = np.zeros_like(self._age)
        self._last_plan: Ints | None = None

    def lots(self, period: int, stock: Floats, setup: int) -> Floats:
        if period == 0:
            self._control.begin_interval()
        first = self._first_safety_stocks(period)
        problem = self._forecast.problem(period, stock, self._running(period, stock), first)
        if self.plant.carry_over and setup != NO_SETUP and problem.cycles:
            # The model has no carry-over, but a cycle that starts now can be refunded its setup.
            problem.cycles.extra_cost[setup, 1] -= problem.rates.setup_cost[setup]
        solution = self._solve(problem, self._policy)
        self._compare_plans(np.sign(solution.lots[:, 1:]).astype(np.int64))
        self._advance_cycles(solution, first)
        return solution.lots[:, 1:]

    def observe(self, period: int, demand: Floats, filled: Floats) -> None:
        self._control.observe(period, demand, filled)

    def _first_safety_stocks(self, period: int) -> Floats:
        """The safety stocks of cycles that start now, by length."""
        stocks = self._forecast.safety_stocks[:, period].copy()
        if self._has_upper_control:
            for product, fill_rate in self._control.reduced_fill_rates(period).items():
                stocks[product] = self._forecast.stocks_for(product, period, fill_rate)
        return stocks

    def _running(self, period: int, stock: Floats) -> Floats:
        """The net stock that a running cycle must leave to wait 0, 1, 2... more periods."""
        horizon = self._forecast.horizon(period)
        waits = np.arange(horizon + 1)
        lengths = np.minimum(self._age[:, None] + waits, self._safety_stocks.shape[1] - 1)
        needed = np.take_along_axis(self._safety_stocks, lengths, axis=1)
        demand = self._forecast.demand[:, period : period + horizon]
        # With no demand in the meantime, there is nothing to keep a safety stock for.
        needed[:, 1:] = np.maximum(needed[:, 1:], -demand) * (demand.cumsum(axis=1) > 0)
        frozen = np.minimum(self._left, horizon)[:, None] * self._freezes_cycles
        needed[waits < frozen] = np.inf
        needed[waits == frozen] = -np.inf
        if self._has_lower_control:
            needed[self._control.must_set_up(period, stock)] = np.where(waits, np.inf, -np.inf)
        return needed

    def _advance_cycles(self, solution: Solution, first: Floats) -> None:
        lengths = solution.lengths[:, 1]
        starts = lengths > 0
        self.log.aborted_cycles += int(np.count_nonzero(solution.lots[:, 1] * self._left))
        self._safety_stocks[starts] = first[starts]
        self._age = np.where(starts, 1, self._age + 1)
        self._left = np.maximum(np.where(starts, lengths, self._left) - 1, 0)

    def _compare_plans(self, setups: Ints) -> None:
        if self._last_plan is not None:
            before = self._last_plan[:, 1:]
            after = setups[:, : before.shape[1]]
            self.log.setups_compared += int(before.sum() + after.sum())
            self.log.setups_changed += int((before != after).sum())
        self._last_plan = setups
