"""A rule: one function that looks at the stocks and gives a period's lots."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from selsp.core.rule import BaseRule, read_only
from selsp.core.timeline import Floats
from selsp.rolling.plant import Plant


class State(NamedTuple):
    """What a lot-sizing rule sees. It tells nothing of future demand, beyond its forecast.

    Each array is read-only, and has a row for each product in the plant's order.

    Args:
        time: The period, from 0. In a plant that repeats, it starts again with each interval.
        setup: The index of the product last made, or ``NO_SETUP``.
        capacity: This period's time for setups and production.
        stock: Stock on hand less backorders.
        base_stock: The plan's base stocks.
        carry_over: Whether the product last made needs no setup if it is made first.
        unit_time: The time to make one unit.
        setup_time: The time of a setup.
        holding_cost: The cost of one unit on hand at the end of a period.
        setup_cost: The cost of a setup.
        backorder_cost: The cost of one unit that is owed at the end of a period.
        forecast: The mean demand, with a column a period.
        demand_sd: Its standard deviation, with a column a period.
        demand_probabilities: The chances of 0, 1, 2... units, or zeros where demand is normal.

    Example:
        >>> def expected_shortage(state):
        ...     return (state.forecast[:, state.time] - state.stock).clip(min=0)
    """

    time: int
    setup: int
    capacity: float
    stock: Floats
    base_stock: Floats
    carry_over: bool
    unit_time: Floats
    setup_time: Floats
    holding_cost: Floats
    setup_cost: Floats
    backorder_cost: Floats
    forecast: Floats
    demand_sd: Floats
    demand_probabilities: Floats


class Rule(BaseRule):
    """A policy for lot sizing: a function that gives a period's lots, and its parameters.

    It is asked once a period, before the demand. The simulation stops with an ``InputError`` if the
    function raises, names no product or one twice, gives a quantity that is negative or not finite,
    or asks for more than the capacity.

    Args:
        function: It takes ``(state, params)``, and returns pairs of a product's index and a
            quantity, in the order in which they are made. A quantity of 0 is no lot. Its answer
            must depend on its arguments alone. It is plain Python, or under ``numba.njit`` for full
            speed.
        params: Numbers of your own, which the function receives as an array.

    Raises:
        InputError: If ``function`` is not a function, or a parameter is not a finite number.

    Example:
        >>> def emptiest(state, params):
        ...     return [(state.stock.argmin(), params[0])]
        >>> rolling.Rule(function=emptiest, params=(12,)).params
        (12.0,)
    """


def state_of(plant: Plant, base_stock: Floats, stock: Floats, setup: int, time: int = 0) -> State:
    """The state at the start of a period."""
    stocks = read_only(stock), read_only(base_stock)
    return State(time, setup, plant.capacity[time], *stocks, plant.carry_over, *_figures(plant))


@lru_cache(maxsize=2)
def _figures(plant: Plant) -> list[Any]:
    given = [product.demand_probabilities for product in plant.products]
    chances = np.zeros((len(given), max(map(len, given))))
    for row, own in zip(chances, given, strict=True):
        row[: len(own)] = own
    columns = [plant.column(name) for name in State._fields[6:-1]]
    return [read_only(values) for values in (*columns, chances)]
