"""What an agent on a line sees and may do. Training and scoring share it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from selsp.core.errors import InputError
from selsp.core.jit import hot
from selsp.core.timeline import Floats
from selsp.envs.base import LIMIT, Observation
from selsp.line.rule import WAIT, State
from selsp.line.simulation.line import Line

_LEAST_GAP = 1e-3
_WAITS_A_CYCLE = 50

Mask = NDArray[np.bool_]
Agent = Callable[[Observation, Mask], Any]


class Task(NamedTuple):
    """The levels that runs refill to, the units of the observation, and the length of a wait."""

    base_stock: Floats
    unit: Floats
    """A typical cycle's demand."""
    wait: float

    @classmethod
    def of(cls, line: Line, base_stock: ArrayLike | None, wait: float | None) -> Self:
        """By default a base stock covers one and a half typical cycles, with safety stock."""
        cycle = line.typical_cycle
        if base_stock is None:
            safety = ndtri(line.service_level).clip(min=0) * np.sqrt(1.5 * cycle * line.variance)
            base_stock = line.round_up(1.5 * cycle * line.demand + safety)
        levels = np.array(base_stock, dtype=float)
        if levels.shape != (len(line),) or not np.isfinite(levels).all():
            raise InputError(f"base_stock needs one finite number a product, {len(line)} in all")
        wait = cycle / _WAITS_A_CYCLE if wait is None else wait
        if not 0 < wait < np.inf:
            raise InputError(f"wait is {wait}, and must be positive")
        return cls(levels, np.where(line.demand > 0, cycle * line.demand, 1.0), float(wait))


def shortage_prices(line: Line) -> Floats:
    """A product with only a target pays the cost at which a newsvendor would choose that target."""
    odds = line.service_level / (1 - line.service_level)
    implied = line.holding_cost * odds * (line.typical_cycle if line.lost else 1.0)
    return np.where(line.shortage_cost > 0, line.shortage_cost, implied)


@hot
def observe(
    base_stock: Floats, unit: Floats, stock: Floats, setup: int, seen: Observation, mask: Mask
) -> None:
    """Write each product's gap to its base stock, then a 1 for the setup; and what may be done."""
    products = len(stock)
    for product in range(products):
        gap = (base_stock[product] - stock[product]) / unit[product]
        seen[product], seen[products + product] = min(max(gap, -LIMIT), LIMIT), product == setup
        mask[product] = gap > _LEAST_GAP
    mask[products] = True


@dataclass(frozen=True, eq=False)
class AgentRule:
    """An agent as the function of a rule."""

    agent: Agent
    task: Task

    def __call__(self, state: State, params: Floats) -> tuple[int, float]:
        products = len(state.stock)
        seen, mask = np.empty(2 * products, np.float32), np.empty(products + 1, np.bool_)
        observe(state.base_stock, self.task.unit, state.stock, state.setup, seen, mask)
        allowed, action = mask.copy(), self.agent(seen, mask)
        if action not in range(products + 1):
            raise ValueError(f"the agent chose {action!r:.60}, and actions are 0 to {products}")
        if action == products or not allowed[action := int(action)]:
            return WAIT, self.task.wait
        return action, state.base_stock[action] - state.stock[action]
