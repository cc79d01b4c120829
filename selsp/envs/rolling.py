"""A lot-sizing plant as a Gymnasium environment, alone or many at once."""

from selsp.envs.base import ManyEnv, OneEnv
from selsp.envs.periods import Agent, Periods
from selsp.rolling.plan import Plan
from selsp.rolling.plant import Plant


class RollingEnv(OneEnv):
    """A lot-sizing plant of n products as a Gymnasium environment, in which one step is one period.

    - **Action.** n + 1 whole numbers: each product's lot, and then the product to make last. The
      product that is set up goes first. Lots that exceed the capacity are cut in proportion, and
      ``info["lots"]`` gives what was made.
    - **Lots** are counted in ``lot_steps``. A step is one unit if demand is whole and a period can
      make at most 200, and otherwise a two-hundredth of what a period can make.
    - **Observation.** Each stock in periods of its mean demand, n flags for the product last made,
      and the share of the forecast that has passed.
    - **Reward.** Minus the period's cost. A product that has only a target is charged the backorder
      cost at which that target is best.
    - **Episode.** It begins at the initial stock. Its demand follows from the seed, and never
      scores a plan.

    ``gymnasium.make("selsp/Rolling-v0", plant=plant)`` gives one too.

    Args:
        plant: The plant.
        periods: The length of an episode. The default is that of the forecast.

    Raises:
        InputError: If the plant is of another family, or a value is out of range.

    Example:
        >>> env = envs.RollingEnv(selsp.generate("sclsp", products=[3])[0].plant)
        >>> _ = env.reset(seed=0)
        >>> env.step([0, 10, 0, 1])[4]["lots"].tolist()
        [0.0, 10.0, 0.0]
    """

    def __init__(self, plant: Plant, *, periods: int | None = None) -> None:
        self._episodes = Periods(plant, 1, periods)
        self.lot_steps = self._episodes.task.steps.copy()
        super().__init__(self._episodes)

    def plan(self, agent: Agent) -> Plan:
        """A plan whose rule asks `agent(observation)` for each action."""
        return self._episodes.plan(agent)


class RollingVectorEnv(ManyEnv):
    """Copies of ``RollingEnv`` that all step in one compiled call.

    A copy whose episode has ended begins another at the next step, and ignores that action.

    Args:
        plant: The plant.
        num_envs: The number of copies.
        periods: The length of an episode. The default is that of the forecast.

    Raises:
        InputError: If the plant is of another family, or a value is out of range.

    Example:
        >>> plant = selsp.generate("sclsp", products=[3])[0].plant
        >>> envs.RollingVectorEnv(plant, num_envs=16).reset(seed=0)[0].shape
        (16, 7)
    """

    def __init__(self, plant: Plant, num_envs: int = 64, *, periods: int | None = None) -> None:
        self._episodes = Periods(plant, num_envs, periods)
        self.lot_steps = self._episodes.task.steps.copy()
        super().__init__(self._episodes)

    def plan(self, agent: Agent) -> Plan:
        """A plan whose rule asks `agent(observation)` for each action, one at a time."""
        return self._episodes.plan(agent)
