"""A lot-sizing plant as a Gymnasium environment, alone or many at once."""

from selsp.envs.base import ManyEnv, OneEnv
from selsp.envs.periods import Agent, Periods
from selsp.rolling.plan import Plan
from selsp.rolling.plant import Plant


class RollingEnv(OneEnv):
    """One step is one period of a plant with n products.

    An action is n + 1 whole numbers: each product's lot, counted in its `lot_steps`, and then the
    product to make last. Lots that exceed the capacity are cut in proportion. The observation is
    each net stock in periods of mean demand, n flags for the product last made, and the share of
    the forecast that has passed. The reward is minus the period's cost. An episode begins at the
    initial stock and is truncated after `periods`. `info` has the `lots` that were made.
    """

    def __init__(self, plant: Plant, *, periods: int | None = None) -> None:
        self._episodes = Periods(plant, 1, periods)
        self.lot_steps = self._episodes.task.steps.copy()
        super().__init__(self._episodes)

    def plan(self, agent: Agent) -> Plan:
        """A plan whose rule asks `agent(observation)` for each action."""
        return self._episodes.plan(agent)


class RollingVectorEnv(ManyEnv):
    """`num_envs` copies of `RollingEnv` that step in one compiled call.

    A copy whose episode has ended begins another at the next step, and ignores that action.
    """

    def __init__(self, plant: Plant, num_envs: int = 64, *, periods: int | None = None) -> None:
        self._episodes = Periods(plant, num_envs, periods)
        self.lot_steps = self._episodes.task.steps.copy()
        super().__init__(self._episodes)

    def plan(self, agent: Agent) -> Plan:
        """A plan whose rule asks `agent(observation)` for each action, one at a time."""
        return self._episodes.plan(agent)
