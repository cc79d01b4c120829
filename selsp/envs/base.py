"""Gymnasium's two interfaces, over any family's episodes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.utils.seeding import np_random
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from selsp.core.errors import InputError
from selsp.core.timeline import Floats
from selsp.stochastic.streams import Streams

LIMIT = 1_000.0
"""An observation is cut off at this size."""

Info = dict[str, Any]
Flags = NDArray[np.bool_]
Observation = NDArray[np.float32]


class Batch(Protocol):
    """Episodes of one plant that step together, a row each."""

    @property
    def observations(self) -> Observation: ...

    @property
    def ended(self) -> Flags: ...

    def spaces(self) -> tuple[Any, Any]:
        """Those of one episode's observation and action."""

    def info(self) -> Info:
        """New arrays, on what the last step or reset left."""

    def reset(self, row: int, seed: int) -> None: ...

    def step(self, actions: Any, skipped: Flags) -> Floats:
        """Check the actions, act in each row that is not skipped, and return the rewards."""


class OneEnv(gymnasium.Env[Observation, Any]):
    """A batch of one."""

    def __init__(self, batch: Batch) -> None:
        self._batch, self._is_running = batch, False
        self.observation_space, self.action_space = batch.spaces()

    def reset(
        self, *, seed: int | None = None, options: Info | None = None
    ) -> tuple[Observation, Info]:
        super().reset(seed=seed)
        self._batch.reset(0, _episode_seed(self.np_random))
        self._is_running = True
        return self._shown()

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, Info]:
        if not self._is_running:
            raise ResetNeeded("No episode is running; call reset first.")
        (reward,) = self._batch.step([action], np.zeros(1, np.bool_)).tolist()
        observation, info = self._shown()
        self._is_running = not self._batch.ended[0]
        return observation, reward, False, not self._is_running, info

    def _shown(self) -> tuple[Observation, Info]:
        info = {key: it[0] if it.ndim > 1 else it.item() for key, it in self._batch.info().items()}
        return self._batch.observations[0].copy(), info


class ManyEnv(VectorEnv[Observation, Any, Any]):
    """A copy whose episode has ended begins another at the next step, and ignores that action."""

    def __init__(self, batch: Batch) -> None:
        self._batch, self.num_envs = batch, len(batch.observations)
        self._generators: list[np.random.Generator] = []
        self.metadata = {"autoreset_mode": AutoresetMode.NEXT_STEP}
        self.single_observation_space, self.single_action_space = batch.spaces()
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)

    def reset(
        self, *, seed: int | Sequence[int] | None = None, options: Info | None = None
    ) -> tuple[Observation, Info]:
        """With one seed, copy i gets `seed + i`."""
        if seed is not None or not self._generators:
            self._generators = [np_random(own)[0] for own in self._seeds(seed)]
        self._restart((options or {}).get("reset_mask", np.ones(self.num_envs, np.bool_)))
        return self._shown()

    def step(self, actions: Any) -> tuple[Observation, Floats, Flags, Flags, Info]:
        if not self._generators:
            raise ResetNeeded("No episode is running; call reset first.")
        ended = self._batch.ended
        rewards = self._batch.step(actions, ended)
        self._restart(ended)
        observations, info = self._shown()
        return observations, rewards, np.zeros_like(ended), self._batch.ended, info

    def _seeds(self, seed: int | Sequence[int] | None) -> Sequence[int | None]:
        if seed is None or isinstance(seed, int | np.integer):
            return [None if seed is None else int(seed) + row for row in range(self.num_envs)]
        if len(seed) != self.num_envs:
            raise InputError(f"Give one seed, or one for each of the {self.num_envs} copies.")
        return seed

    def _restart(self, rows: Flags) -> None:
        for row in np.flatnonzero(rows).tolist():
            self._batch.reset(row, _episode_seed(self._generators[row]))

    def _shown(self) -> tuple[Observation, Info]:
        info = self._batch.info()
        info |= {f"_{key}": np.ones(self.num_envs, np.bool_) for key in info}
        return self._batch.observations.copy(), info


@dataclass(frozen=True, kw_only=True)
class OneStream(Streams):
    """One generator for every source. Seeding one for each product takes longer than an episode."""

    rng: np.random.Generator

    def generator(self, replication: int = 0, source: str | int = "") -> np.random.Generator:
        return self.rng

    def key(self, replication: int = 0, source: str | int = "") -> np.uint64:
        return np.uint64(self.rng.bit_generator.random_raw())


def _episode_seed(generator: np.random.Generator) -> int:
    return int(generator.integers(2**63))
