"""What the simulation asks of a strategy, and what the strategy records of its work."""

from dataclasses import dataclass, field
from typing import NamedTuple

from selsp.core.timeline import Floats
from selsp.rolling.plan import Policy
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

    def __init__(self) -> None:
        self.log = Log()

    def restart(self) -> None:
        """Forget the past: the plant is back at its initial stock."""

    def lots(self, period: int, stock: Floats) -> Floats:
        """What to make of each product now, given its net stock."""
        raise NotImplementedError

    def observe(self, period: int, demand: Floats, filled: Floats) -> None:
        """Learn the period's demand, and how much of it was met from stock."""

    def _solve(self, problem: Problem, policy: Policy) -> Solution:
        return self.log.record(solve(problem, policy.solver, policy.beam_width, policy.node_limit))


class FixedLots(Schedule):
    """Makes a plan's lots whatever happens."""

    def __init__(self, quantities: Floats) -> None:
        super().__init__()
        self._quantities = quantities

    def lots(self, period: int, stock: Floats) -> Floats:
        return self._quantities[:, period]
