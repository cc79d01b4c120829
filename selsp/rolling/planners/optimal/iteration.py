"""Relative value iteration over every stock in a range, and every setup (Puterman, 1994, 8.5, 8.7).

Arrays go by setup and then by three stocks; a product that the plant lacks has one stock. A
decision is one number: its digits in `base` are the lots, and above them the last product.
"""

import math
from collections.abc import Iterator
from itertools import combinations
from itertools import product as grid
from typing import Any, NamedTuple

import numpy as np

from selsp.core.errors import InfeasibleError
from selsp.core.jit import hot, kernel
from selsp.core.timeline import Floats, Ints
from selsp.rolling.plant import Plant

MAX_PRODUCTS = 3
MAX_STATES = 2_500_000
MAX_WORK = 20_000_000_000
"""In comparisons for one improvement of the policy."""
_TOLERANCE, _DAMPING = 1e-4, 0.15
_SWEEPS, _MOST_IMPROVEMENTS = 50, 200


class _Choice(NamedTuple):
    """Some products to make from one setup, and the last of them."""

    setup: int
    made: tuple[int, ...]
    last: int
    cost: float
    time: float
    """What their setups leave of the capacity."""


class Process:
    """The plant as a Markov decision process."""

    def __init__(self, plant: Plant, lowest: Ints, highest: Ints) -> None:
        self._plant, self._count, self._unit_time = plant, len(lowest), plant.column("unit_time")
        self.lowest, self.sizes = lowest.tolist(), (highest - lowest + 1).tolist()
        setups, self._absent = self._count if plant.carry_over else 1, MAX_PRODUCTS - self._count
        self._shape = (setups, *[1] * self._absent, *self.sizes)
        self._most = np.minimum(plant.capacity[0] / self._unit_time + 1e-9, highest - lowest) // 1
        self.base = int(self._most.max()) + 1
        self._choices = [choice for setup in range(setups) for choice in self._choices_from(setup)]
        work = sum(self._most[list(it.made[1:])].prod() / 2 + self.base for it in self._choices)
        if math.prod(self._shape) > MAX_STATES or work * math.prod(self.sizes) > MAX_WORK:
            raise InfeasibleError(
                f"optimal would need {math.prod(self._shape):,} states with lots of up to "
                f"{self.base - 1:,} units, which is beyond its limit. Count demand in larger "
                "units, or use the method dispatch_periods"
            )
        self._period_cost = sum(map(self._cost_of, range(self._count)))

    def solve(self) -> tuple[Ints, float, float]:
        """The best decision in each state, and two bounds on the least cost of a period."""
        values = np.zeros(self._shape)
        for _ in range(_MOST_IMPROVEMENTS):
            best, policy, costs, ends = self._improved(self._after(values))
            least, most = float((best - values).min()), float((best - values).max())
            if most - least <= _TOLERANCE * most + 1e-9:
                return policy, least, most
            for _ in range(_SWEEPS):  # Keeping the decisions is far cheaper than choosing them.
                _step(values.ravel(), self._after(values).ravel(), costs.ravel(), ends.ravel())
        raise InfeasibleError(
            f"value iteration does not settle: a period costs between {least:.6g} and {most:.6g}"
        )

    def _choices_from(self, setup: int) -> Iterator[_Choice]:
        plant, products = self._plant, range(self._count)
        for made in (some for size in products for some in combinations(products, size + 1)):
            for last in made if plant.carry_over else made[:1]:
                is_free = plant.carry_over and (last != setup or len(made) == 1)
                paid = [plant.products[at] for at in made if not (is_free and at == setup)]
                cost, time = sum(it.setup_cost for it in paid), sum(it.setup_time for it in paid)
                yield _Choice(setup, made, last * plant.carry_over, cost, plant.capacity[0] - time)

    def _cost_of(self, index: int) -> Floats:
        """Of a period. A backlog that leaves the range pays for a long wait, so none is sought."""
        product, lowest = self._plant.products[index], self.lowest[index]
        chances = np.array(product.demand_probabilities)
        left = lowest + np.arange(self.sizes[index])[:, None] - np.arange(len(chances))
        cost = np.maximum(product.holding_cost * left, -product.backorder_cost * left)
        cost += np.maximum(lowest - left, 0) * (
            product.setup_cost - product.backorder_cost * lowest
        )
        expected: Floats = cost @ chances
        return expected.reshape(-1, *[1] * (self._count - 1 - index))

    def _after(self, values: Floats) -> Floats:
        """The value of each stock after production, from that of each stock before it."""
        for index, product in enumerate(self._plant.products):
            shape = -1, self.sizes[index], math.prod(self.sizes[index + 1 :])
            expected, chances = np.zeros(values.shape), np.array(product.demand_probabilities)
            _add_expectation(values.reshape(shape), chances, expected.reshape(shape))
            values = expected
        values += self._period_cost
        return values

    def _improved(self, after: Floats) -> tuple[Floats, Ints, Floats, Ints]:
        """In each state: the best value and decision, its setup cost, and the state it leads to."""
        states: Any = np.arange(after.size, dtype=np.int32).reshape(after.shape)
        best, ends = after.copy(), states.copy()
        for choice in self._choices:
            self._try(choice, after[choice.last], states[choice.last], best, ends)
        policy, rest, start = np.zeros_like(states), ends, states
        for index in reversed(range(self._count)):
            (rest, stock), (start, before) = (
                np.divmod(it, self.sizes[index]) for it in (rest, start)
            )
            policy += (stock - before) * self.base**index
        policy += (policy > 0) * rest * self.base**self._count
        return best, policy, best - after.ravel()[ends], ends

    def _try(self, choice: _Choice, after: Floats, states: Ints, best: Floats, ends: Ints) -> None:
        """The first product's best lot up to each limit is found once, for all the others' lots."""
        first, *others = choice.made
        by_limit: list[list[tuple[int, ...]]] = [[] for _ in range(int(self._most[first]) + 1)]
        for lots in grid(*(range(1, int(self._most[other]) + 1) for other in others)):
            limit = (choice.time - self._unit_time[others] @ lots) / self._unit_time[first] + 1e-9
            by_limit[int(min(max(limit, 0), self._most[first]))].append(lots)
        filled, filled_ends = np.full(after.shape, np.inf), states.copy()
        for limit, fitting in enumerate(by_limit[1:], start=1):
            _relax(after, states, self._shift([first], (limit,)), 0.0, filled, filled_ends)
            for lots in fitting:
                own = best[choice.setup], ends[choice.setup]
                _relax(filled, filled_ends, self._shift(others, lots), float(choice.cost), *own)

    def _shift(self, products: list[int], lots: tuple[int, ...]) -> tuple[int, ...]:
        by_product = dict(zip(products, lots, strict=True))
        return tuple(by_product.get(axis - self._absent, 0) for axis in range(MAX_PRODUCTS))


@hot
def _relax(
    values: Floats, states: Ints, lots: tuple[int, ...], cost: float, best: Floats, ends: Ints
) -> None:
    """Take these lots in every state where they fit the range and are cheaper than the best."""
    for a in range(best.shape[0] - lots[0]):
        for b in range(best.shape[1] - lots[1]):
            source = a + lots[0], b + lots[1]
            offered, leads_to = values[source][lots[2] :], states[source][lots[2] :]
            own, own_ends = best[a, b], ends[a, b]
            for c in range(len(offered)):
                value = offered[c] + cost
                own_ends[c] = leads_to[c] if value < own[c] else own_ends[c]
                own[c] = value if value < own[c] else own[c]


@kernel
def _add_expectation(values: Floats, chances: Floats, expected: Floats) -> None:
    """Over the demand for the middle axis, whose lowest stock stands for all below it."""
    _, size, inner = values.shape
    for outer in range(len(values)):
        own, total = values[outer].reshape(-1), expected[outer].reshape(-1)
        for units, chance in enumerate(chances):
            if chance:
                edge = min(units, size) * inner
                for at in range(0, edge, inner):
                    for within in range(inner):
                        total[at + within] += chance * own[within]
                inside = total[edge:]
                for at in range(len(inside)):
                    inside[at] += chance * own[at]


@hot
def _step(values: Floats, after: Floats, costs: Floats, ends: Ints) -> None:
    """Damped, because a cycle of steady demand is periodic."""
    origin = costs[0] + after[ends[0]]
    for state in range(len(values)):
        value = costs[state] + after[ends[state]] - origin
        values[state] = _DAMPING * values[state] + (1 - _DAMPING) * value
