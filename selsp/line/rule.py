"""A rule: one function that looks at the stocks and says what the line makes next."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from selsp.core.rule import BaseRule, read_only
from selsp.core.timeline import Floats, Ints
from selsp.line.plant import Plant

WAIT = -1
"""What a rule returns in place of a product to leave the line idle for a while."""


class State(NamedTuple):
    """What a rule sees. It tells nothing of future demand.

    Each array is read-only, and has an entry for each product in the plant's order. Times and rates
    are in the plant's time unit. With a calendar, they are those of ``Plant.round_the_clock()``.

    Args:
        time: The present time.
        setup: The index of the product last made.
        stock: Stock on hand less backorders. Where sales are lost, it is never negative.
        base_stock: The plan's base stocks.
        mean_demand: The mean demand in one time unit.
        demand_variance: Its variance.
        production_rate: The units made in one time unit.
        holding_cost: The cost of one unit in stock for one time unit.
        backorder_cost: The cost of owing one unit for one time unit.
        lost_sale_cost: The cost of one unit that is not sold.
        group: A number that only the products of one group share.
        setup_times: A matrix of mean changeover times, from the row's product to the column's.
        setup_costs: The same for costs.

    Example:
        >>> def periods_of_cover(state):
        ...     return state.stock / state.mean_demand
    """

    time: float
    setup: int
    stock: Floats
    base_stock: Floats
    mean_demand: Floats
    demand_variance: Floats
    production_rate: Floats
    holding_cost: Floats
    backorder_cost: Floats
    lost_sale_cost: Floats
    group: Ints
    setup_times: Floats
    setup_costs: Floats


class Rule(BaseRule):
    """A policy for a line: a function that says what to make next, and its parameters.

    The line asks whenever the machine is free. The simulation stops with an ``InputError`` if the
    function raises, names no product, gives an amount that is negative or not finite, or is asked
    50,000 times within one typical cycle. A compiled function's own indices are checked too, but
    not those in other compiled functions that it calls.

    Args:
        function: It takes ``(state, params)``. It returns a product's index and the lot to make, or
            ``WAIT`` and the time until it is asked again. Its answer must depend on its arguments
            alone. It is plain Python, or under ``numba.njit`` for full speed.
        params: Numbers of your own, which the function receives as an array.

    Raises:
        InputError: If ``function`` is not a function, or a parameter is not a finite number.

    Example:
        >>> def largest_gap(state, params):
        ...     gap = state.base_stock - state.stock
        ...     return (gap.argmax(), gap.max()) if gap.max() > params[0] else (line.WAIT, 1.0)
        >>> line.Rule(function=largest_gap, params=(40,)).params
        (40.0,)
    """


def state_of(plant: Plant, base_stock: Floats, stock: Floats, setup: int, time: float = 0) -> State:
    """A state whose `stock` is a view of the given array, and so follows it."""
    return State(float(time), setup, read_only(stock), read_only(base_stock), *_figures(plant))


def group_numbers(plant: Plant) -> Ints:
    """A number for each product, from 0, that only the products of its group share."""
    numbers: dict[str | int, int] = {}
    keys = (product.group or index for index, product in enumerate(plant.products))
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)


@lru_cache(maxsize=2)
def _figures(plant: Plant) -> list[Any]:
    plant = plant.round_the_clock()
    arrays: dict[str, Any] = {
        "group": group_numbers(plant),
        "setup_times": plant.setup_times(),
        "setup_costs": plant.setup_costs(),
    }
    names = State._fields[4:]
    return [read_only(arrays[name] if name in arrays else plant.column(name)) for name in names]
