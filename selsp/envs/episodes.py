"""Many episodes of one line, stepped together by the simulator's own machine and ledger."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from gymnasium.spaces import Box, Discrete
from numpy.typing import ArrayLike, NDArray

from selsp.core.errors import InputError
from selsp.core.jit import hot
from selsp.core.timeline import Floats, Ints
from selsp.envs.base import LIMIT, Info, Observation, OneStream
from selsp.envs.task import Agent, AgentRule, Mask, Task, observe, shortage_prices
from selsp.line.plan import Plan
from selsp.line.plant import Plant
from selsp.line.rule import Rule
from selsp.line.simulation.controls.rule import look
from selsp.line.simulation.demand import Stretch, sample, window_for
from selsp.line.simulation.ledger import book_arrival, book_demand
from selsp.line.simulation.line import line_of
from selsp.line.simulation.machine import make_lot
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.records import ACCOUNT, MACHINE, STOCK, VISIT, Records
from selsp.stochastic.streams import Streams

_NOISE_ROWS = 256


class _Lines(NamedTuple):
    """The state of each episode, a row each."""

    machines: Records
    stocks: Records
    accounts: Records
    noise: Floats
    stock: Floats
    stale_at: Floats
    booked: Floats
    """The holding and shortage cost so far."""
    observations: Observation
    masks: Mask


class Episodes:
    """Each begins at the base stocks, and lasts so many typical cycles."""

    def __init__(
        self,
        plant: Plant,
        count: int,
        base_stock: ArrayLike | None,
        wait: float | None,
        cycles: float,
    ) -> None:
        if not isinstance(plant, Plant):
            raise InputError("The environment takes a selsp.line.Plant.")
        if not (count >= 1 and 0 < cycles < np.inf):
            raise InputError(f"num_envs and cycles must be positive, not {count} and {cycles}")
        line, products = line_of(plant), len(plant.products)
        self._line = line
        self.task, self._fingerprint = Task.of(line, base_stock, wait), plant.fingerprint()
        self._programme = self._under(lambda observation, mask: products)
        start, end, _ = window = window_for(self._programme, cycles)
        self.window = window._replace(start=0.0, end=end - start)
        self._costs = np.array([line.holding_cost, shortage_prices(line)])
        self._tapes, self._visit = np.empty((2, count, 0)), np.zeros(1, VISIT)
        self._timings: dict[int, np.random.Generator] = {}
        self._durations = np.zeros(count)
        self.lines = _Lines(
            np.zeros(count, MACHINE),
            np.zeros((count, products), STOCK),
            np.zeros((count, products), ACCOUNT),
            np.zeros((count, _NOISE_ROWS if line.time_variation else 0, 2)),
            np.zeros((count, products)),
            np.zeros((count, products)),
            np.zeros(count),
            np.zeros((count, 2 * products), np.float32),
            np.zeros((count, products + 1), np.bool_),
        )

    def plan(self, agent: Agent) -> Plan:
        """The plan under which an agent decides."""
        return self._under(agent).plan()

    def stretch(self, seed: int) -> Stretch:
        """The demand of the episode with this seed. No plan is ever scored on it."""
        streams = Streams(seed, self._fingerprint, "episode")
        drawn = sample(self._line.plant, self.window, OneStream(0, rng=streams.generator()))
        return replace(drawn, streams=streams)

    def reset(self, row: int, seed: int) -> None:
        """Begin a new episode in one row."""
        stretch, lines, programme = self.stretch(seed), self.lines, self._programme
        tapes, knots = stretch.machine_tapes, len(stretch.tapes.times)
        if knots > self._tapes.shape[-1]:
            room = int(1.05 * knots) - self._tapes.shape[-1]
            self._tapes = np.pad(self._tapes, ((0, 0), (0, 0), (0, room)))
        self._tapes[:, row, :knots] = tapes.times, tapes.totals
        lines.machines[row] = programme.machine_record()[0]
        lines.stocks[row] = programme.stock_records(tapes)
        lines.accounts[row] = programme.account_records(tapes)
        lines.booked[row] = lines.stale_at[row] = self._durations[row] = 0
        if lines.noise.size:
            self._timings[row] = stretch.streams.generator(0, "times")
            self._draw_noise(row)
        _show(self._tapes[0], self._tapes[1], lines, self.task, row)

    def step(self, actions: Any, skipped: NDArray[np.bool_]) -> Floats:
        """Act in each row that is not skipped, and return the rewards."""
        lines, line, actions = self.lines, self._line, self._checked(actions)
        rewards, durations = np.zeros((2, len(actions)))
        fixed = (self.task, self._costs, line.setups, self._visit, float(self.window.end))
        _step(actions, skipped, self._tapes[0], self._tapes[1], lines, *fixed, rewards, durations)
        if lines.noise.size:
            for row in np.flatnonzero(lines.machines["visits"] == _NOISE_ROWS).tolist():
                self._draw_noise(row)
        self._durations = durations
        return np.asarray(rewards)

    def spaces(self) -> tuple[Any, Any]:
        products = len(self._line)
        low, high = (np.repeat(it, products).astype(np.float32) for it in ((-LIMIT, 0), (LIMIT, 1)))
        return Box(low, high), Discrete(products + 1)

    def info(self) -> Info:
        return {"action_mask": self.lines.masks.copy(), "duration": self._durations.copy()}

    @property
    def observations(self) -> Observation:
        return self.lines.observations

    @property
    def ended(self) -> NDArray[np.bool_]:
        """Whether each episode has reached its end."""
        return np.asarray(self.lines.machines["now"] >= self.window.end)

    def _checked(self, actions: Any) -> Ints:
        given, (count, choices) = np.asarray(actions), self.lines.masks.shape
        is_whole = given.shape == (count,) and given.dtype.kind in "iu"
        if not (is_whole and given.min() >= 0 and given.max() < choices):
            wanted = f"{count} whole number{'s' * (count > 1)} from 0 to {choices - 1}"
            raise InputError(f"A step takes {wanted}, not {given.tolist()!r:.60}.")
        return np.array(given, dtype=np.int64)

    def _under(self, agent: Agent) -> Programme:
        rule = Rule(function=AgentRule(agent, self.task))
        return Programme.for_rule(self._line, rule, self.task.base_stock)

    def _draw_noise(self, row: int) -> None:
        self._timings[row].standard_normal(out=self.lines.noise[row])
        self.lines.machines["visits"][row] = 0


@hot
def _step(
    actions: Ints,
    skipped: NDArray[np.bool_],
    times: Floats,
    totals: Floats,
    lines: _Lines,
    task: Task,
    costs: Floats,
    setups: Floats,
    visits: Records,
    end: float,
    rewards: Floats,
    durations: Floats,
) -> None:
    """`costs` holds the holding costs and the shortage costs."""
    for row in range(len(actions)):
        if skipped[row]:
            continue
        machine, action, visit = lines.machines[row], actions[row], visits[0]
        tape, accounts, began = (times[row], totals[row]), lines.accounts[row], machine.now
        if action < len(task.unit) and lines.masks[row, action]:
            lot, stocks = task.base_stock[action] - lines.stock[row, action], lines.stocks[row]
            make_lot(
                tape[0], tape[1], machine, stocks, setups, lines.noise[row], visit, action, lot
            )
            lines.stale_at[row, action], rewards[row] = 0.0, -visit.setup_cost
            if visit.arrival < end:
                book_arrival(tape[0], tape[1], accounts[action], visit, 0.0)
        else:
            machine.now += task.wait
        until = min(machine.now, end)
        for product in range(len(accounts)):
            if lines.stale_at[row, product] <= until:
                book_demand(tape[0], tape[1], accounts[product], until)
        booked = _cost_until(accounts, costs, until)
        rewards[row] -= booked - lines.booked[row]
        lines.booked[row], durations[row] = booked, until - began
        _show(times, totals, lines, task, row)


@hot
def _cost_until(accounts: Records, costs: Floats, until: float) -> float:
    """An account that is not booked so far has had no demand since."""
    total = 0.0
    for product in range(len(accounts)):
        account = accounts[product]
        since = (account.supplied - account.demand) * (until - account.time)
        short = account.units_short if account.lost else account.backlog_time - min(since, 0.0)
        total += costs[0, product] * (account.stock_time + max(since, 0.0))
        total += costs[1, product] * short
    return total


@hot
def _show(times: Floats, totals: Floats, lines: _Lines, task: Task, row: int) -> None:
    machine, stock = lines.machines[row], lines.stock[row]
    look(times[row], totals[row], lines.stocks[row], machine.now, stock, lines.stale_at[row])
    seen, mask = lines.observations[row], lines.masks[row]
    observe(task.base_stock, task.unit, stock, machine.product, seen, mask)
