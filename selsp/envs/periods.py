"""Many episodes of one lot-sizing plant, stepped together by the simulator's own period."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from gymnasium.spaces import Box, MultiDiscrete

from selsp.core.errors import InputError
from selsp.core.jit import kernel
from selsp.core.timeline import Floats, Ints
from selsp.envs.base import LIMIT, Flags, Info, Observation, OneStream
from selsp.rolling.plan import Plan
from selsp.rolling.plant import Plant
from selsp.rolling.rule import Rule, State
from selsp.rolling.simulation.demand import Demand
from selsp.rolling.simulation.fitting import within_capacity
from selsp.rolling.simulation.period import Interval, Machine, run_period
from selsp.stochastic.streams import Streams

_MOST_STEPS = 200
_MOST_DEMANDS = 50_000_000

Agent = Callable[[Observation], Any]


class Task(NamedTuple):
    """What an agent sees and may do. Training and scoring share it."""

    machine: Machine
    whole: Flags
    units: Floats
    """A period's mean demand."""
    steps: Floats
    choices: Ints
    """How many values each number of an action has."""

    @classmethod
    def of(cls, plant: Plant) -> Self:
        """The largest lot takes all the capacity."""
        machine, whole, mean = Machine.of(plant), plant.whole_units, plant.forecast.mean(axis=1)
        largest = (machine.capacity.max() or 1.0) / machine.unit_time
        steps = np.where(whole, np.ceil(largest / _MOST_STEPS), largest / _MOST_STEPS)
        choices = np.append(np.floor(largest / steps + 1e-9) + 1, len(steps)).astype(np.int64)
        return cls(machine, whole, np.where(mean > 0, mean, 1.0), steps, choices)

    def checked(self, actions: Any, count: int) -> Ints:
        """So many actions as one array."""
        given = np.asarray(actions)
        is_whole = given.shape == (count, len(self.choices)) and given.dtype.kind in "iu"
        if not (is_whole and given.min() >= 0 and (given < self.choices).all()):
            raise InputError(
                f"An action is {len(self.choices)} whole numbers, from 0 to "
                f"{(self.choices - 1).tolist()!r:.60}, and a step takes {count} of them, not "
                f"{given.tolist()!r:.60}."
            )
        return np.array(given, dtype=np.int64, order="C")


class _Plants(NamedTuple):
    """The state of each episode, a row each."""

    demands: Floats
    stocks: Floats
    roundings: Floats
    setups: Ints
    times: Ints
    lots: Floats
    observations: Observation


class Periods:
    """Each begins at the initial stock, and lasts so many periods."""

    def __init__(self, plant: Plant, count: int, periods: int | None) -> None:
        if not isinstance(plant, Plant):
            raise InputError("The environment takes a selsp.rolling.Plant.")
        products, periods = len(plant.products), plant.periods if periods is None else periods
        if not (count >= 1 and periods >= 1 and count * products * periods <= _MOST_DEMANDS):
            raise InputError(
                f"num_envs and periods are {count} and {periods}. Both must be positive, and with "
                f"the {products} products they may multiply to {_MOST_DEMANDS:,}"
            )
        if periods > plant.periods and not plant.repeats:
            raise InputError(
                f"The forecast ends after {plant.periods} periods, and does not repeat"
            )
        self.task, self.demand = Task.of(plant), Demand(plant, periods)
        self._start, self._name = (
            (plant.column("initial_stock"), plant.first_setup),
            plant.fingerprint(),
        )
        costs = "holding_cost", "planned_backorder_cost", "setup_cost"
        self._costs = np.array([plant.column(name) for name in costs])
        self._period = Interval.awaiting(np.zeros((products, 1)))
        (stocks, roundings, lots), whole = (
            np.zeros((3, count, products)),
            np.zeros((2, count), np.int64),
        )
        self.observations = np.zeros((count, 2 * products + 1), np.float32)
        demands = np.zeros((count, products, periods))
        self._plants = _Plants(
            demands, stocks, roundings, whole[0], whole[1], lots, self.observations
        )

    def plan(self, agent: Agent) -> Plan:
        """The plan under which an agent decides."""
        return Plan(rule=Rule(function=AgentRule(agent, self.task)))

    def demand_of(self, seed: int) -> Floats:
        """That of the episode with this seed. No plan is ever scored on it."""
        return self.demand.draw(OneStream(0, rng=Streams(seed, self._name, "episode").generator()))

    def reset(self, row: int, seed: int) -> None:
        plants = self._plants
        plants.demands[row] = demand = self.demand_of(seed)
        plants.stocks[row], plants.setups[row] = self._start
        plants.roundings[row] = self._period._replace(demand=demand).rounding
        plants.times[row] = plants.lots[row] = 0
        _observe(self.task, plants.stocks[row], self._start[1], 0, self.observations[row])

    def step(self, actions: Any, skipped: Flags) -> Floats:
        checked = self.task.checked(actions, len(skipped))
        return _step(checked, skipped, self._plants, self.task, self._costs, self._period)

    def spaces(self) -> tuple[Any, Any]:
        sizes = len(self.task.steps), len(self.task.steps) + 1
        low, high = (
            np.repeat(ends, sizes).astype(np.float32) for ends in ((-LIMIT, 0), (LIMIT, 1))
        )
        return Box(low, high), MultiDiscrete(self.task.choices)

    def info(self) -> Info:
        return {"lots": self._plants.lots.copy()}

    @property
    def ended(self) -> Flags:
        return np.asarray(self._plants.times >= self._plants.demands.shape[2])


@dataclass(frozen=True, eq=False)
class AgentRule:
    """An agent as the function of a rule. It sees each stock above its base stock."""

    agent: Agent
    task: Task

    def __call__(self, state: State, params: Floats) -> Floats:
        seen = np.empty(2 * len(state.stock) + 1, np.float32)
        _observe(self.task, state.stock - state.base_stock, state.setup, state.time, seen)
        (action,) = self.task.checked([self.agent(seen)], 1)
        return _lots(self.task, action, state.setup, state.time)


@kernel
def _observe(task: Task, stock: Floats, setup: int, time: int, seen: Observation) -> None:
    for product in range(len(stock)):
        seen[product] = min(max(stock[product] / task.units[product], -LIMIT), LIMIT)
        seen[len(stock) + product] = product == setup
    seen[-1] = time % len(task.machine.capacity) / len(task.machine.capacity)


@kernel
def _lots(task: Task, action: Ints, setup: int, time: int) -> Floats:
    """The product that is set up goes first, whatever the action says."""
    lots, count = np.empty((len(task.steps), 2)), 0
    for turn in range(3):
        for product in range(len(lots)):
            if action[product] and turn == (product != setup) * (1 + (product == action[-1])):
                lots[count, 0], lots[count, 1] = product, action[product] * task.steps[product]
                count += 1
    return within_capacity(lots[:count], setup, time, task.machine, task.whole)


@kernel
def _step(
    actions: Ints, skipped: Flags, plants: _Plants, task: Task, costs: Floats, period: Interval
) -> Floats:
    """`costs` holds the holding, backorder and setup costs, and `period` is room to work in."""
    rewards, machine = np.zeros(len(actions)), task.machine
    for row in range(len(actions)):
        if skipped[row]:
            continue
        stock, time, setup = plants.stocks[row], plants.times[row], plants.setups[row]
        for product in range(len(stock)):
            period.demand[product, 0] = plants.demands[row, product, time]
            period.lots[product, 0], period.setups[product, 0] = 0.0, False
        lots = _lots(task, actions[row], setup, time % len(machine.capacity))
        setup = run_period(lots, setup, 0, machine.carry_over, stock, plants.roundings[row], period)
        for product in range(len(stock)):
            plants.lots[row, product], left = period.lots[product, 0], stock[product]
            rewards[row] -= max(costs[0, product] * left, -costs[1, product] * left)
            rewards[row] -= costs[2, product] * period.setups[product, 0]
        plants.times[row], plants.setups[row] = time + 1, setup
        _observe(task, stock, setup, time + 1, plants.observations[row])
    return rewards
