"""A line as a Gymnasium environment, alone or many at once."""

from numpy.typing import ArrayLike

from selsp.envs.base import ManyEnv, OneEnv
from selsp.envs.episodes import Episodes
from selsp.envs.task import Agent, Mask
from selsp.line.plan import Plan
from selsp.line.plant import Plant


class LineEnv(OneEnv):
    """One step is one decision on a line of n products.

    Action i < n sets up for product i and refills it to its base stock, and action n waits for
    `wait` time units. A product with nothing to refill is masked, and choosing it is a wait.
    The observation is each product's gap to its base stock, in typical cycles of its demand, and
    then n flags for the product last made. The reward is minus the step's cost. An episode is
    truncated after `cycles` typical cycles. `info` has the `action_mask` and the step's `duration`.
    """

    def __init__(
        self,
        plant: Plant,
        *,
        base_stock: ArrayLike | None = None,
        wait: float | None = None,
        cycles: float = 500,
    ) -> None:
        self._episodes = Episodes(plant, 1, base_stock, wait, cycles)
        super().__init__(self._episodes)

    def action_masks(self) -> Mask:
        """Whether each action does what it says now."""
        return self._episodes.lines.masks.ravel().copy()

    def plan(self, agent: Agent) -> Plan:
        """A plan whose rule asks `agent(observation, mask)` for each action."""
        return self._episodes.plan(agent)


class LineVectorEnv(ManyEnv):
    """`num_envs` copies of `LineEnv` that step in one compiled call.

    A copy whose episode has ended begins another at the next step, and ignores that action.
    """

    def __init__(
        self,
        plant: Plant,
        num_envs: int = 64,
        *,
        base_stock: ArrayLike | None = None,
        wait: float | None = None,
        cycles: float = 500,
    ) -> None:
        self._episodes = Episodes(plant, num_envs, base_stock, wait, cycles)
        super().__init__(self._episodes)

    def action_masks(self) -> Mask:
        """Whether each action does what it says now, a row a copy."""
        return self._episodes.lines.masks.copy()

    def plan(self, agent: Agent) -> Plan:
        """A plan whose rule asks `agent(observation, mask)` for each action, one at a time."""
        return self._episodes.plan(agent)
