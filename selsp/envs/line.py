"""A line as a Gymnasium environment, alone or many at once."""

from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.spaces import Box, Discrete
from gymnasium.utils.seeding import np_random
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from selsp.core.errors import InputError
from selsp.core.timeline import Floats, Ints
from selsp.envs.episodes import Episodes
from selsp.envs.task import LIMIT, Agent, Mask, Observation
from selsp.line.plan import Plan
from selsp.line.plant import Plant

Info = dict[str, Any]
Flags = NDArray[np.bool_]


class LineEnv(gymnasium.Env[Observation, Any]):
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
        self._episodes, self._is_running = Episodes(plant, 1, base_stock, wait, cycles), False
        self.observation_space, self.action_space = _spaces(plant)

    def reset(
        self, *, seed: int | None = None, options: Info | None = None
    ) -> tuple[Observation, Info]:
        super().reset(seed=seed)
        self._episodes.reset(0, _episode_seed(self.np_random))
        self._is_running = True
        return self._shown(0.0)

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, Info]:
        if not self._is_running:
            raise ResetNeeded("No episode is running; call reset first.")
        actions = _checked([action], self._episodes)
        rewards, durations = self._episodes.step(actions, np.zeros(1, np.bool_))
        observation, info = self._shown(float(durations[0]))
        self._is_running = not self._episodes.ended[0]
        return observation, float(rewards[0]), False, not self._is_running, info

    def action_masks(self) -> Mask:
        """Whether each action does what it says now."""
        return np.array(self._episodes.lines.masks[0])

    def plan(self, agent: Agent) -> Plan:
        """A plan whose rule asks `agent(observation, mask)` for each action."""
        return self._episodes.plan(agent)

    def _shown(self, duration: float) -> tuple[Observation, Info]:
        info = {"action_mask": self.action_masks(), "duration": duration}
        return self._episodes.lines.observations[0].copy(), info


class LineVectorEnv(VectorEnv[Observation, Any, Any]):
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
        self._generators: list[np.random.Generator] = []
        self.num_envs, self.metadata = num_envs, {"autoreset_mode": AutoresetMode.NEXT_STEP}
        self.single_observation_space, self.single_action_space = _spaces(plant)
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)

    def reset(
        self, *, seed: int | Sequence[int] | None = None, options: Info | None = None
    ) -> tuple[Observation, Info]:
        """With one seed, copy i gets `seed + i`."""
        if seed is not None or not self._generators:
            self._generators = [np_random(own)[0] for own in self._seeds(seed)]
        self._restart((options or {}).get("reset_mask", np.ones(self.num_envs, np.bool_)))
        return self._shown(np.zeros(self.num_envs))

    def step(self, actions: Any) -> tuple[Observation, Floats, Flags, Flags, Info]:
        if not self._generators:
            raise ResetNeeded("No episode is running; call reset first.")
        ended = self._episodes.ended
        rewards, durations = self._episodes.step(_checked(actions, self._episodes), ended)
        self._restart(ended)
        observations, info = self._shown(durations)
        return observations, rewards, np.zeros_like(ended), self._episodes.ended, info

    def action_masks(self) -> Mask:
        """Whether each action does what it says now, a row a copy."""
        return self._episodes.lines.masks.copy()

    def plan(self, agent: Agent) -> Plan:
        """A plan whose rule asks `agent(observation, mask)` for each action, one at a time."""
        return self._episodes.plan(agent)

    def _seeds(self, seed: int | Sequence[int] | None) -> Sequence[int | None]:
        if seed is None or isinstance(seed, int | np.integer):
            return [None if seed is None else int(seed) + row for row in range(self.num_envs)]
        if len(seed) != self.num_envs:
            raise InputError(f"Give one seed, or one for each of the {self.num_envs} copies.")
        return seed

    def _restart(self, rows: Flags) -> None:
        for row in np.flatnonzero(rows).tolist():
            self._episodes.reset(row, _episode_seed(self._generators[row]))

    def _shown(self, durations: Floats) -> tuple[Observation, Info]:
        info: Info = {"action_mask": self.action_masks(), "duration": durations}
        info |= {f"_{key}": np.ones(self.num_envs, np.bool_) for key in info}
        return self._episodes.lines.observations.copy(), info


def _spaces(plant: Plant) -> tuple[Any, Any]:
    products = len(plant.products)
    low, high = (np.repeat(ends, products).astype(np.float32) for ends in ((-LIMIT, 0), (LIMIT, 1)))
    return Box(low, high), Discrete(products + 1)


def _episode_seed(generator: np.random.Generator) -> int:
    return int(generator.integers(2**63))


def _checked(actions: Any, episodes: Episodes) -> Ints:
    given, (count, choices) = np.asarray(actions), episodes.lines.masks.shape
    is_whole = given.shape == (count,) and given.dtype.kind in "iu"
    if not (is_whole and given.min() >= 0 and given.max() < choices):
        wanted = f"{count} whole number{'s' * (count > 1)} from 0 to {choices - 1}"
        raise InputError(f"A step takes {wanted}, not {given.tolist()!r:.60}.")
    return np.array(given, dtype=np.int64)
