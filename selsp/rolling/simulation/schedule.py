"""What the simulation asks of a strategy, and what the strategy records of its work."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from selsp.core.errors import InputError
from selsp.core.timeline import Floats
from selsp.rolling.plan import Plan, Policy
from selsp.rolling.plant import Plant
from selsp.rolling.simulation.fitting import in_carrying_order, within_capacity
from selsp.rolling.simulation.period import (
    OVERLOADED,
    Interval,
    Machine,
    fault_in,
    overload,
    run_period,
)
from selsp.rolling.solvers.problem import Problem, Solution
from selsp.rolling.solvers.solver import solve


class Solve(NamedTuple):
    """How one re-plan ended."""

    solver: str
    status: str
    gap: float


@dataclass
class Log:
    """A schedule's work."""

    solves: list[Solve] = field(default_factory=list)
    aborted_cycles: int = 0
    """Cycles cut short by a setup before the one planned when they began."""
    infeasible_plans: int = 0
    """Static plans that would need overtime."""
    plans_below_target: int = 0
    """Static plans whose lots, as made, leave a cycle's expected fill rate below its target."""
    setups_compared: int = 0
    """Setups in two consecutive plans, over the periods that both cover."""
    setups_changed: int = 0
    """Those of them that are in one of the two plans only."""

    def record(self, solution: Solution) -> Solution:
        self.solves.append(Solve(solution.solver, solution.status, solution.gap))
        return solution


class Schedule:
    """Decides each period's lots. Periods count from 0 in each evaluation interval."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.machine, self.log = plant, Machine.of(plant), Log()

    def restart(self) -> None:
        """Forget the past: the plant is back at its initial stock."""

    def decide(self, period: int, stock: Floats, setup: int) -> Floats:
        """The lots to make now, in order: a row of product and quantity each."""
        raise NotImplementedError

    def observe(self, period: int, demand: Floats, filled: Floats) -> None:
        """Learn the period's demand, and how much of it was met from stock."""

    def run(self, stock: Floats, setup: int, demand: Floats) -> tuple[Interval, int]:
        """Meet an interval's demand. Also gives the product last made."""
        interval, stock = Interval.awaiting(demand), stock.copy()
        rounding, carry_over = interval.rounding, self.machine.carry_over
        for period in range(interval.periods):
            lots = self.decide(period, stock.copy(), setup)
            setup = run_period(lots, setup, period, carry_over, stock, rounding, interval)
            self.observe(period, interval.demand[:, period], interval.filled[:, period])
        return interval, setup


class FixedLots(Schedule):
    """Makes a plan's lots, in the order in which it lists them, whatever happens."""

    def __init__(self, plant: Plant, plan: Plan) -> None:
        super().__init__(plant)
        quantities, rows = plan.quantities(plant), {name: at for at, name in enumerate(plant.names)}
        orders: list[dict[int, float]] = [{} for _ in plant.capacity]
        for lot in plan.lots:
            row = rows[lot.product]
            if lot.quantity:
                orders[lot.period - 1][row] = quantities[row, lot.period - 1]
        self._lots = [np.array([*order.items()], dtype=float).reshape(-1, 2) for order in orders]
        self._allows_overtime = plant.is_plain

    def decide(self, period: int, stock: Floats, setup: int) -> Floats:
        now = self._lots[period], setup, period, self.machine
        if not self._allows_overtime and fault_in(*now)[0] == OVERLOADED:
            raise InputError(f"The plan's lots {overload(*now)}. Make them smaller, or move one.")
        return self._lots[period]


class SolvedSchedule(Schedule):
    """Takes its lots from a solver, which knows nothing of their order or of whole units."""

    def __init__(self, plant: Plant) -> None:
        super().__init__(plant)
        self._whole, self._allows_overtime = plant.whole_units, plant.is_plain
        self._setup_cost = plant.column("setup_cost")

    def lots(self, period: int, stock: Floats, setup: int) -> Floats:
        """What is planned of each product, in this period and in those that follow."""
        raise NotImplementedError

    def decide(self, period: int, stock: Floats, setup: int) -> Floats:
        planned = self.lots(period, stock, setup)
        now = np.where(self._whole, planned[:, 0].round(), planned[:, 0])
        order = np.flatnonzero(now)
        if self.machine.carry_over:
            order = in_carrying_order(order, setup, planned[:, 1:], self._setup_cost)
        lots = np.column_stack([order, now[order]])
        if self._allows_overtime:
            return lots
        return within_capacity(lots, setup, period, self.machine, self._whole)

    def _solve(self, problem: Problem, policy: Policy) -> Solution:
        return self.log.record(solve(problem, policy.solver, policy.beam_width, policy.node_limit))
