"""A line as a Gymnasium environment, alone or many at once."""

from numpy.typing import ArrayLike

from selsp.envs.base import ManyEnv, OneEnv
from selsp.envs.episodes import Episodes
from selsp.envs.task import Agent, Mask
from selsp.line.plan import Plan
from selsp.line.plant import Plant


class LineEnv(OneEnv):
    """A line of n products as a Gymnasium environment, in which one step is one decision.

    - **Action.** i < n refills product i to its base stock, and n waits. A product with nothing to
      refill is false in ``info["action_mask"]``, and choosing it is a wait.
    - **Observation.** Each product's gap to its base stock, in typical cycles of its demand, and
      then n flags for the product last made.
    - **Reward.** Minus the step's cost. Steps differ in length, which ``info["duration"]`` gives. A
      product that has only a target is charged the shortage cost at which that target is best.
    - **Episode.** It begins at the base stocks. Its demand follows from the seed, and never scores
      a plan.

    ``gymnasium.make("selsp/Line-v0", plant=plant)`` gives one too, once ``selsp.envs`` is imported.

    Args:
        plant: The line.
        base_stock: The level that each product is refilled to. The default is 1.5 typical cycles of
            its demand, with a safety stock.
        wait: The length of a wait, in time units. The default is a fiftieth of a typical cycle.
        cycles: The length of an episode, in typical cycles.

    Raises:
        InputError: If the plant is no line, or a value is out of range.

    Example:
        >>> env = envs.LineEnv(selsp.generate("skewed", count=1, products=[4, 4])[0].plant)
        >>> observation, info = env.reset(seed=0)
        >>> observation.shape, info["action_mask"].tolist()
        ((8,), [False, False, False, False, True])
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
    """Copies of ``LineEnv`` that all step in one compiled call.

    A copy whose episode has ended begins another at the next step, and ignores that action.

    Args:
        plant: The line.
        num_envs: The number of copies.
        base_stock: The level that each product is refilled to, with the default of ``LineEnv``.
        wait: The length of a wait, in time units, with the default of ``LineEnv``.
        cycles: The length of an episode, in typical cycles.

    Raises:
        InputError: If the plant is no line, or a value is out of range.

    Example:
        >>> plant = selsp.generate("skewed", count=1, products=[4, 4])[0].plant
        >>> envs.LineVectorEnv(plant, num_envs=16).reset(seed=0)[0].shape
        (16, 8)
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
