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
    """What a rule sees. Each array has one entry a product, in the plant's order, and is read-only.

    Nothing here tells of future demand. With a calendar, the time, the production rates and the
    setup times are those of `Plant.round_the_clock`.
    """

    time: float
    setup: int
    """The product last made."""
    stock: Floats
    """Stock on hand less backorders. Where sales are lost, it is never negative."""
    base_stock: Floats
    mean_demand: Floats
    demand_variance: Floats
    """Of the demand in one time unit."""
    production_rate: Floats
    holding_cost: Floats
    backorder_cost: Floats
    lost_sale_cost: Floats
    group: Ints
    """Products of one group have one number. A product with no group has its own."""
    setup_times: Floats
    """`setup_times[i, j]` is the mean time of a change from i to j."""
    setup_costs: Floats


class Rule(BaseRule):
    """A policy as a function `(state, params) -> (product, amount)`, and its parameters.

    The line asks the function whenever the machine is free. It answers with the index of a product
    and the lot to make, or with `WAIT` and the time until it is asked again. It is plain Python, or
    under `numba.njit` for full speed, and its answer depends on its arguments alone.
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
