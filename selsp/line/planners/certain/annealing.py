"""Wagner and Smits's (2004) simulated annealing over powers of two and the basic period."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Annotated, NamedTuple, TypeVar

import numpy as np
from pydantic import Field, PositiveInt

from selsp.core.model import Positive
from selsp.core.timeline import Floats, Ints
from selsp.line.cycles.items import Rates
from selsp.line.cycles.periods import (
    MAX_MULTIPLIER,
    best_period,
    economic_cycles,
    every_period,
    nearest_powers_of_two,
    shortest_period,
)
from selsp.line.plan import Plan
from selsp.line.planners.certain.basic_period import Fitted, fit_periods, plan_of_periods
from selsp.line.planners.certain.frame import certain_items
from selsp.line.planners.certain.schedules import bucket_schedule
from selsp.line.plant import Plant
from selsp.stochastic.streams import Streams

State = TypeVar("State", bound=Hashable)
Multipliers = tuple[int, ...]
PERIOD_STEPS = (0.99, 1.01, 0.5, 1.5)
_DRAWS = 100


class Cooling(NamedTuple):
    """The paper's Table 2, and how many plateaus to run."""

    temperature: float = 5.0
    factor: float = 0.8
    plateau: int = 50
    plateaus: int = 6


def anneal(
    start: State,
    neighbour: Callable[[State, np.random.Generator], State],
    cost: Callable[[State], float],
    draws: np.random.Generator,
    cooling: Cooling,
) -> State:
    """The cheapest state met. `cost` is called once a state, and is infinite if infeasible."""
    cost_of = cache(cost)
    best = current = start
    least = present = cost_of(start)
    for level in range(cooling.plateaus):
        temperature = cooling.temperature * cooling.factor**level
        for allowance in (temperature * draws.standard_exponential(cooling.plateau)).tolist():
            candidate = neighbour(current, draws)
            if (found := cost_of(candidate)) <= present + allowance:
                current, present = candidate, found
                if found < least:
                    best, least = candidate, found
    return best


@dataclass(frozen=True)
class Neighbourhood:
    """The paper's moves within its bounds. A state that has no move is its own neighbour."""

    rates: Rates
    _changes: dict[tuple[Multipliers, float], list[tuple[int, int]]] = field(default_factory=dict)
    """Of the states met so far. Most moves are refused, so the same state is asked again."""

    def step(
        self, state: tuple[Multipliers, float], draws: np.random.Generator
    ) -> tuple[Multipliers, float]:
        """Algorithm 2: change the period or one multiplier, with equal chance."""
        for _ in range(_DRAWS):
            multipliers, period = state
            if draws.random() < 0.5:
                period *= PERIOD_STEPS[draws.integers(len(PERIOD_STEPS))]
            else:
                multipliers = self.change_multiplier(multipliers, period, draws)
            # A start may lie above the upper bound; it can still come down.
            highest = max(self.longest_period, state[1])
            if shortest_period(self.rates, np.array(multipliers)) <= period <= highest:
                return multipliers, period
        return state

    def change_multiplier(
        self, multipliers: Multipliers, period: float, draws: np.random.Generator
    ) -> Multipliers:
        """Equation 11: double or halve one, between 1 and the bound of Khouja et al."""
        if (state := (multipliers, period)) not in self._changes:
            self._changes[state] = self._changes_of(*state)
        if not (changes := self._changes[state]):
            return multipliers
        item, changed = changes[int(draws.random() * len(changes))]
        return (*multipliers[:item], changed, *multipliers[item + 1 :])

    def _changes_of(self, multipliers: Multipliers, period: float) -> list[tuple[int, int]]:
        """Each item that may change, with its new multiplier."""
        # Doubling from below the bound rounds the bound up to a power of two.
        bounds = np.minimum(self._longest_cycles / period, MAX_MULTIPLIER).tolist()
        halved = [(item, k // 2) for item, k in enumerate(multipliers) if k > 1]
        return halved + [(item, 2 * k) for item, k in enumerate(multipliers) if k < bounds[item]]

    @cached_property
    def longest_period(self) -> float:
        """The common cycle."""
        return best_period(self.rates, every_period(self.rates))

    @cached_property
    def _longest_cycles(self) -> Floats:
        return 5 * float(self.rates.load.sum()) * economic_cycles(self.rates)


def initial_solution(rates: Rates, first_fit: bool = False) -> Fitted:
    """Algorithm 1: multipliers from the independent cycles, and a period stretched to fit.

    While that period breaks its upper bound, the longest run that can be is halved.
    """
    cycles, longest = economic_cycles(rates), best_period(rates, every_period(rates))
    multipliers = nearest_powers_of_two(cycles / cycles[cycles > 0].min(initial=longest))
    while (fitted := _within(longest, rates, multipliers, first_fit)).cost == np.inf:
        multipliers[np.argmax((multipliers > 1) * multipliers * rates.load)] //= 2
    return fitted


def _within(longest: float, rates: Rates, multipliers: Ints, first_fit: bool) -> Fitted:
    """The multipliers at their best feasible period, at infinite cost if it exceeds `longest`."""
    fitted = fit_periods(rates, multipliers, first_fit=first_fit)
    allowed = fitted.periods.period <= longest * (1 + 1e-9) or multipliers.max() == 1
    return fitted if allowed else fitted._replace(cost=np.inf)


def annealing(
    plant: Plant,
    streams: Streams,
    *,
    temperature: Positive = 5.0,
    cooling: Annotated[float, Field(gt=0, lt=1)] = 0.8,
    plateau: PositiveInt = 500,
    plateaus: PositiveInt = 40,
    first_fit: bool = False,
    search: Annotated[int, Field(ge=0)] = 0,
) -> Plan:
    """The deterministic form: the state is the multipliers, each with its best feasible period.

    `first_fit` adds a second scheduler to the paper's. Each `search` number draws other moves.
    """
    items = certain_items(plant)
    moves = Neighbourhood(items.rates)

    @cache
    def cost_and_period(multipliers: Multipliers) -> tuple[float, float]:
        fitted = _within(moves.longest_period, items.rates, np.array(multipliers), first_fit)
        return fitted.cost, fitted.periods.period

    best: Multipliers = anneal(
        tuple(initial_solution(items.rates, first_fit).periods.multipliers.tolist()),
        lambda state, draws: moves.change_multiplier(state, cost_and_period(state)[1], draws),
        lambda state: cost_and_period(state)[0],
        streams.child("annealing").generator(search),
        Cooling(temperature, cooling, plateau, plateaus),
    )
    _, periods, buckets = fit_periods(items.rates, np.array(best), first_fit=first_fit)
    return plan_of_periods(plant, items, periods, bucket_schedule(items, periods, buckets))
